// From a Periodic_t node to the map that it stands for.
#pragma once

#include <span>

#include "formats/cgns/node.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck::cgns {

struct PointPair {
  Point source{};
  Point image{};
};

[[nodiscard]] Point mapped(const AffineMap& map, const Point& point);

/// Writers differ on the unit and sense of the angles, the order of the steps and the direction of
/// the whole. This is the reading that best fits the pairs. The node holds floats, so the map is
/// then adjusted to the pairs, but by no more than their rounding explains.
[[nodiscard]] AffineMap periodic_map(const Node& periodic, std::span<const PointPair> pairs);

}  // namespace meshcheck::cgns
