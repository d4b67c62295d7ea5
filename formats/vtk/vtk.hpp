// VTK's legacy and XML files.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/io/input.hpp"
#include "formats/io/output.hpp"
#include "formats/tags.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::vtk {

[[nodiscard]] bool recognises(std::string_view bytes);

/// Reads a legacy file, a .vtu, .vtp or .vts, or a parallel file with all its pieces.
[[nodiscard]] MeshFile read(const io::Input& input, const ReadOptions& options);

/// Writes a legacy file if the name ends in .vtk, else a compressed .vtu. A mesh that came from
/// VTK keeps its cells, in their order, and its arrays. Any other has its cells in the order of
/// their ids, and its boundary only if there are no tags.
std::vector<std::string> write(io::Output& out, const MeshFile& file, const Tags& tags);

/// The arrays on points, then those on cells, which are fields of degree 0.
[[nodiscard]] std::vector<std::string> field_names(const MeshFile& file);
[[nodiscard]] Field read_field(const MeshFile& file, const std::string& name);
/// Writes the file again with new values for one of its fields.
std::vector<std::string> write_field(io::Output& out, const MeshFile& file, const Field& field);

/// Reads one of `shares` runs of a parallel file's pieces, with ids from 0. It may have no
/// elements, and its notes are its own: see Census. Nothing, if the file is not a parallel one.
[[nodiscard]] std::optional<MeshFile> read_share(const io::Input& input, std::size_t share,
                                                 std::size_t shares, const ReadOptions& options);

/// What was met in a file. The whole file's census is the sum of its shares'.
struct Census {
  std::uint64_t cells = 0;     ///< the ids that it takes up, skipped cells included
  std::uint64_t ghosts = 0;    ///< skipped copies of another piece's cells
  std::uint64_t left_out = 0;  ///< polylines and the like, below the mesh's dimension
  std::uint64_t parametric_wedges = 0;
  std::uint64_t mirrored_wedges = 0;

  Census& operator+=(const Census& other);
};

[[nodiscard]] Census census(const MeshFile& file);
/// The order that `asked` comes to for a file with this census: never WedgeOrder::majority.
[[nodiscard]] WedgeOrder wedge_order(const Census& census, WedgeOrder asked);
/// MeshFile::notes for a file with this census.
[[nodiscard]] std::vector<std::string> notes(const Census& census, WedgeOrder asked);

}  // namespace meshcheck::vtk
