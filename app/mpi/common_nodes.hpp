// The nodes that ranges have in common, in a file whose elements each list their own points.
#pragma once

#include "app/mpi/world.hpp"
#include "formats/ranges.hpp"

namespace meshcheck::app::mpi {

// Every rank must call these.

/// Whether all shares have NodeIdentity::label, and all nodes of one number have the same bits.
[[nodiscard]] bool labels_agree(const World& world, const MeshShare& share);

/// Gives equal nodes of shares with NodeIdentity::place one number, and sorts the nodes by number.
void number_by_place(const World& world, MeshShare& share);

}  // namespace meshcheck::app::mpi
