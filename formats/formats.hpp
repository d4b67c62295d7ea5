// Choosing among the formats: by content to read, by extension to write.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/catalogue.hpp"
#include "formats/inventory.hpp"
#include "formats/io/input.hpp"
#include "formats/io/output.hpp"
#include "formats/tags.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck {

/// read_mesh() for a file that is already open.
[[nodiscard]] MeshFile read_mesh(const io::Input& input, const ReadOptions& options = {});

/// Whether the reader saw that all nodes of a 2D mesh have the same z. False tells nothing.
[[nodiscard]] bool is_known_level(const MeshFile& file);

/// The format of a file that starts like a mesh. Failing that, the one whose extension it has, so
/// that a damaged mesh is reported and not passed over. Else null. Never throws.
[[nodiscard]] const FormatEntry* likely_format(const std::string& path);
[[nodiscard]] inline bool looks_like_mesh(const std::string& path) {
  return likely_format(path) != nullptr;
}

/// The format that an output's extension names; VTK for "-". Throws FileError if there is none.
[[nodiscard]] Format output_format(const std::string& path);

/// Whether the output would be a copy of `file` with new coordinates, which is how the formats of
/// solvers are written. output_format() does not know their names.
[[nodiscard]] bool takes_only_coordinates(const std::string& path, const MeshFile& file);

/// The second file that a mesh with Tags::arrays needs: "a.gf" for "a.mesh", else none.
[[nodiscard]] std::optional<std::string> companion_path(const std::string& path);

/// What the user must hear of a file that was written.
struct Conversion {
  std::vector<std::string> notes{};
  Inventory lost{};  ///< what the input held and the output does not

  /// The notes, and then a sentence that names the losses.
  [[nodiscard]] std::vector<std::string> warnings() const;
};

/// Writes file.mesh in the format that out.name() has, and commits nothing. `companion`, if
/// given, is open at companion_path(). A writer of another format is offered the file's fields.
Conversion write_mesh(io::Output& out, const MeshFile& file, const Tags& tags = {},
                      io::Output* companion = nullptr);

/// write_mesh(), or write_field() if the steps have fields, for all the time steps of one file,
/// in order. A format that cannot hold them gets the first, and the others count as lost.
Conversion write_steps(io::Output& out, std::span<const Step> steps,
                       io::Output* companion = nullptr);

/// The fields stored in the mesh file itself.
[[nodiscard]] std::vector<std::string> field_names(const MeshFile& file);

/// Those of them that can be read.
[[nodiscard]] std::vector<Field> readable_fields(const MeshFile& file);

/// The files that read_field() would open, if the format keeps fields in files of their own.
[[nodiscard]] std::vector<std::string> field_inputs(const MeshFile& file, const std::string& name);

/// `name` is one of field_names(), or the path of the field's own file.
[[nodiscard]] Field read_field(const MeshFile& file, const std::string& name);

/// Writes a field in the format of `file`, and commits nothing.
Conversion write_field(io::Output& out, const MeshFile& file, const Field& field);

}  // namespace meshcheck
