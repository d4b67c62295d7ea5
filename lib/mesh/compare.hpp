// Comparing the arrays of a mesh, as with those that were read.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// Whether two tables list the same nodes. That is known at once if one is a copy of the other.
[[nodiscard]] inline bool same_indices(const Connectivity& a, const Connectivity& b) {
  if (a.size() != b.size() || a.nodes_per_element() != b.nodes_per_element()) return false;
  if (a.address(0) == b.address(0) && a.layout().base == b.layout().base &&
      a.layout().columns == b.layout().columns) {
    return true;
  }
  for (std::size_t row = 0; row < a.size(); ++row) {
    for (std::size_t i = 0; i < a.nodes_per_element(); ++i) {
      if (a(row, i) != b(row, i)) return false;
    }
  }
  return true;
}

[[nodiscard]] inline bool same_rows(const Block& a, const Block& b) {
  return same_indices(a.nodes, b.nodes);
}

[[nodiscard]] inline bool same_points(const Column<Point>& a, const Column<Point>& b) {
  if (a.size() != b.size()) return false;
  if (a.address(0) == b.address(0)) return true;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a[i] != b[i]) return false;
  }
  return true;
}

/// Whether every point has this z, and it is finite.
[[nodiscard]] inline bool all_at_height(const Column<Point>& points, double z) {
  const Column<double> heights(points.address(0) + 2 * sizeof(double), points.size(),
                               points.stride());
  std::uint64_t differences = 0;
  for (std::size_t i = 0; i < heights.size(); ++i)
    differences |= std::bit_cast<std::uint64_t>(heights[i] - z);
  return differences << 1 == 0;  // a zero has either sign
}

}  // namespace meshcheck
