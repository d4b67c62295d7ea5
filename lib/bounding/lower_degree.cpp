// On a small cell a polynomial is close to one of much lower degree, which costs far less to split.
// The difference goes into the radius.
#include "lib/basis/univariate.hpp"
#include "lib/bounding/search.hpp"

namespace meshcheck {
namespace {

constexpr int least_extent = 5;

/// Takes an axis of n entries to the one of m entries that agrees with it on the grid of m points.
Matrix<Ball> interpolation(Form form, int n, int m) {
  const std::vector<Ball> grid = grid_points(m);
  const Matrix<Ball> values = basis_values(form, n, grid);
  return form == Form::values ? values : lagrange_to_bernstein(grid) * values;
}

/// p = (lower p) + (remainder p), exactly, with about half as many entries in the first.
template <Form form>
struct Lowering {
  explicit Lowering(int n) {
    const int m = std::max(least_extent, (n + 1) / 2);
    lower = AxisMap(interpolation(form, n, m));
    Matrix<Ball> rest = interpolation(form, m, n) * lower.exact;
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) rest(i, j) = Ball(i == j ? 1.0 : 0.0) - rest(i, j);
    }
    remainder = AxisMap(rest);
  }

  AxisMap lower;
  AxisMap remainder;
};

template <Form form>
bool lower_axis(const Kernel& kernel, Cell& cell, int axis, double allowed,
                Tensor<double>& scratch) {
  Polynomial& polynomial = cell.polynomial;
  const auto& [lower, remainder] = for_extent<Lowering<form>>(polynomial.data.extents()[axis]);
  const double size = cell.data.magnitude();
  kernel.contract(remainder, axis, polynomial.data, scratch);
  const double dropped = (kernel.extremes(scratch).magnitude() + remainder.error * size) *
                         lebesgue_bound(form, polynomial.data.extents());
  if (!(dropped < allowed)) return false;

  kernel.contract(lower, axis, polynomial.data, scratch);
  std::swap(polynomial.data, scratch);
  const double rounding = lower.error * size * lebesgue_bound(form, polynomial.data.extents());
  polynomial.radius = inflate(polynomial.radius + dropped + rounding);
  cell.data = kernel.extremes(polynomial.data);
  return true;
}

}  // namespace

bool Search::lower_degree(Cell& cell) {
  // No cell is lowered more than 12 times, so in all this takes under half of the coarse width.
  const double allowed = coarse_width() / 32;
  const auto lower =
      cell.polynomial.form == Form::values ? lower_axis<Form::values> : lower_axis<Form::bernstein>;
  bool lowered = false;
  for (int axis = 0; axis < 3; ++axis) {
    const int n = cell.polynomial.data.extents()[axis];
    if (n <= least_extent || cell.size[axis] > 0.5) continue;
    spend(cell.polynomial.data.size() * (n + 4) / 2);
    lowered |= lower(*kernel_, cell, axis, allowed, scratch_[0]);
  }
  return lowered;
}

}  // namespace meshcheck
