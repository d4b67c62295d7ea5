// The work behind convert(): new nodes for some elements, shared where the old ones were.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// Elements to be re-expressed.
struct RemapPart {
  ElementType from;
  ElementType to;
  Connectivity nodes;
  Column<double> knots;
  Connectivity weight_nodes;  ///< where each node's weight is; empty if the part is not rational
};

struct Remapped {
  std::vector<Connectivity> nodes;  ///< for each part; new nodes are numbered on from the old
  std::size_t added = 0;
  Buffer<double> values;  ///< [new node][component, and then the weight]
};

/// `components` holds, for each component, its value at every old node.
[[nodiscard]] Remapped remap(std::span<const RemapPart> parts,
                             std::span<const Column<double>> components,
                             const Column<double>& weights);

}  // namespace meshcheck
