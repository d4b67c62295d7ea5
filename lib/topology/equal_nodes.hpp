// Joining elements that each list their own points, where those points are equal.
#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// Elements of one type that have no node numbers yet.
struct UnnumberedBlock {
  Block block{};  ///< all but its nodes
  std::size_t size = 0;
  /// Gives the canonical nodes of one row. Any thread may call it.
  std::function<void(std::size_t row, std::span<Point> nodes)> points{};
};

/// The mesh of these blocks, with one node for each different point, in order of first use. No
/// coordinate changes. Points that differ by rounding stay apart, so it is Mesh::pieced.
[[nodiscard]] Mesh with_equal_nodes_shared(std::span<const UnnumberedBlock> blocks);

}  // namespace meshcheck
