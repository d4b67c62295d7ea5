// The classical bound: a polynomial lies between its least and greatest Bernstein coefficients.
#include "lib/basis/univariate.hpp"
#include "lib/bounding/bernstein_steps.hpp"
#include "lib/bounding/search.hpp"

namespace meshcheck {
namespace {

struct BernsteinAxis {
  explicit BernsteinAxis(int n)
      : at_points(bernstein_values(n, basis_points(Basis::equispaced, n))) {
    std::array<Matrix<Ball>, 2> split{Matrix<Ball>(n, n), Matrix<Ball>(n, n)};
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j <= i; ++j) {
        split[0](i, j) = split[1](n - 1 - i, n - 1 - j) = binomial(i, j) * std::ldexp(1.0, -i);
      }
    }
    halves = {AxisMap(split[0]), AxisMap(split[1])};
  }

  AxisMap at_points;  // the values at i / (n - 1), where coefficient i has most say
  std::array<AxisMap, 2> halves;
};

class BernsteinRule {
 public:
  BernsteinRule(Search& search, const Extents& extents)
      : search_(search), kernel_(search.kernel()) {
    Accuracy accuracy{1, 0};
    for (const int n : extents) accuracy = accuracy.through(for_extent<BernsteinAxis>(n).at_points);
    evaluation_error_ = accuracy.error;
  }

  static double lower_bound(const Cell& cell) {
    return down(cell.data.least - cell.polynomial.radius);
  }

  void bound_and_add(Cell& cell) {
    cell.lower = std::max(cell.lower, lower_bound(cell));
    cell.noise = inflate(cell.polynomial.radius + evaluation_error_ * cell.data.magnitude());
    search_.add(cell);
  }

  /// Looks for a witness at the least coefficient, and then halves what still matters.
  void refine(Cell& cell) {
    Position worst = kernel_.locate(cell.polynomial.data, cell.data.least);
    look_for_witness(cell, worst);
    if (!search_.matters(cell)) return search_.retire(cell.lower);
    for (int axis = 2; axis >= 0; --axis) reduce_to_face(cell, axis, worst);
    halve(cell, least_of(cell, worst).loosest_axis(weights));
  }

 private:
  /// The basis of an axis of n coefficients, at the point of one.
  static const double* weights(int n, int index) {
    return for_extent<BernsteinAxis>(n).at_points.entries.row(index).data();
  }

  void look_for_witness(const Cell& cell, const Position& at) {
    const Tensor<double>& data = cell.polynomial.data;
    const Extents& n = data.extents();
    Point local{};
    bool corner = true;  // where the coefficient is the value
    for (int a = 0; a < 3; ++a) {
      const int last = n[a] - 1;
      local[a] = 1.0 * at[a] / std::max(1, last);
      corner &= at[a] == 0 || at[a] == last;
    }
    const double value = corner ? data[data.offset(at)]
                                : kernel_.weigh(data, {weights(n[0], at[0]), weights(n[1], at[1]),
                                                       weights(n[2], at[2])});
    search_.witness(cell, local, up(value + cell.noise));
  }

  static LeastCoefficient<double> least_of(const Cell& cell, const Position& at) {
    const Tensor<double>& data = cell.polynomial.data;
    return {data.data() + data.offset(at), at, data.extents(), padded_steps(data.extents())};
  }

  void reduce_to_face(Cell& cell, int axis, Position& worst) {
    const double cutoff = search_.cutoff(cell);
    if (!least_of(cell, worst).may_lose(axis, cutoff)) return;
    Tensor<double>& data = cell.polynomial.data;
    Extents n = data.extents();
    std::array<int, 3> steps = padded_steps(n);
    const int index = worst[axis];
    const double rest =
        down(kernel_.least_off_face(data.data(), n, axis, index) - cell.polynomial.radius);
    if (!(rest > cutoff)) return;
    search_.retire(rest);

    const double* face = data.data() + index * steps[axis];
    if (index != 0) advance(cell, axis);
    cell.size[axis] = 0;
    n[axis] = 1;
    worst[axis] = 0;
    move_last(axis, cell.axes, cell.origin, cell.size, n, worst, steps);
    Tensor<double>& packed = search_.scratch();
    packed.copy(n, face, steps);
    data.reshape(n);
    std::copy_n(packed.data(), packed.size(), data.data());
  }

  void halve(const Cell& cell, int axis) {
    const Tensor<double>& data = cell.polynomial.data;
    search_.spend(data.size() * (data.extents()[axis] + 8) + 1000);
    const std::array<AxisMap, 2>& maps = for_extent<BernsteinAxis>(data.extents()[axis]).halves;
    for (int half = 0; half < 2; ++half) {
      Cell& child = search_.spawn(cell);
      kernel_.contract(maps[half], axis, data, child.polynomial.data);
      child.polynomial.radius =
          inflate(cell.polynomial.radius + maps[half].error * cell.data.magnitude());
      child.size[axis] /= 2;
      if (half == 1) advance(child, axis);
      child.data = kernel_.extremes(child.polynomial.data);
      bound_and_add(child);
    }
  }

  /// Moves a cell by its own size.
  static void advance(Cell& cell, int axis) {
    cell.origin[axis] += cell.size[axis];
    if (cell.size[axis] < 0x1p-52) cell.drift += unit_roundoff;  // above that, the sum is exact
  }

  Search& search_;
  const Kernel& kernel_;
  double evaluation_error_;  // per unit of the coefficients; with fewer of them it is only less
};

}  // namespace

Minimum search_bernstein(Search& search, Cell& root) {
  if (root.polynomial.form == Form::values) {
    to_bernstein(search.kernel(), root.polynomial, search.scratch());
    root.data = search.kernel().extremes(root.polynomial.data);
  }
  BernsteinRule rule(search, root.polynomial.data.extents());
  rule.bound_and_add(root);
  return search.run(rule);
}

}  // namespace meshcheck
