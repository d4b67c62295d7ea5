// One span of a B-spline basis as Bernstein polynomials.
#pragma once

#include <span>

#include "lib/basis/matrix.hpp"

namespace meshcheck {

/// [Bernstein coefficient][control point] for degree p, from the span's 2 p ascending knots, of
/// which the middle two differ. Coefficient i is the blossom at p - i left and i right ends, by de
/// Boor's algorithm, so each row is a convex combination. T is double or Ball.
template <class T>
[[nodiscard]] Matrix<T> bezier_extraction(std::span<const double> knots) {
  const int p = static_cast<int>(knots.size() / 2);
  Matrix<T> extraction(p + 1, p + 1);
  for (int i = 0; i <= p; ++i) {
    // De Boor's steps, transposed: spread a unit weight from the result back to the controls.
    extraction(i, p) = 1.0;
    for (int level = p; level >= 1; --level) {
      const T end = level <= i ? knots[p] : knots[p - 1];
      for (int j = level; j <= p; ++j) {
        const T low = knots[j - 1];
        const T high = knots[j + p - level];
        extraction(i, j - 1) += extraction(i, j) * ((high - end) / (high - low));
        extraction(i, j) *= (end - low) / (high - low);
      }
    }
  }
  return extraction;
}

}  // namespace meshcheck
