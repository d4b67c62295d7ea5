// The faces of a rank's share whose fate it cannot settle alone.
#pragma once

#include <span>
#include <vector>

#include "app/mpi/world.hpp"
#include "lib/support/runs.hpp"
#include "lib/topology/boundary.hpp"

namespace meshcheck::app::mpi {

struct NodeUse {
  std::vector<bool> shared;  ///< by node of the share: whether another rank uses it
  Runs anywhere;             ///< if asked for, the numbers of the nodes that any rank uses
};

/// All ranks call it. `numbers` are those of the share's nodes in the whole mesh.
[[nodiscard]] NodeUse compare_nodes(const World& world, const Mesh& share, const Runs& numbers,
                                    bool list_all);

/// By element. A face is *open* if every corner of it is a corner of a `loose` face, a node of a
/// boundary element, or `shared`. Of equal faces all are open or none is, and those that are not
/// open lie on one rank and cancel there.
[[nodiscard]] std::vector<SideBits> open_sides(const Mesh& share, std::span<const Face> loose,
                                               const std::vector<bool>& shared);

}  // namespace meshcheck::app::mpi
