// Finds the points that almost coincide with a given one.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "lib/fit/geometry/ascending.hpp"
#include "lib/support/vectors.hpp"
#include "meshcheck/array.hpp"

namespace meshcheck::fit {

/// Points sorted along a slanted line, on which those of no regular grid fall together.
class PointIndex {
 public:
  PointIndex() = default;
  explicit PointIndex(Column<Point> points) : points_(std::move(points)) {
    std::vector<std::uint64_t> keys(points_.size());
    for (std::size_t i = 0; i < keys.size(); ++i) {
      // As integers, doubles ascend once the negative ones are turned round and put first.
      const auto bits = std::bit_cast<std::int64_t>(key(points_[i]) + 0.0);
      keys[i] = bits < 0 ? ~bits : bits | std::numeric_limits<std::int64_t>::min();
    }
    sorted_.reserve(points_.size());
    for (const std::uint32_t i : ascending_order(keys)) sorted_.emplace_back(key(points_[i]), i);
  }

  [[nodiscard]] Point operator[](std::size_t i) const { return points_[i]; }

  /// Some of the points within `radius`: all, unless there are dozens.
  [[nodiscard]] std::vector<std::uint32_t> near(const Point& point, double radius) const {
    std::vector<std::uint32_t> found;
    for (auto at = std::ranges::lower_bound(sorted_, Entry{key(point) - radius, 0});
         at != sorted_.end() && at->first <= key(point) + radius && found.size() < most; ++at) {
      if (length(points_[at->second] - point) <= radius) found.push_back(at->second);
    }
    return found;
  }

  /// For each point, whether another may be within its radius.
  [[nodiscard]] std::vector<bool> crowded(std::span<const double> radii) const {
    std::vector<bool> result(points_.size());
    for (std::size_t k = 1; k < sorted_.size(); ++k) {
      for (const std::uint32_t i : {sorted_[k - 1].second, sorted_[k].second}) {
        if (sorted_[k].first - sorted_[k - 1].first <= radii[i]) result[i] = true;
      }
    }
    return result;
  }

 private:
  using Entry = std::pair<double, std::uint32_t>;
  static constexpr std::size_t most = 64;

  /// The slope is shorter than 1, so keys differ by less than their points do.
  static double key(const Point& x) {
    return dot(x, {0.7548776662466927, 0.5698402909980532, 0.2718281828459045});
  }

  Column<Point> points_;
  std::vector<Entry> sorted_;
};

}  // namespace meshcheck::fit
