// Brings equal faces together. Every question about a whole mesh's faces starts here.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "lib/topology/side_bits.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// When two faces are equal.
enum class Sameness : std::uint8_t {
  vertices,  ///< they have the same set of vertices(). One with too few to be a face is left out.
  surface    ///< they have the same Trace, node for node
};

struct GroupedFace {
  std::size_t element;  ///< see ElementIndexer
  std::uint32_t group;  ///< the same for equal faces; counts from 0 as new groups appear
  std::uint8_t side;    ///< a position in faces(shape)
  bool backwards;       ///< differs between equal faces of opposite orientation
};

/// Calls visit(faces, the number of their groups) from any thread, on batches that hold whole
/// groups and together hold every face. A batch ascends by element and side, and is the same on
/// any number of threads. Takes linear time, and 4 bytes for each face. `only`, if given, has for
/// each element the sides to group.
void group_faces(std::span<const Block> blocks, Sameness sameness,
                 const std::function<void(std::span<const GroupedFace>, std::size_t)>& visit,
                 std::span<const SideBits> only = {});

}  // namespace meshcheck
