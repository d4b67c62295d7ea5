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
  BernsteinRule(Search& search, const Extents& extents) : search_(search) {
    for (int a = 0; a < 3; ++a) axes_[a] = &for_extent<BernsteinAxis>(extents[a]);
    Accuracy accuracy{1, 0};
    for (const int a : {1, 2, 0}) accuracy = accuracy.through(axes_[a]->at_points);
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

  /// Looks for a witness at the least coefficient, and then halves the cell if need be.
  void refine(Cell& cell) {
    const Tensor<double>& data = cell.polynomial.data;
    const std::array<int, 3> worst = data.position(cell.data.least_at);
    std::array<const double*, 3> weights{};
    Point local{};
    for (int a = 0; a < 3; ++a) {
      weights[a] = axes_[a]->at_points.entries.row(worst[a]).data();
      local[a] = worst[a] / std::max(1.0, data.extents()[a] - 1.0);
    }
    search_.witness(cell, local, up(search_.kernel().weigh(data, weights) + cell.noise));
    if (!search_.matters(cell)) return search_.retire(cell.lower);

    const int axis = loosest_axis(cell, worst, weights);
    search_.spend(data.size() * (data.extents()[axis] + 8) + 1000);
    for (int half = 0; half < 2; ++half) {
      const AxisMap& map = axes_[axis]->halves[half];
      Cell& child = search_.spawn(cell);
      search_.kernel().contract(map, axis, data, child.polynomial.data);
      child.polynomial.radius = inflate(cell.polynomial.radius + map.error * cell.data.magnitude());
      child.size[axis] /= 2;
      child.origin[axis] += half * child.size[axis];
      if (child.size[axis] < 0x1p-52) child.drift += unit_roundoff;  // above that, this is exact
      child.data = search_.kernel().extremes(child.polynomial.data);
      bound_and_add(child);
    }
  }

 private:
  /// The axis along which the polynomial is furthest above the least coefficient. An axis on which
  /// that one is first or last scores zero, so a minimum along an edge or face is not split across.
  static int loosest_axis(const Cell& cell, const std::array<int, 3>& worst,
                          const std::array<const double*, 3>& weights) {
    const Tensor<double>& data = cell.polynomial.data;
    Point gap{};
    for (int a = 0; a < 3; ++a) {
      const double* line = data.data() + cell.data.least_at - worst[a] * data.stride(a);
      for (int i = 0; i < data.extents()[a]; ++i) {
        gap[a] += weights[a][i] * (line[i * data.stride(a)] - cell.data.least);
      }
    }
    return static_cast<int>(std::ranges::max_element(gap) - gap.begin());
  }

  Search& search_;
  std::array<const BernsteinAxis*, 3> axes_{};
  double evaluation_error_;
};

}  // namespace

Minimum search_bernstein(Search& search, Cell& root) {
  if (root.polynomial.form == Form::values) {
    thread_local Tensor<double> scratch;
    to_bernstein(search.kernel(), root.polynomial, scratch);
    root.data = search.kernel().extremes(root.polynomial.data);
  }
  BernsteinRule rule(search, root.polynomial.data.extents());
  rule.bound_and_add(root);
  return search.run(rule);
}

}  // namespace meshcheck
