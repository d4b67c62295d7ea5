// A box along the axes.
#pragma once

#include <algorithm>
#include <limits>

#include "meshcheck/element.hpp"

namespace meshcheck {

/// Empty at first. Those of the pieces of a mesh merge into that of the whole.
struct BoundingBox {
  static constexpr double far = std::numeric_limits<double>::infinity();
  Point low{far, far, far};
  Point high{-far, -far, -far};

  void merge(const BoundingBox& other) {
    for (int c = 0; c < 3; ++c) {
      low[c] = std::min(low[c], other.low[c]);
      high[c] = std::max(high[c], other.high[c]);
    }
  }
  void add(const Point& point) { merge({point, point}); }

  [[nodiscard]] bool meets(const BoundingBox& other) const {
    unsigned all = 1;  // with one branch to mispredict, and not six
    for (int c = 0; c < 3; ++c)
      all &= static_cast<unsigned>(low[c] <= other.high[c]) &
             static_cast<unsigned>(other.low[c] <= high[c]);
    return all != 0;
  }
  /// The longest side.
  [[nodiscard]] double extent() const {
    return std::max(std::max(high[0] - low[0], high[1] - low[1]), high[2] - low[2]);
  }
  /// The greatest absolute coordinate.
  [[nodiscard]] double magnitude() const {
    double most = -low[0];
    for (const double x : {-low[1], -low[2], high[0], high[1], high[2]}) most = std::max(most, x);
    return most;
  }
  /// Holds every point within `margin` of this box: 2^-51 of the result exceeds its rounding.
  [[nodiscard]] BoundingBox widened(double margin) const {
    const double by = margin + 0x1p-51 * (magnitude() + margin);
    return {{low[0] - by, low[1] - by, low[2] - by}, {high[0] + by, high[1] + by, high[2] + by}};
  }
};

}  // namespace meshcheck
