#include "lib/element/shape_functions.hpp"

#include <algorithm>

#include "lib/basis/univariate.hpp"
#include "lib/element/spaces.hpp"
#include "lib/support/memo.hpp"

namespace meshcheck {
namespace {

/// A 1D basis at one point.
struct AxisValues {
  std::array<double, max_degree_2d + 1> value;
  std::array<double, max_degree_2d + 1> slope;
};

/// Each basis function is a product of p linear factors, and these are the slope and value of one.
template <class Factor>
AxisValues multiply_factors(int p, const Factor& factor) {
  AxisValues axis;
  for (int i = 0; i <= p; ++i) {
    axis.value[i] = 1;
    axis.slope[i] = 0;
    for (int k = 0; k <= p; ++k) {
      if (k == i) continue;
      const auto [slope, value] = factor(i, k);
      axis.slope[i] = axis.slope[i] * value + axis.value[i] * slope;
      axis.value[i] *= value;
    }
  }
  return axis;
}

AxisValues lagrange_axis(std::span<const double> points, double t) {
  return multiply_factors(static_cast<int>(points.size()) - 1, [&](int i, int k) {
    return std::pair{1 / (points[i] - points[k]), (t - points[k]) / (points[i] - points[k])};
  });
}

AxisValues bernstein_axis(int p, double t) {
  return multiply_factors(p, [&](int i, int k) {
    const double share = (p - k) / (k + 1.0);  // these make up C(p, i)
    return k < i ? std::pair{share, share * t} : std::pair{-1.0, 1 - t};
  });
}

double sum_terms(const std::vector<Monomial>& terms, const Point& cube) {
  double sum = 0;
  for (const auto& [coefficient, powers] : terms) {
    double term = coefficient.value();
    for (int factor = 0; factor < 6; ++factor) {
      const double base = factor % 2 == 0 ? cube[factor / 2] : 1 - cube[factor / 2];
      for (int e = 0; e < powers[factor]; ++e) term *= base;
    }
    sum += term;
  }
  return sum;
}

/// The weights that integrate polynomials of degree below n from their values at n points.
std::vector<double> interpolatory_weights(std::span<const Ball> points) {
  // Every Bernstein polynomial has the integral 1 / n.
  const Matrix<Ball> coefficients = lagrange_to_bernstein(points);
  std::vector<double> weights;
  for (int i = 0; i < coefficients.columns(); ++i) {
    Ball sum;
    for (int j = 0; j < coefficients.rows(); ++j) sum += coefficients(j, i);
    weights.push_back(sum.value() / coefficients.rows());
  }
  return weights;
}

}  // namespace

const ShapeFunctions& ShapeFunctions::of(const ElementType& type) {
  static Memo<ElementType, ShapeFunctions> memo;
  thread_local const ShapeFunctions* last = nullptr;
  if (last == nullptr || last->type_ != type)
    last = &memo.get(type, [&] { return ShapeFunctions(type); });
  return *last;
}

ShapeFunctions::ShapeFunctions(const ElementType& type) : type_(type) {
  require_defined(type);
  size_ = node_lattice(type).size();
  if (!is_tensor(type)) {
    modal_ = &modal_basis(type);
    return;
  }
  for (int axis = 0; axis < 3; ++axis) {
    for (const Ball& point : basis_points(type.basis, type.degree[axis] + 1)) {
      points_[axis].push_back(point.value());
    }
  }
}

void ShapeFunctions::evaluate(const Point& at, std::span<double> values,
                              std::span<Point> gradients) const {
  if (modal_ == nullptr) {
    evaluate_tensor(at, values, gradients);
  } else {
    evaluate_modal(at, values, gradients);
  }
}

void ShapeFunctions::evaluate_tensor(const Point& at, std::span<double> values,
                                     std::span<Point> gradients) const {
  const auto along = [&](int axis) {
    return type_.basis == Basis::bernstein ? bernstein_axis(type_.degree[axis], at[axis])
                                           : lagrange_axis(points_[axis], at[axis]);
  };
  const AxisValues u = along(0);
  const AxisValues v = along(1);
  const AxisValues w = along(2);
  std::size_t node = 0;
  for (int k = 0; k <= type_.degree[2]; ++k) {
    for (int j = 0; j <= type_.degree[1]; ++j) {
      for (int i = 0; i <= type_.degree[0]; ++i, ++node) {
        values[node] = u.value[i] * v.value[j] * w.value[k];
        if (gradients.empty()) continue;
        gradients[node] = {u.slope[i] * v.value[j] * w.value[k],
                           u.value[i] * v.slope[j] * w.value[k],
                           u.value[i] * v.value[j] * w.slope[k]};
      }
    }
  }
}

void ShapeFunctions::evaluate_modal(const Point& at, std::span<double> values,
                                    std::span<Point> gradients) const {
  const Point cube = uncollapse(type_.shape, at);
  std::ranges::fill(values, 0);
  std::ranges::fill(gradients, Point{});
  for (std::size_t m = 0; m < size_; ++m) {
    const Mode& mode = modal_->modes[m];
    const std::span<const Ball> shares = modal_->combination.approximate.row(static_cast<int>(m));
    const double value = sum_terms(mode.value, cube);
    for (std::size_t node = 0; node < size_; ++node) values[node] += value * shares[node].value();
    for (int axis = 0; axis < 3 && !gradients.empty(); ++axis) {
      const double slope = sum_terms(mode.gradient[axis], cube);
      for (std::size_t node = 0; node < size_; ++node) {
        gradients[node][axis] += slope * shares[node].value();
      }
    }
  }
}

ShapeTable tabulate(const ElementType& type, std::span<const Point> points, Gradients gradients) {
  const ShapeFunctions& functions = ShapeFunctions::of(type);
  const std::size_t n = functions.size();
  const std::size_t slopes = gradients == Gradients::yes ? n : 0;
  ShapeTable table{n, std::vector<double>(points.size() * n),
                   std::vector<Point>(points.size() * slopes)};
  for (std::size_t i = 0; i < points.size(); ++i) {
    functions.evaluate(points[i], std::span(table.values).subspan(i * n, n),
                       std::span(table.gradients).subspan(i * slopes, slopes));
  }
  return table;
}

std::vector<Point> reference_nodes(const ElementType& type) {
  std::vector<Point> points;
  for (const auto& [u, v, w] : node_places(type))
    points.push_back({u.value(), v.value(), w.value()});
  return points;
}

Point collapse(Shape shape, const Point& cube) {
  const auto [a, b, c] = cube;
  switch (shape) {
    case Shape::triangle: return {a * (1 - b), b, 0};
    case Shape::quadrilateral: return {a, b, 0};
    case Shape::prism: return {a * (1 - b), b, c};
    case Shape::tetrahedron: return {a * (1 - b) * (1 - c), b * (1 - c), c};
    case Shape::pyramid: return {a * (1 - c), b * (1 - c), c};
    default: return cube;
  }
}

double collapse_determinant(Shape shape, const Point& cube) {
  const auto [a, b, c] = cube;
  switch (shape) {
    case Shape::triangle:
    case Shape::prism: return 1 - b;
    case Shape::tetrahedron: return (1 - b) * (1 - c) * (1 - c);
    case Shape::pyramid: return (1 - c) * (1 - c);
    default: return 1;
  }
}

Quadrature quadrature(Shape shape, int n, Basis family) {
  const std::vector<Ball> points = basis_points(family, n);
  const std::vector<double> weights = interpolatory_weights(points);
  Quadrature rule;
  for (const LatticePoint& at :
       node_lattice({Shape::hexahedron, element_type(shape, n - 1).degree})) {
    Point cube{};
    double weight = 1;
    for (int axis = 0; axis < dimension(shape); ++axis) {
      cube[axis] = points[at[axis]].value();
      weight *= weights[at[axis]];
    }
    rule.points.push_back(collapse(shape, cube));
    rule.weights.push_back(weight * collapse_determinant(shape, cube));
  }
  return rule;
}

}  // namespace meshcheck
