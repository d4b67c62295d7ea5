// PyFR's meshes, in the layout up to 2.1 and in that from 3.0.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::pyfr {

[[nodiscard]] FormatEntry entry();

/// Each element lists its own coordinates, in a dataset for each shape and partition.
[[nodiscard]] bool has_old_layout(const containers::Hdf5File& file);
[[nodiscard]] MeshFile read_old_layout(const containers::Hdf5File& file);

/// Elements share nodes, and are records in a dataset for each shape.
[[nodiscard]] MeshFile read_new_layout(const containers::Hdf5File& file);

/// Writes the file that was read, with its nodes where they now are. Returns notes.
std::vector<std::string> write_moved(io::Output& out, const MeshFile& file);

}  // namespace meshcheck::pyfr
