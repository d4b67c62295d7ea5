// What ZoneGridConnectivity says about how zones meet, each other or themselves.
#pragma once

#include <span>

#include "formats/cgns/zone.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::cgns {

/// file.mesh has the zones' nodes, one zone after another. Periodic joins become pairs of nodes.
/// Others are left to the whole-mesh check, which joins faces by where they are.
void read_joins(std::span<const Zone> zones, MeshFile& file);

}  // namespace meshcheck::cgns
