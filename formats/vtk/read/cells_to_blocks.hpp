// Sorting one piece's cells into blocks.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "formats/vtk/cell_types.hpp"
#include "formats/vtk/dataset.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck::vtk {

/// Where a piece's points and cells start in the whole file's numbering.
struct PieceStart {
  std::size_t node = 0;
  std::uint64_t id = 0;
};

/// Only a piece's own, visible cells are checked.
enum class Presence : std::uint8_t { own, ghost, hidden };

struct CellBlock {
  CellCode code{};
  Presence presence{};
  Block block{};  ///< wedges are taken in the parametric order
};

struct SortedCells {
  std::vector<CellBlock> blocks{};
  std::uint64_t uncheckable = 0;               ///< cells that are no finite elements
  std::optional<std::size_t> first_polygon{};  ///< the first of those with two dimensions
  std::uint64_t hidden = 0;                    ///< cells of any type
};

/// For each point, whether it is blanked. Empty if none is.
[[nodiscard]] std::vector<bool> hidden_points(const Piece& piece);

/// Whether a cell's points are checked to exist, or the caller will do that.
enum class Indices : bool { checked, unchecked };

/// `regions` has an entry for each cell, or none. Throws FileError for a cell that is damaged, or
/// is a solid that cannot be checked.
[[nodiscard]] SortedCells sort_cells(const Piece& piece, PieceStart start,
                                     const Column<std::uint32_t>& regions, Indices indices);

/// Throws FileError for a cell that is no finite element.
[[noreturn]] void refuse_uncheckable(const Piece& piece, std::size_t cell);

}  // namespace meshcheck::vtk
