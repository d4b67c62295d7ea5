// Which nodes of a mesh its elements have.
#pragma once

#include <cstdint>
#include <span>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// By node: 1 or 0.
using NodeMarks = Buffer<std::uint8_t>;

/// Each thread that marks nodes has marks of its own. Shared ones would pass from cache to cache
/// with every store.
inline constexpr std::size_t most_markers = 8;

[[nodiscard]] NodeMarks no_marks(std::size_t nodes);

/// Adds the nodes of these blocks.
void mark_nodes(std::span<const Block> blocks, NodeMarks& marks);

/// Those of an element or a boundary element.
[[nodiscard]] NodeMarks nodes_in_use(const Mesh& mesh);

}  // namespace meshcheck
