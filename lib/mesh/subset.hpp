// Taking elements out of a mesh, and putting meshes together.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// The given rows of a block, in the given order, with their ids, regions, knots and vertices.
[[nodiscard]] Block subset(const Block& block, std::span<const std::size_t> rows);

/// The mesh whose element i is element `elements[i]` of `mesh`. It shares the nodes, keeps regions
/// and group names, and has neither boundary nor periodic pairs. Ascending indices give the fewest
/// blocks.
[[nodiscard]] Mesh subset(const Mesh& mesh, std::span<const std::size_t> elements);

/// The same mesh without the nodes that no element uses. The others keep their order.
/// `kept`, if given, receives the old index of each.
[[nodiscard]] Mesh without_unused_nodes(const Mesh& mesh, std::vector<std::size_t>* kept = nullptr);

enum class JoinedIds : bool {
  kept,
  counted_on  ///< each piece's ids are raised by the number of elements, boundary included, before
              ///< it
};

/// The pieces' nodes and blocks, one piece after another. Equal regions become one. Nodes are not
/// merged, so pieces do not touch.
[[nodiscard]] Mesh join(std::span<const Mesh> pieces, JoinedIds ids = JoinedIds::kept);

}  // namespace meshcheck
