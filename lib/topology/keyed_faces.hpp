// A shortcut for tetrahedra of order 1 or 2. Three nodes tell such a face from all others, and they
// fit in one integer. So faces cancel by those integers alone, and each row is read only once.
#pragma once

#include <cstddef>
#include <span>

#include "lib/mesh/used_nodes.hpp"
#include "lib/topology/paired_faces.hpp"

namespace meshcheck {

struct KeyedBlock {
  const Block* block;
  std::size_t first_element;
};

/// Whether the block is of such a type, and of a size for which that pays.
[[nodiscard]] bool is_worth_keying(const Block& block);

/// Cancels faces in pairs, node for node, among blocks of one type. Gives their elements the sides
/// that are `left`, calls join() from any thread with the elements of the pairs, and adds their
/// nodes to `used`, which has a mark for each node of the mesh. Takes 12 to 15 bytes for each face.
///
/// Returns false, with no call of join(), if there are too many nodes for a key, or if one node is
/// the middle of edges that it does not tell apart, or of an edge from a node to itself.
[[nodiscard]] bool cancel_by_keys(std::span<const KeyedBlock> blocks, std::span<SideBits> left,
                                  NodeMarks& used, const JoinRows& join);

}  // namespace meshcheck
