#include "lib/bounding/enclosure.hpp"

#include "lib/basis/univariate.hpp"
#include "lib/boxes/boxes.hpp"
#include "lib/element/shape_functions.hpp"

namespace meshcheck {
namespace {

/// [point][value]: the linear L2 fit of n values, at some points. Any linear function would be
/// sound, so the Lobatto weights in it need no error bound.
Matrix<Ball> linear_fit(int n, std::span<const Ball> at) {
  const Quadrature rule = quadrature(Shape::segment, n, Basis::lobatto);
  Matrix<Ball> fit(static_cast<int>(at.size()), n);
  for (int i = 0; i < n; ++i) {
    const double slope = 12 * rule.weights[i] * (rule.points[i][0] - 0.5);
    for (int j = 0; j < fit.rows(); ++j) fit(j, i) = (at[j] - 0.5) * slope + rule.weights[i];
  }
  return fit;
}

}  // namespace

const BoxAxis& BoxAxis::of(int n, int m) {
  static Memo<std::pair<int, int>, BoxAxis> memo;
  if (n <= 2) m = n;
  return memo.get({n, m}, [&] { return BoxAxis(n, m); });
}

BoxAxis::BoxAxis(int n, int m) {
  const std::vector<Ball> grid = grid_points(n);
  if (n <= 2) {
    nodes = grid;
    at_nodes = AxisMap(lagrange_values(grid, nodes));
    return;
  }
  const Boxes& boxes = lobatto_boxes(n, m);
  for (const double node : boxes.nodes) nodes.emplace_back(two_sum(0.5, node / 2));

  Matrix<Ball> remainder = linear_fit(n, grid);
  Matrix<Ball> midpoints(m, n);
  Matrix<Ball> radii(m, n);
  Matrix<Ball> magnitudes(m, n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) remainder(j, i) = Ball(i == j ? 1.0 : 0.0) - remainder(j, i);
    for (int j = 0; j < m; ++j) {
      const double mid = (boxes.lower(i, j) + boxes.upper(i, j)) / 2;
      const double radius = up(std::max(mid - boxes.lower(i, j), boxes.upper(i, j) - mid));
      midpoints(j, i) = mid;
      radii(j, i) = radius;
      magnitudes(j, i) = up(std::abs(mid) + radius);
    }
  }
  Matrix<Ball> centre = midpoints * remainder;
  const Matrix<Ball> fit = linear_fit(n, nodes);
  for (int j = 0; j < m; ++j) {
    for (int i = 0; i < n; ++i) centre(j, i) += fit(j, i);
  }
  residual = AxisMap(remainder);
  middle = AxisMap(centre);
  spread = AxisMap(radii);
  carry = AxisMap(magnitudes);
  at_nodes = AxisMap(lagrange_values(grid, nodes));
}

// After each axis, the function is within the interpolated spread of the interpolated middle, with
// the later axes still in their Lagrange bases. The next axis sees values v + e with |e| <= spread:
// v is bounded as in BoxAxis, and the sum of e_i phi_i by (|Qm| + Qr) spread.
void Enclosure::enclose(const Kernel& kernel, const Tensor<double>& values, double size,
                        const std::array<const BoxAxis*, 3>& axes) {
  middle.reshape(values.extents());
  spread.reshape(values.extents());
  std::copy_n(values.data(), values.size(), middle.data());
  std::fill_n(spread.data(), values.size(), 0.0);
  Accuracy of_middle{size, 0};
  Accuracy of_spread;

  auto& [first, second] = scratch_;
  for (int a = 0; a < 3; ++a) {
    if (values.extents()[a] <= 2) continue;
    const BoxAxis& axis = *axes[a];
    kernel.contract(axis.residual, a, middle, first);
    std::transform(first.data(), first.data() + first.size(), first.data(),
                   [](double r) { return std::abs(r); });
    kernel.contract(axis.spread, a, first, second);
    if (of_spread.size > 0) {
      kernel.contract(axis.carry, a, spread, first);
      std::transform(first.data(), first.data() + first.size(), second.data(), second.data(),
                     std::plus());
    }
    std::swap(spread, second);
    kernel.contract(axis.middle, a, middle, first);
    std::swap(middle, first);

    const Accuracy own = of_middle.through(axis.residual).through(axis.spread);
    const Accuracy carried = of_spread.through(axis.carry);
    of_spread.size = inflate(own.size + carried.size);
    of_spread.error = own.error + carried.error + unit_roundoff * of_spread.size;
    of_middle = of_middle.through(axis.middle);
  }
  // The last term is for the caller's middle +- spread.
  rounding = inflate(of_middle.error + of_spread.error +
                     unit_roundoff * (of_middle.size + of_spread.size));
}

}  // namespace meshcheck
