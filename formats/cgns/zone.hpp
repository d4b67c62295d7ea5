// One zone: its nodes and its elements, both numbered on their own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "formats/cgns/coordinates.hpp"
#include "formats/cgns/sections.hpp"

namespace meshcheck::cgns {

/// The nodes of a structured zone from `low` to `high`, counted from 0.
struct IndexBox {
  Index low{};
  Index high{};

  /// The number of axes along which it has cells.
  [[nodiscard]] int dimension() const;
};

struct Zone {
  Node node;
  std::string base{};
  bool structured = false;
  std::size_t rank = 1;  ///< the numbers in an index
  Index extent{1, 1, 1};
  Coordinates coordinates{};
  std::vector<Section> sections{};  ///< by ascending id
  int dimension = 0;                ///< of its highest elements

  [[nodiscard]] std::size_t size() const { return coordinates.points.size(); }
  [[nodiscard]] std::size_t node_at(const Index& at) const {
    return at[0] + extent[0] * (at[1] + extent[1] * at[2]);
  }
  [[nodiscard]] std::uint64_t next_id() const {
    return sections.empty() ? 1 : sections.back().end();
  }
  /// Null if no section has this element.
  [[nodiscard]] const Section* section_of(std::int64_t id) const;
  /// Adds elements that the file only implies, under the next ids.
  void add_section(std::vector<Block> blocks);
  /// The linear cells that fill a box, i fastest.
  [[nodiscard]] Block cells_in(const IndexBox& box) const;
};

[[nodiscard]] Zone read_zone(const Node& base, const Node& node, double version);

}  // namespace meshcheck::cgns
