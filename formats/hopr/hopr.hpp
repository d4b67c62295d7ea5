// The HDF5 meshes of HOPR and PyHOPE, which FLEXI, PICLas and HORSES3D read.
#pragma once

#include <cstddef>

#include "formats/catalogue.hpp"

namespace meshcheck::hopr {

[[nodiscard]] FormatEntry entry();

/// Reads `count` elements from row `first`, and only the sides and nodes that they have. Ids are
/// those of the whole mesh. A periodic link to an element outside the range is left out.
[[nodiscard]] MeshFile read_elements(const containers::Hdf5File& file, std::size_t first,
                                     std::size_t count);

/// Writes the file that was read in full, with its nodes where they now are. Returns notes.
std::vector<std::string> write_moved(io::Output& out, const MeshFile& file);

}  // namespace meshcheck::hopr
