// The way in: a parser finds a file's pieces, and assemble() makes the mesh of them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "formats/vtk/origin.hpp"

namespace meshcheck::vtk {

/// What a parser finds in a file.
struct Contents {
  std::string description{};
  std::vector<Piece> pieces{};
  std::vector<std::string> piece_paths{};  ///< a parallel file has these instead
  Data field_data{};                       ///< and its own field data
  std::vector<double> times{};
  std::shared_ptr<const LegacyOutline> legacy{};
  Inventory extras{};
  bool in_hdf5 = false;
};

[[nodiscard]] bool is_legacy(std::string_view bytes);
[[nodiscard]] Contents read_legacy(const io::Input& input);
[[nodiscard]] Contents read_xml(const io::Input& input, std::size_t step);

/// The file with the mesh of these contents, at the step of the options. Throws FileError.
[[nodiscard]] MeshFile make_file(const io::Input& input, Contents contents,
                                 const ReadOptions& options);

/// Makes the mesh, the skipped cells and the census from the pieces. Throws FileError.
void assemble(Source& source, WedgeOrder wedges);

/// Makes a mesh without nodes, and reads neither points nor connectivity where cells can be used as
/// they lie. False, if the mesh depends on those, or has cells to leave out. Throws FileError.
[[nodiscard]] bool assemble_cells(Source& source);
/// Throws FileError for a point that is not finite.
[[nodiscard]] Column<Point> finite_points(const Piece& piece);

/// The values of an array of offsets, checked to ascend from 0 or more.
[[nodiscard]] Column<std::int64_t> read_offsets(const Array& offsets);

/// Notes where the file has a piece's next cells.
void add_listing(Piece& piece, const Cells& list);

/// Gives a piece the cells of polygonal data: its vertices, lines, polygons and strips.
void set_polygonal_cells(Piece& piece, const std::array<Cells, 4>& lists);

/// Gives a piece the cells of a structured grid with this many points along each axis.
void set_structured_cells(Piece& piece, const std::array<std::uint64_t, 3>& dimensions);

}  // namespace meshcheck::vtk
