// Grids over one set of points. FEniCS writes each set of tags as one, which repeats the cells.
#pragma once

#include <cstdint>
#include <span>

#include "formats/vtk/dataset.hpp"

namespace meshcheck::xdmf {

/// The name under which a piece's cell data gives the groups.
inline constexpr const char* groups_name = "material";

struct TaggedCells {
  vtk::Piece piece{};
  bool has_cell_values = false;  ///< only then may its cells be repeats of an earlier grid's
  Column<std::int64_t> tags{};   ///< one for each cell, or none
};

/// The cells of all grids in turn, but for repeats, which only give their tag to the original.
/// Of several tags the first counts, and without any a cell is in group 0.
[[nodiscard]] vtk::Piece merged(std::span<const TaggedCells> grids);

}  // namespace meshcheck::xdmf
