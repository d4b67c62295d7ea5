// The HDF5 meshes of HOPR and PyHOPE, which FLEXI, PICLas and HORSES3D read.
#pragma once

#include "formats/catalogue.hpp"
#include "formats/ranges.hpp"

namespace meshcheck::hopr {

[[nodiscard]] FormatEntry entry();

[[nodiscard]] MeshFile read(const containers::Hdf5File& file, const ReadOptions& options);

/// Nodes are told by NodeIdentity::label if that is asked for and the range's labels allow it, and
/// else by place. Only the last range knows of mortars.
[[nodiscard]] std::optional<MeshShare> read_range(const io::Input& input,
                                                  const RangeRequest& request);

/// Writes the file that was read in full, with its nodes where they now are. Returns notes.
std::vector<std::string> write_moved(io::Output& out, const MeshFile& file);

}  // namespace meshcheck::hopr
