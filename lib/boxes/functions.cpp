#include "lib/boxes/functions.hpp"

#include <algorithm>
#include <cmath>

#include "lib/basis/univariate.hpp"

namespace meshcheck {
namespace {

/// The coefficients of t^k (1 - t)^(d-k), for k = 0 .. d.
using Homogeneous = std::vector<Ball>;

/// Multiplies by the linear function that is `left` at t = 0 and `right` at t = 1.
void multiply_by_line(Homogeneous& product, const Ball& left, const Ball& right) {
  product.emplace_back();
  for (std::size_t k = product.size() - 1; k > 0; --k) {
    product[k] = product[k] * left + product[k - 1] * right;
  }
  product[0] *= left;
}

Homogeneous times_roots(Homogeneous product, std::span<const Ball> roots, double a, double b) {
  for (const Ball& root : roots) multiply_by_line(product, a - root, b - root);
  return product;
}

/// Appends, for each root, `common` times x - r over all the other roots r. Each half shares the
/// other half's factors, so n products cost n^2 log n and not n^3.
void leave_each_out(const Homogeneous& common, std::span<const Ball> roots, double a, double b,
                    std::vector<Homogeneous>& products) {
  if (roots.size() == 1) {
    products.push_back(common);
    return;
  }
  const auto first = roots.first(roots.size() / 2);
  const auto second = roots.subspan(first.size());
  leave_each_out(times_roots(common, second, a, b), first, a, b, products);
  leave_each_out(times_roots(common, first, a, b), second, a, b, products);
}

/// (1 + x)^i (1 - x)^(n-1-i) for each i.
std::vector<Homogeneous> end_powers(int n, double a, double b) {
  std::vector<Homogeneous> products(n, Homogeneous{1.0});
  for (int i = 0; i < n; ++i) {
    for (int k = 0; k < n - 1; ++k) {
      const double sign = k < i ? 1 : -1;
      multiply_by_line(products[i], two_sum(1, sign * a), two_sum(1, sign * b));
    }
  }
  return products;
}

std::vector<Ball> symmetric_points(Basis basis, int n) {
  std::vector<Ball> points = basis_points(basis, n);
  for (int i = 0; i < n; ++i) {
    points[i] = points[i] * 2.0 - 1.0;
    if (basis == Basis::lobatto && n > 1) {
      const double rounded = lobatto_doubles(n)[i];
      points[i] = {rounded, (points[i] - rounded).magnitude()};  // holds both
    }
  }
  return points;
}

}  // namespace

BasisFunctions::BasisFunctions(Basis basis, int n) {
  if (basis != Basis::bernstein) points_ = symmetric_points(basis, n);
  for (int i = 0; i < n; ++i) {
    const Ball choose = binomial(n - 1, i);
    inverse_binomials_.push_back(1.0 / choose);
    if (points_.empty()) {
      scales_.push_back(choose * std::ldexp(1.0, 1 - n));
      continue;
    }
    Ball product = 1.0;
    for (int k = 0; k < n; ++k) {
      if (k != i) product *= points_[i] - points_[k];
    }
    scales_.push_back(1.0 / product);
  }
}

Matrix<double> BasisFunctions::values(std::span<const double> at) const {
  const int n = size();
  Matrix<double> result(n, static_cast<int>(at.size()));
  for (int point = 0; point < result.columns(); ++point) {
    const double x = at[point];
    double before = 1;  // the factors k < i
    for (int i = 0; i < n; ++i) {
      result(i, point) = scales_[i].value() * before;
      before *= points_.empty() ? 1 + x : x - points_[i].value();
    }
    double after = 1;  // the factors k > i
    for (int i = n - 1; i >= 0; --i) {
      result(i, point) *= after;
      after *= points_.empty() ? 1 - x : x - points_[i].value();
    }
  }
  return result;
}

Matrix<Ball> BasisFunctions::bernstein(double a, double b) const {
  const int n = size();
  std::vector<Homogeneous> products;
  if (points_.empty()) {
    products = end_powers(n, a, b);
  } else {
    leave_each_out({1.0}, points_, a, b, products);
  }
  Matrix<Ball> result(n, n);
  for (int i = 0; i < n; ++i) {
    for (int k = 0; k < n; ++k) result(i, k) = products[i][k] * scales_[i] * inverse_binomials_[k];
  }
  return result;
}

int BasisFunctions::points_within(double a, double b) const {
  return static_cast<int>(std::ranges::count_if(
      points_, [&](const Ball& point) { return a <= point.value() && point.value() <= b; }));
}

}  // namespace meshcheck
