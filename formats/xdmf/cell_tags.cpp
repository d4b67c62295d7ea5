#include "formats/xdmf/cell_tags.hpp"

#include <algorithm>
#include <optional>

#include "formats/xdmf/topology.hpp"
#include "lib/support/matching.hpp"

namespace meshcheck::xdmf {
namespace {

/// The cells of all grids, counted through.
class AllCells {
 public:
  struct Cell {
    std::size_t grid;
    std::size_t row;
    std::uint8_t code;
    Column<std::int64_t> nodes;  // it owns nothing, and so is cheap to make
  };

  explicit AllCells(std::span<const TaggedCells> grids) : grids_(grids) {
    for (const TaggedCells& grid : grids) {
      starts_.push_back(starts_.back() + grid.piece.cells.size());
      lists_.push_back(vtk::column<std::int64_t>(grid.piece.cells.connectivity));
      codes_.push_back(vtk::column<std::uint8_t>(grid.piece.types));
    }
  }

  [[nodiscard]] std::size_t size() const { return starts_.back(); }

  Cell operator[](std::size_t index) const {
    const std::size_t grid = std::ranges::upper_bound(starts_, index) - starts_.begin() - 1;
    const std::size_t row = index - starts_[grid];
    const vtk::Cells& cells = grids_[grid].piece.cells;
    return {grid,
            row,
            codes_[grid][row],
            {lists_[grid].address(cells.begin(row)), cells.points(row), lists_[grid].stride()}};
  }

 private:
  std::span<const TaggedCells> grids_;
  std::vector<std::size_t> starts_{0};
  std::vector<Column<std::int64_t>> lists_;
  std::vector<Column<std::uint8_t>> codes_;
};

std::uint64_t hash_of_corners(const AllCells::Cell& cell) {
  std::uint64_t hash = 0;
  const std::size_t count = std::min(corners(shape_of(cell.code)).size(), cell.nodes.size());
  for (std::size_t i = 0; i < count; ++i) hash += scramble(cell.nodes[i]);
  return hash;
}

/// A repeat may list its nodes in another order, or only the corners.
bool repeats(const AllCells::Cell& cell, const AllCells::Cell& original) {
  const std::size_t count = original.nodes.size();
  constexpr std::size_t most_nodes = 27;
  if (shape_of(cell.code) != shape_of(original.code) || cell.nodes.size() > count ||
      count > most_nodes) {
    return false;
  }
  for (std::size_t i = 0; i < cell.nodes.size(); ++i) {
    std::size_t tried = 0;
    while (tried < count && original.nodes[(i + tried) % count] != cell.nodes[i]) ++tried;
    if (tried == count) return false;
  }
  return true;
}

}  // namespace

vtk::Piece merged(std::span<const TaggedCells> grids) {
  const AllCells all(grids);
  Buffer<std::uint64_t> hashes(all.size());
  parallel_for(all.size(), vtk::array_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) hashes[i] = hash_of_corners(all[i]);
  });
  const Buffer<std::size_t> originals =
      first_matches({hashes.data(), hashes.size()},
                    [&](std::size_t first, std::size_t i) { return repeats(all[i], all[first]); });

  std::vector<std::int64_t> list, ends;
  std::vector<std::uint8_t> codes;
  std::vector<std::optional<std::int64_t>> tags;
  std::vector<std::size_t> places(all.size());  // among the cells that are kept
  for (std::size_t i = 0; i < all.size(); ++i) {
    const AllCells::Cell cell = all[i];
    const TaggedCells& grid = grids[cell.grid];
    if (grid.has_cell_values && originals[i] < i - cell.row) {
      places[i] = places[originals[i]];
    } else {
      places[i] = codes.size();
      for (std::size_t node = 0; node < cell.nodes.size(); ++node) list.push_back(cell.nodes[node]);
      ends.push_back(std::ssize(list));
      codes.push_back(cell.code);
      tags.emplace_back();
    }
    if (!grid.tags.empty() && !tags[places[i]]) tags[places[i]] = grid.tags[cell.row];
  }

  const vtk::Piece& first = grids.front().piece;
  vtk::Piece whole{
      .points = first.points,
      .cells = {std::move(ends),
                vtk::make_array("Topology", Column<std::int64_t>(std::move(list)))},
      .types = vtk::make_array("TopologyType", Column<std::uint8_t>(std::move(codes)))};
  whole.cells.connectivity.storage = whole.types.storage = first.types.storage;
  if (std::ranges::any_of(grids, [](const TaggedCells& grid) { return !grid.tags.empty(); })) {
    whole.cell_data.set(vtk::make_array(
        groups_name, make_column<std::int64_t>(
                         tags.size(), [&](std::size_t i) { return tags[i].value_or(0); })));
  }
  return whole;
}

}  // namespace meshcheck::xdmf
