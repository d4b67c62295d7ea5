// Choosing among the formats: by content to read, by extension to write.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/io/input.hpp"
#include "formats/io/output.hpp"
#include "formats/tags.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck {

/// read_mesh() for a file that is already open.
[[nodiscard]] MeshFile read_mesh(const io::Input& input, const ReadOptions& options = {});

/// Whether a file found in a directory should be checked: it starts like a mesh, or it has a
/// mesh's extension, so that a damaged mesh is reported and not passed over. Never throws.
[[nodiscard]] bool looks_like_mesh(const std::string& path);

/// The format that an output's extension names: .vtu (also for "-"), .vtk, .msh or .mesh.
/// Throws FileError for any other.
[[nodiscard]] Format output_format(const std::string& path);

/// The second file that a mesh with Tags::arrays needs: "a.gf" for "a.mesh", else none.
[[nodiscard]] std::optional<std::string> companion_path(const std::string& path);

/// Writes file.mesh in the format that out.name() has, and commits nothing. `companion`, if
/// given, is open at companion_path(). Returns what the user should know about the conversion.
std::vector<std::string> write_mesh(io::Output& out, const MeshFile& file, const Tags& tags = {},
                                    io::Output* companion = nullptr);

/// The fields stored in the mesh file itself.
[[nodiscard]] std::vector<std::string> field_names(const MeshFile& file);

/// `name` is one of field_names(), or for an MFEM mesh the path of a .gf file.
[[nodiscard]] Field read_field(const MeshFile& file, const std::string& name);

/// Writes a field in the format of `file`, and commits nothing. Returns notes for the user.
std::vector<std::string> write_field(io::Output& out, const MeshFile& file, const Field& field);

}  // namespace meshcheck
