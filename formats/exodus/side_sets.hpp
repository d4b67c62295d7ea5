// Side sets, which name an element and a side of it, as boundary elements.
#pragma once

#include <cstdint>
#include <vector>

#include "formats/exodus/numbering.hpp"
#include "lib/topology/marked_faces.hpp"

namespace meshcheck::exodus {

/// Each side once, in a new region of all the sets that have it. Elements count through the blocks
/// of the highest dimension, `top`. Sides that are no boundary go in the inventory.
[[nodiscard]] std::vector<MarkedFace> marked_sides(const Tables& tables, const Groups& groups,
                                                   std::uint64_t first_id, int top, MeshFile& file);

}  // namespace meshcheck::exodus
