// The direction from which a surface element is seen.
#pragma once

#include <algorithm>
#include <cmath>

#include "lib/basis/ball.hpp"
#include "meshcheck/element.hpp"

namespace meshcheck {

struct Normal {
  Point direction;
  /// Add this to the error of direction . N, computed in doubles, to hold for the exact normal.
  double radius;
};

/// For N = x_u x x_v with |N| <= size everywhere, whose mean is within `error` of `mean`. Both are
/// sums over the components, which bound the Euclidean length.
[[nodiscard]] inline Normal mean_normal(const Point& mean, double error, double size) {
  const double length = std::sqrt(mean[0] * mean[0] + mean[1] * mean[1] + mean[2] * mean[2]);
  const double rounding = 12 * unit_roundoff * size;  // normalising, and the dot product
  if (length > 4 * error + 0x1p-26 * size) {
    // |a/|a| - b/|b|| <= 2 |a - b| / |a|
    return {{mean[0] / length, mean[1] / length, mean[2] / length},
            inflate(2 * error / length * size + rounding)};
  }
  // The element folds so evenly that it has no mean normal to speak of. Any direction sees both
  // signs; this one is oblique to the planes that meshes tend to lie in. The radius is at least
  // the mean of det J, which rules out `valid` and `reversed`.
  return {{2.0 / 7, 3.0 / 7, 6.0 / 7}, inflate(length + error + rounding)};
}

}  // namespace meshcheck
