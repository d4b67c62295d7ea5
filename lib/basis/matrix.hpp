// Small dense matrices, mostly of balls: the proved constants behind every bound.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lib/basis/ball.hpp"

namespace meshcheck {

/// Row-major, and zero at first.
template <class T>
class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int columns)
      : rows_(rows), columns_(columns), entries_(static_cast<std::size_t>(rows) * columns) {}

  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  T& operator()(int row, int column) { return entries_[row * columns_ + column]; }
  const T& operator()(int row, int column) const { return entries_[row * columns_ + column]; }
  [[nodiscard]] std::span<const T> row(int row) const {
    return {entries_.data() + row * columns_, static_cast<std::size_t>(columns_)};
  }
  [[nodiscard]] const T* data() const { return entries_.data(); }

 private:
  int rows_ = 0;
  int columns_ = 0;
  std::vector<T> entries_;
};

[[nodiscard]] Matrix<Ball> operator*(const Matrix<Ball>& a, const Matrix<Ball>& b);

/// An approximate inverse X, and what is proved of its error.
struct Inverse {
  Matrix<Ball> approximate;
  std::vector<double> slack;  ///< the inverse is X (I - E), with |E_ij| <= slack[j]

  /// Encloses left times the inverse. Where the product cancels, so does its error.
  [[nodiscard]] Matrix<Ball> after(const Matrix<Ball>& left) const;
  [[nodiscard]] Matrix<Ball> enclosure() const;
};

/// Throws std::invalid_argument if it cannot prove that there is an inverse.
[[nodiscard]] Inverse inverse(const Matrix<Ball>& matrix);

/// At least the greatest row sum of magnitudes: |M x| <= norm(M) max |x|.
[[nodiscard]] double norm(const Matrix<Ball>& matrix);

}  // namespace meshcheck
