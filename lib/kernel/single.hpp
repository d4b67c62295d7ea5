// Bernstein coefficients in single precision, and the constants of each axis.
#pragma once

#include "lib/kernel/tensor.hpp"

namespace meshcheck {

/// The most coefficients on an axis.
inline constexpr int max_single_extent = 12;

/// [k][j][i] in aligned memory, with rows padded as those of a Tensor are.
struct Singles {
  float* data;
  Extents extents;

  [[nodiscard]] int pitch() const { return padded(extents[0]); }
  [[nodiscard]] int size() const { return pitch() * extents[1] * extents[2]; }
  [[nodiscard]] std::array<int, 3> steps() const { return padded_steps(extents); }
};

/// A least coefficient.
struct Lowest {
  Position at;
  int offset;   ///< in Singles::data
  float value;  ///< of the polynomial at at / (extents - 1), where that coefficient has most say
};

struct SingleAxis {
  using Rows = std::array<std::array<float, padded(max_single_extent)>, max_single_extent>;

  alignas(64) Rows basis{};  ///< [point][function] at `points`, then zeros. Rounded once.
  /// [half][old][new]: the coefficients on each half, padded with copies of the last. Exact.
  std::array<Rows, 2> halves{};
  std::array<double, max_single_extent> points{};
  std::array<double, max_single_extent> binomials{};

  constexpr explicit SingleAxis(int n) {
    // De Casteljau's triangle for each basis function; its numbers are not negative.
    const auto raise = [](auto& row, int degree, double t) {
      for (int j = degree; j >= 0; --j) row[j] = (1 - t) * row[j] + (j > 0 ? t * row[j - 1] : 0);
    };
    std::array<double, max_single_extent> means{1};
    for (int i = 0; i < n; ++i) {
      points[i] = 1.0 * i / std::max(1, n - 1);
      std::array<double, max_single_extent> values{1};
      for (int degree = 1; degree < n; ++degree) raise(values, degree, points[i]);
      if (i > 0) raise(means, i, 0.5);
      for (int j = 0; j < n; ++j) {
        basis[i][j] = static_cast<float>(values[j]);
        halves[0][j][i] = halves[1][n - 1 - j][n - 1 - i] = static_cast<float>(means[j]);
      }
    }
    for (int j = 0; j < n; ++j) binomials[j] = means[j] * (1 << (n - 1));
    for (Rows& half : halves) {
      for (int j = 0; j < n; ++j) std::fill(half[j].begin() + n, half[j].end(), half[j][n - 1]);
    }
  }
};

/// By the number of coefficients.
extern const std::array<SingleAxis, max_single_extent + 1> single_axes;

struct SingleKernel {
  /// From one lane of a batch, times a factor. It may read one double past the last.
  void (*convert)(const double* coefficients, double factor, const Singles& out);
  /// Copies with a sign, and returns the least entry.
  float (*copy)(const Singles& in, float sign, float* out);
  /// `least` must be the least entry.
  Lowest (*lowest)(const Singles& in, float least);
  /// See Kernel::least_off_face.
  float (*least_off_face)(const float* data, const Extents& extents, int axis, int index);
  /// Leaves the first half of an axis in place, and returns the least entry of each half.
  std::array<float, 2> (*halve)(const Singles& in, int axis, float* second);
};

}  // namespace meshcheck
