// Element sets and surfaces, as the mesh's groups.
#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "formats/abaqus/instances.hpp"
#include "formats/abaqus/tables.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::abaqus {

using ElementTables = std::map<const Keyword*, ElementRows>;

/// Gives the elements of file.mesh their regions, and adds a boundary element for each face that is
/// in a surface. No label reaches `stride`, the step between the instances' offsets.
void add_groups(std::span<const Instance> instances, const ElementTables& tables,
                std::uint64_t stride, MeshFile& file);

}  // namespace meshcheck::abaqus
