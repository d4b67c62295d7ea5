// Meshes that the Gmsh SDK reads for us, in the separate program meshcheck-gmsh.
#pragma once

#include <string_view>

#include "formats/io/input.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::msh::bridge {

/// Whether this is I-DEAS UNV, Nastran bulk data, Medit text, MED or CGNS.
[[nodiscard]] bool recognises(std::string_view bytes);

/// Reads a file that recognises() accepts. The result is that of an MSH file. Throws FileError,
/// also if the bridge is absent, crashes or hangs.
[[nodiscard]] MeshFile read(const io::Input& input, const ReadOptions& options = {});

/// The same for MSH.
[[nodiscard]] MeshFile read_msh(const io::Input& input);

}  // namespace meshcheck::msh::bridge
