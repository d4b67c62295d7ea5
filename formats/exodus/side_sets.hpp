// Side sets, which name an element and a side of it, as boundary elements.
#pragma once

#include <cstdint>

#include "formats/exodus/numbering.hpp"

namespace meshcheck::exodus {

/// Adds one boundary element for each side, in the groups of all the sets that have it. The mesh
/// has the blocks of `tables`. Sides that are no boundary go in the inventory.
void add_side_sets(const Tables& tables, const Groups& groups, std::uint64_t first_id,
                   MeshFile& file);

}  // namespace meshcheck::exodus
