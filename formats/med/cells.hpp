// The cells of one MED mesh, which are stored type by type.
#pragma once

#include <string>

#include "formats/med/families.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::med {

/// Adds the cells in the group `path` to a mesh that has its nodes.
void read_cells(const containers::Hdf5File& hdf5, const std::string& path, const Families& families,
                MeshFile& file);

/// Fails if the group of some nodes or cells holds only those that a profile selects.
void require_no_profile(const containers::Hdf5File& hdf5, const std::string& path);

}  // namespace meshcheck::med
