#include "lib/basis/univariate.hpp"

namespace meshcheck {
namespace {

/// A function's value and slope at a point.
struct Jet {
  Ball value = 1.0;
  Ball slope;
};

Jet operator*(const Jet& f, const Jet& g) {
  return {f.value * g.value, f.slope * g.value + f.value * g.slope};
}

Matrix<Ball> lagrange_table(std::span<const Ball> nodes, std::span<const Ball> at,
                            Ball Jet::*part) {
  const int n = static_cast<int>(nodes.size());
  const std::vector<Ball> weights = barycentric_weights(nodes);
  Matrix<Ball> table(static_cast<int>(at.size()), n);
  std::vector<Jet> after(n);  // the product of (x - x_k) over k > i
  for (int row = 0; row < table.rows(); ++row) {
    const auto factor = [&](int k) { return Jet{at[row] - nodes[k], 1.0}; };
    for (int i = n - 2; i >= 0; --i) after[i] = after[i + 1] * factor(i + 1);
    Jet before;
    for (int i = 0; i < n; ++i) {
      table(row, i) = (before * after[i]).*part * weights[i];
      before = before * factor(i);
    }
  }
  return table;
}

}  // namespace

Ball binomial(int n, int k) {
  if (k < 0 || k > n) return {};
  if (n > 50) return k == 0 ? Ball(1.0) : binomial(n - 1, k - 1) * n / k;
  std::int64_t exact = 1;  // C(50, 25) < 2^47
  for (int i = 1; i <= k; ++i) exact = exact * (n - k + i) / i;
  return static_cast<double>(exact);
}

std::vector<Ball> barycentric_weights(std::span<const Ball> nodes) {
  std::vector<Ball> weights;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    Ball product = 1.0;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      if (k != i) product *= nodes[i] - nodes[k];
    }
    weights.push_back(Ball(1.0) / product);
  }
  return weights;
}

Matrix<Ball> lagrange_values(std::span<const Ball> nodes, std::span<const Ball> at) {
  return lagrange_table(nodes, at, &Jet::value);
}

Matrix<Ball> lagrange_slopes(std::span<const Ball> nodes, std::span<const Ball> at) {
  return lagrange_table(nodes, at, &Jet::slope);
}

Matrix<Ball> bernstein_values(int n, std::span<const Ball> at) {
  Matrix<Ball> table(static_cast<int>(at.size()), n);
  for (int row = 0; row < table.rows(); ++row) {
    Ball power = 1.0;
    for (int i = 0; i < n; ++i, power *= at[row]) table(row, i) = binomial(n - 1, i) * power;
    power = 1.0;
    for (int i = n - 1; i >= 0; --i, power *= Ball(1.0) - at[row]) table(row, i) *= power;
  }
  return table;
}

Matrix<Ball> bernstein_slopes(int n, std::span<const Ball> at) {
  const Matrix<Ball> lower = bernstein_values(n - 1, at);
  Matrix<Ball> table(lower.rows(), n);
  for (int row = 0; row < table.rows(); ++row) {
    for (int i = 0; i < n - 1; ++i) {
      table(row, i) -= lower(row, i) * (n - 1);
      table(row, i + 1) += lower(row, i) * (n - 1);
    }
  }
  return table;
}

Matrix<Ball> lagrange_to_bernstein(std::span<const Ball> nodes) {
  const int n = static_cast<int>(nodes.size());
  const std::vector<Ball> weights = barycentric_weights(nodes);
  Matrix<Ball> table(n, n);
  for (int i = 0; i < n; ++i) {
    // In the basis t^j (1-t)^(m-j), the factor t - x is (1-x) t - x (1-t).
    std::vector<Ball> product{weights[i]};
    for (int k = 0; k < n; ++k) {
      if (k == i) continue;
      const Ball right = Ball(1.0) - nodes[k];
      product.emplace_back();
      for (std::size_t j = product.size() - 1; j > 0; --j) {
        product[j] = product[j - 1] * right - product[j] * nodes[k];
      }
      product[0] *= -nodes[k];
    }
    for (int j = 0; j < n; ++j) table(j, i) = product[j] / binomial(n - 1, j);
  }
  return table;
}

}  // namespace meshcheck
