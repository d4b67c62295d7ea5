// The arrays that the vector kernel works on, and the matrices that it applies to them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "lib/basis/matrix.hpp"
#include "meshcheck/array.hpp"

namespace meshcheck {

/// The most doubles in one vector, on any instruction set.
inline constexpr int max_lanes = 8;

[[nodiscard]] constexpr int padded(int n) { return (n + max_lanes - 1) & -max_lanes; }

/// Entries along each axis; 1 past the dimension.
using Extents = std::array<int, 3>;

/// An index on each axis.
using Position = std::array<int, 3>;

[[nodiscard]] constexpr int volume(const Extents& n) { return n[0] * n[1] * n[2]; }

/// From one entry of a Tensor's memory to the next, along each axis.
[[nodiscard]] constexpr std::array<int, 3> padded_steps(const Extents& n) {
  return {1, padded(n[0]), padded(n[0]) * n[1]};
}

/// Sets entry (i, j, k) of a Tensor's memory to first[i steps[0] + j steps[1] + k steps[2]].
template <class T>
void copy_padded(const Extents& extents, const T* first, const std::array<int, 3>& steps, T* out) {
  for (int start = 0; start < padded(extents[0]); start += max_lanes) {
    std::array<int, max_lanes> places;
    for (int i = 0; i < max_lanes; ++i) places[i] = std::min(start + i, extents[0] - 1) * steps[0];
    T* line = out + start;
    for (int k = 0; k < extents[2]; ++k) {
      for (int j = 0; j < extents[1]; ++j, line += padded(extents[0])) {
        const T* row = first + j * steps[1] + k * steps[2];
        for (int i = 0; i < max_lanes; ++i) line[i] = row[places[i]];
      }
    }
  }
}

/// An array [k][j][i]. Each row is padded to whole vectors with copies of its last entry, so
/// that the extremes of the memory are those of the array.
template <class T>
class Tensor {
 public:
  /// Leaves the entries unspecified. Memory is kept for reuse.
  void reshape(const Extents& extents) {
    extents_ = extents;
    if (memory_.size() < size()) grow();
  }

  [[nodiscard]] const Extents& extents() const { return extents_; }
  [[nodiscard]] int pitch() const { return padded(extents_[0]); }
  [[nodiscard]] int rows() const { return extents_[1] * extents_[2]; }
  /// With the padding.
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(pitch()) * rows(); }
  [[nodiscard]] int stride(int axis) const { return padded_steps(extents_)[axis]; }
  [[nodiscard]] int offset(const Position& at) const {
    return at[0] + pitch() * (at[1] + extents_[1] * at[2]);
  }

  [[nodiscard]] T* data() { return memory_.data(); }
  [[nodiscard]] const T* data() const { return memory_.data(); }
  T& operator[](std::size_t offset) { return memory_[offset]; }
  const T& operator[](std::size_t offset) const { return memory_[offset]; }

  /// Sets the entries from entry(index), where index counts them without padding.
  template <class Entry>
  void assign(const Extents& extents, const Entry& entry) {
    reshape(extents);
    const int n = extents[0];
    for (int row = 0; row < rows(); ++row) {
      T* line = data() + row * pitch();
      for (int i = 0; i < n; ++i) line[i] = entry(row * n + i);
      std::fill(line + n, line + pitch(), line[n - 1]);
    }
  }

  /// See copy_padded().
  void copy(const Extents& extents, const T* first, const std::array<int, 3>& steps) {
    reshape(extents);
    copy_padded(extents, first, steps, data());
  }

 private:
  [[gnu::noinline]] void grow() { memory_ = Buffer<T>(size()); }

  Extents extents_{};
  Buffer<T> memory_;
};

/// The relative error of one operation on T.
template <class T>
inline constexpr double roundoff = unit_roundoff;
template <>
inline constexpr double roundoff<DoubleDouble> = DoubleDouble::roundoff;

/// The centre of a ball as a T, and a bound on its distance from any point of the ball.
template <class T>
[[nodiscard]] T centre(const Ball& ball) {
  return static_cast<T>(ball.mid);
}
template <class T>
[[nodiscard]] double centre_error(const Ball& ball) {
  return std::is_same_v<T, double> ? ball.error() : ball.radius;
}

/// A bound on |computed - exact| / max |x| for the product of a matrix and a vector x in T. A sum
/// of n products, in any order, fused or not, errs by at most n u / (1 - n u) of their magnitudes.
template <class T>
[[nodiscard]] double product_error(const Matrix<Ball>& matrix) {
  double worst = 0;
  for (int i = 0; i < matrix.rows(); ++i) {
    double sum = 0;
    for (const Ball& entry : matrix.row(i)) {
      sum += centre_error<T>(entry) + matrix.columns() * roundoff<T> * entry.magnitude();
    }
    worst = std::max(worst, sum);
  }
  return inflate(worst);
}

/// A matrix to apply along one axis of a Tensor.
struct AxisMap {
  AxisMap() = default;
  explicit AxisMap(Matrix<Ball> matrix);

  Matrix<Ball> exact;
  Matrix<double> entries;
  Tensor<double> transposed;  ///< [column][row]
  double norm = 0;            ///< see norm(Matrix)
  double error = 0;           ///< product_error<double>
};

/// What is known of some computed numbers: |computed| <= size and |computed - exact| <= error.
struct Accuracy {
  double size = 0;
  double error = 0;

  /// After a matrix: |fl(M x') - M x| <= |fl(M x') - M x'| + |M| |x' - x|.
  [[nodiscard]] Accuracy through(double norm, double rounding) const {
    return {inflate((norm + rounding) * size), inflate(rounding * size + norm * error)};
  }
  [[nodiscard]] Accuracy through(const AxisMap& map) const { return through(map.norm, map.error); }
};

}  // namespace meshcheck
