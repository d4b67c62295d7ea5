#include "lib/basis/matrix.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "lib/support/parallel.hpp"

namespace meshcheck {
namespace {

/// Calls body(row) for each row, on all threads if that is much work.
template <class Body>
void for_each_row(int rows, std::size_t work_per_row, const Body& body) {
  parallel_for(rows, 1 + 100'000 / (1 + work_per_row), [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) body(static_cast<int>(row));
  });
}

/// Gauss-Jordan elimination in place, with row pivoting.
Matrix<Ball> approximate_inverse(const Matrix<Ball>& matrix) {
  const int n = matrix.rows();
  Matrix<DoubleDouble> a(n, n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) a(i, j) = matrix(i, j).mid;
  }
  std::vector<int> pivots(n);
  for (int k = 0; k < n; ++k) {
    pivots[k] = k;
    for (int i = k; i < n; ++i) {
      if (std::abs(a(i, k).hi) > std::abs(a(pivots[k], k).hi)) pivots[k] = i;
    }
    for (int j = 0; j < n; ++j) std::swap(a(k, j), a(pivots[k], j));
    const DoubleDouble scale = DoubleDouble(1) / std::exchange(a(k, k), 1);
    for (int j = 0; j < n; ++j) a(k, j) = a(k, j) * scale;
    for_each_row(n, n, [&](int i) {
      if (i == k || a(i, k).hi == 0) return;
      const DoubleDouble factor = std::exchange(a(i, k), 0);
      for (int j = 0; j < n; ++j) a(i, j) = a(i, j) - factor * a(k, j);
    });
  }
  Matrix<Ball> result(n, n);
  for (int i = 0; i < n; ++i) {
    for (int k = n - 1; k >= 0; --k) std::swap(a(i, k), a(i, pivots[k]));
    for (int j = 0; j < n; ++j) result(i, j) = a(i, j);
  }
  return result;
}

double row_sum(std::span<const Ball> row) {
  double sum = 0;
  for (const Ball& entry : row) sum += entry.magnitude();
  return std::isnan(sum) ? std::numeric_limits<double>::infinity() : inflate(sum);
}

/// Encloses M (I - E), for any E with |E_ij| <= slack[j].
Matrix<Ball> widened(Matrix<Ball> matrix, std::span<const double> slack) {
  for (int i = 0; i < matrix.rows(); ++i) {
    const double size = row_sum(matrix.row(i));
    for (int j = 0; j < matrix.columns(); ++j)
      matrix(i, j).radius = inflate(matrix(i, j).radius + size * slack[j]);
  }
  return matrix;
}

}  // namespace

Matrix<Ball> operator*(const Matrix<Ball>& a, const Matrix<Ball>& b) {
  Matrix<Ball> product(a.rows(), b.columns());
  for_each_row(a.rows(), static_cast<std::size_t>(b.rows()) * b.columns(), [&](int i) {
    for (int k = 0; k < a.columns(); ++k) {
      if (a(i, k).is_zero()) continue;
      for (int j = 0; j < b.columns(); ++j) product(i, j) += a(i, k) * b(k, j);
    }
  });
  return product;
}

Inverse inverse(const Matrix<Ball>& matrix) {
  const int n = matrix.rows();
  Inverse result{approximate_inverse(matrix), std::vector<double>(n)};
  Matrix<Ball> residual = matrix * result.approximate;
  for (int i = 0; i < n; ++i) residual(i, i) -= 1.0;
  const double rho = norm(residual);
  if (!(rho < 0.5)) throw std::invalid_argument("the nodes do not determine the element");

  // With A X = I + R and |R| <= rho, E = inv(I + R) R. Each column is at most R's over 1 - rho.
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j)
      result.slack[j] = std::max(result.slack[j], inflate(residual(i, j).magnitude() / (1 - rho)));
  }
  return result;
}

Matrix<Ball> Inverse::after(const Matrix<Ball>& left) const {
  return widened(left * approximate, slack);
}

Matrix<Ball> Inverse::enclosure() const { return widened(approximate, slack); }

double norm(const Matrix<Ball>& matrix) {
  double greatest = 0;
  for (int i = 0; i < matrix.rows(); ++i) greatest = std::max(greatest, row_sum(matrix.row(i)));
  return greatest;
}

}  // namespace meshcheck
