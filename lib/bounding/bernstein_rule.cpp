// The classical bound: a polynomial lies between its least and greatest Bernstein coefficients.
#include "lib/basis/univariate.hpp"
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
    halve(cell, loosest_axis(cell, worst));
  }

 private:
  static const BernsteinAxis& along(const Cell& cell, int axis) {
    return for_extent<BernsteinAxis>(cell.polynomial.data.extents()[axis]);
  }

  /// The basis along an axis, at the point of one coefficient.
  static const double* weights(const Cell& cell, int axis, int index) {
    return along(cell, axis).at_points.entries.row(index).data();
  }

  void look_for_witness(const Cell& cell, const Position& at) {
    const Tensor<double>& data = cell.polynomial.data;
    Point local{};
    bool corner = true;  // where the coefficient is the value
    for (int a = 0; a < 3; ++a) {
      const int last = data.extents()[a] - 1;
      local[a] = 1.0 * at[a] / std::max(1, last);
      corner &= at[a] == 0 || at[a] == last;
    }
    const double value =
        corner ? data[data.offset(at)]
               : kernel_.weigh(data, {weights(cell, 0, at[0]), weights(cell, 1, at[1]),
                                      weights(cell, 2, at[2])});
    search_.witness(cell, local, up(value + cell.noise));
  }

  /// The polynomial is a convex combination of its values on a face and of the coefficients off
  /// that face. So if none of those matters, the cell can become the face, and lose an axis.
  void reduce_to_face(Cell& cell, int axis, Position& worst) {
    Tensor<double>& data = cell.polynomial.data;
    Extents n = data.extents();
    const int index = worst[axis];
    if (n[axis] == 1 || (index != 0 && index != n[axis] - 1)) return;
    std::array<int, 3> steps{1, data.stride(1), data.stride(2)};
    const double cutoff = search_.cutoff(cell);
    const double neighbour = data[data.offset(worst) + (index == 0 ? steps[axis] : -steps[axis])];
    if (neighbour <= cutoff) return;
    const double rest = down(kernel_.least_off_face(data, axis, index) - cell.polynomial.radius);
    if (!(rest > cutoff)) return;
    search_.retire(rest);

    const double* face = data.data() + index * steps[axis];
    if (index != 0) advance(cell, axis);
    cell.size[axis] = 0;
    n[axis] = 1;
    worst[axis] = 0;
    // The lost axis goes last, so that the others fill the vectors.
    const auto move_last = [axis](auto&... each) {
      for (int a = axis; a < 2; ++a) (std::swap(each[a], each[a + 1]), ...);
    };
    move_last(cell.axes, cell.origin, cell.size, n, worst, steps);
    Tensor<double>& packed = search_.scratch();
    packed.copy(n, face, steps);
    data.reshape(n);
    std::copy_n(packed.data(), packed.size(), data.data());
  }

  /// The axis along which the polynomial is furthest above the least coefficient. An axis on which
  /// that one is first or last scores zero, so a minimum along an edge or face is not split across.
  static int loosest_axis(const Cell& cell, const Position& worst) {
    const Tensor<double>& data = cell.polynomial.data;
    Point gap{};
    for (int a = 0; a < 3; ++a) {
      const double* line = data.data() + data.offset(worst) - worst[a] * data.stride(a);
      const double* basis = weights(cell, a, worst[a]);
      for (int i = 0; i < data.extents()[a]; ++i)
        gap[a] += basis[i] * (line[i * data.stride(a)] - cell.data.least);
    }
    return static_cast<int>(std::ranges::max_element(gap) - gap.begin());
  }

  void halve(const Cell& cell, int axis) {
    const Tensor<double>& data = cell.polynomial.data;
    search_.spend(data.size() * (data.extents()[axis] + 8) + 1000);
    const std::array<AxisMap, 2>& maps = along(cell, axis).halves;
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
