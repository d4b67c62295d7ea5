// ElemInfo and SideInfo: each element's shape, zone and nodes, and its sides that have a boundary
// condition.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <set>
#include <span>
#include <string_view>
#include <vector>

#include "formats/containers/hdf5.hpp"

namespace meshcheck::hopr {

/// The corners of each side, a digit for each, in the order that flips count in.
[[nodiscard]] std::span<const std::string_view> sides_of(Shape shape);

/// A row of SideInfo that has a boundary condition.
struct BoundarySide {
  std::size_t row = 0;         ///< in the file, from 0
  std::size_t element = 0;     ///< in the table
  std::size_t side = 0;        ///< in sides_of()
  std::int64_t condition = 0;  ///< from 1
  std::int64_t neighbour = 0;  ///< its id, or 0
  std::int64_t facing = 0;     ///< 10 times the neighbour's side, plus the flip; both from 1
  bool mortar = false;         ///< it meets several smaller sides, or part of a larger one
};

/// Rows [first, end) of an array.
struct RowRange {
  std::size_t first = 0;
  std::size_t end = 0;

  [[nodiscard]] containers::Hdf5File::Selection selection() const {
    return {.first = first, .rows = end - first};
  }
};

/// A file's elements or some of them, checked to be consistent.
struct ElementTable {
  int order = 1;
  std::size_t total = 0;                 ///< of elements in the file
  std::size_t copies = 0;                ///< the rows of NodeCoords, which those take in turn
  std::vector<std::size_t> positions{};  ///< in the file, ascending; none if it has all
  Buffer<Shape> shapes{};
  Buffer<int> zones{};
  std::set<Shape> distinct_shapes{};
  std::set<int> distinct_zones{};
  std::vector<BoundarySide> sides{};
  bool has_mortars = false;

  [[nodiscard]] std::size_t position(std::size_t row) const {
    return positions.empty() ? row : positions[row];
  }
  [[nodiscard]] std::size_t row_of(std::size_t position) const {
    return positions.empty() ? position
                             : std::ranges::lower_bound(positions, position) - positions.begin();
  }
};

enum class TablePass : std::uint8_t {
  plain,
  frugal,   ///< keeps little of the file in memory
  no_sides  ///< that, and does not read SideInfo
};

/// All elements, on all threads. Throws FileError.
[[nodiscard]] ElementTable read_element_table(const containers::Hdf5File& file, TablePass pass);

}  // namespace meshcheck::hopr
