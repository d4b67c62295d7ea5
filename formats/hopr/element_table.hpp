// ElemInfo and SideInfo: each element's shape, zone and nodes, and its sides that have a boundary
// condition.
#pragma once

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

/// A range of a file's elements, checked to be consistent.
struct ElementTable {
  int order = 1;
  RowRange nodes{};  ///< of NodeCoords; the elements take them in turn
  Buffer<Shape> shapes{};
  Buffer<int> zones{};
  std::set<Shape> distinct_shapes{};
  std::set<int> distinct_zones{};
  std::vector<BoundarySide> sides{};
  bool has_mortars = false;
};

/// On all threads. `count` may be StoredArray::any. Throws FileError.
[[nodiscard]] ElementTable read_element_table(const containers::Hdf5File& file, std::size_t first,
                                              std::size_t count);

}  // namespace meshcheck::hopr
