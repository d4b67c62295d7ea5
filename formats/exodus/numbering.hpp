// The ids of elements and the numbers of groups, which must agree among the pieces of a mesh.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "formats/exodus/tables.hpp"

namespace meshcheck::exodus {

/// The ids in one piece.
struct Ids {
  Column<ElementId> elements{};  ///< by position; empty: counted up from `first_element`
  std::uint64_t first_element = 1;
  std::uint64_t first_side = 0;  ///< the sides in sets have none of their own, and come last
};

/// The files' own ids, or positions if those are of no use. That is noted.
[[nodiscard]] std::vector<Ids> number_elements(std::span<const Tables> pieces,
                                               std::vector<std::string>& notes);

/// A map's numbers, or else the positions from 1.
[[nodiscard]] Column<std::int64_t> mapped_ids(const std::optional<StoredArray>& map,
                                              std::size_t size);

/// A group has the id of its block or side set. If that is too large, or a side set has the id of a
/// block of shells or beams, it gets a free number, and the id goes into its name.
class Groups {
 public:
  explicit Groups(std::span<const Tables> pieces);

  [[nodiscard]] const Label& of(const ElementBlock& block) const {
    return blocks_.at(block.label.id);
  }
  [[nodiscard]] const Label& of(const SideSet& set) const { return side_sets_.at(set.label.id); }

 private:
  std::map<std::int64_t, Label> blocks_;
  std::map<std::int64_t, Label> side_sets_;
};

/// Adds the region of some groups to a mesh, with their names, and returns its index.
std::uint32_t add_region(Mesh& mesh, int dimension, std::span<const Label> groups);

}  // namespace meshcheck::exodus
