// A zone's nodes, and the way back from them to its arrays.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "formats/cgns/node.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck::cgns {

/// Along each axis of a structured zone, i first. An unstructured zone has only that axis.
using Index = std::array<std::size_t, 3>;

struct Coordinates {
  std::vector<Node> axes{};
  Column<Point> points{};  ///< without the rind, the layers of ghost nodes around a zone
  /// Where each point is in the arrays. Empty if they have no rind.
  Column<std::size_t> places{};
  double precision = 0;
  double scale = 1;  ///< what the file says that they are to be multiplied by

  /// The arrays' values with these points in the place of those that were read.
  [[nodiscard]] std::vector<Container::Change> moved_to(const Column<Point>& moved) const;
};

/// `extent` counts the zone's nodes, on `rank` axes.
[[nodiscard]] Coordinates read_coordinates(const Node& zone, const Index& extent, std::size_t rank);

}  // namespace meshcheck::cgns
