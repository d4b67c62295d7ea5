// MFEM's mesh and grid function files.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/io/input.hpp"
#include "formats/io/output.hpp"
#include "formats/tags.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::mfem {

[[nodiscard]] bool recognises(std::string_view bytes);
[[nodiscard]] MeshFile read(const io::Input& input, const ReadOptions& options = {});

/// Writes file.mesh with Tags::marked under attributes of their own, and the first of Tags::arrays
/// to `values` as a grid function. Returns notes for the user.
std::vector<std::string> write(io::Output& out, const MeshFile& file, const Tags& tags = {},
                               io::Output* values = nullptr);

/// The files of a parallel mesh or field: prefix.000000, prefix.000001 and so on. None if there is
/// no first one. Throws FileError if one is missing before the last.
[[nodiscard]] std::vector<std::string> piece_paths(const std::string& prefix);
/// Whether a path is no file itself, but the prefix of such files.
[[nodiscard]] bool names_pieces(const std::string& path);
/// One of those files. Its ids start at 0, and it may have no elements.
[[nodiscard]] MeshFile read_piece(const std::string& path);
/// All of them, with ids counted on. The pieces share no nodes.
[[nodiscard]] MeshFile read_pieces(const std::string& prefix);

/// Whether this is an MFEM mesh that may have hanging nodes. They lie on sides of elements that
/// match no other side, and stay on their parents if all such sides are held still.
[[nodiscard]] bool is_nonconforming(const MeshFile& file);
/// Whether this is a parallel MFEM mesh or a piece of one, whose outer sides may be interfaces.
[[nodiscard]] bool is_partitioned(const MeshFile& file);

/// None: fields have files of their own.
[[nodiscard]] std::vector<std::string> field_names(const MeshFile& file);
/// For a mesh from read_pieces(), `path` is the prefix of the field's pieces.
[[nodiscard]] Field read_field(const MeshFile& file, const std::string& path);
/// Writes a .gf file for the mesh as it was read.
std::vector<std::string> write_field(io::Output& out, const MeshFile& file, const Field& field);

}  // namespace meshcheck::mfem
