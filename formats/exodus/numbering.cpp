#include "formats/exodus/numbering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/element_ids.hpp"
#include "lib/mesh/fill.hpp"

namespace meshcheck::exodus {

Column<std::int64_t> mapped_ids(const std::optional<StoredArray>& map, std::size_t size) {
  if (map) return map->integers();
  return make_column<std::int64_t>(
      size, [](std::size_t position) { return static_cast<std::int64_t>(position + 1); });
}

std::vector<Ids> number_elements(std::span<const Tables> pieces, std::vector<std::string>& notes) {
  std::vector<Column<std::int64_t>> lists;
  std::optional<std::uint64_t> highest;
  if (std::ranges::any_of(pieces,
                          [](const Tables& piece) { return piece.element_ids.has_value(); })) {
    for (const Tables& piece : pieces)
      lists.push_back(mapped_ids(piece.element_ids, piece.elements));
    highest = highest_id(lists);
    if (!highest) {
      notes.emplace_back(
          "elem_num_map has ids that are repeated or not positive, so elements are numbered by "
          "their position, from 1");
    }
  }
  std::vector<Ids> ids(pieces.size());
  std::uint64_t next = 1;
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    if (highest) ids[k].elements = viewed_as<ElementId>(lists[k]);
    ids[k].first_element = std::exchange(next, next + pieces[k].elements);
  }
  if (highest) next = *highest + 1;
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    ids[k].first_side = next;
    for (const SideSet& set : pieces[k].side_sets) next += set.sides.size();
  }
  return ids;
}

Groups::Groups(std::span<const Tables> pieces) {
  int top = 0;
  for (const Tables& piece : pieces) {
    for (const ElementBlock& block : piece.blocks) {
      blocks_.emplace(block.label.id, block.label);
      top = std::max(top, dimension(block.shape()));
    }
    for (const SideSet& set : piece.side_sets) side_sets_.emplace(set.label.id, set.label);
  }
  std::set<std::int64_t> of_lower_blocks;
  for (const Tables& piece : pieces) {
    for (const ElementBlock& block : piece.blocks) {
      if (dimension(block.shape()) < top) of_lower_blocks.insert(block.label.id);
    }
  }

  std::int64_t unused = 0;
  const auto renumber = [&](Label& label, std::string_view kind) {
    if (label.name.empty()) label.name = fmt::format("{} {}", kind, label.id);
    ++unused;
    while (blocks_.contains(unused) || side_sets_.contains(unused)) ++unused;
    label.id = unused;
  };
  // Writers may add to a group's number.
  const auto fits = [](std::int64_t id) { return id >= 0 && id < 1 << 30; };
  for (auto& [id, label] : blocks_) {
    if (!fits(id)) renumber(label, "block");
  }
  for (auto& [id, label] : side_sets_) {
    if (!fits(id) || of_lower_blocks.contains(id)) renumber(label, "side set");
  }
}

std::uint32_t add_region(Mesh& mesh, int dimension, std::span<const Label> groups) {
  Region& region = mesh.regions.emplace_back();
  for (const auto& [id, name] : groups) {
    region.groups.push_back(static_cast<int>(id));
    if (!name.empty()) mesh.group_names[{dimension, region.groups.back()}] = name;
  }
  return static_cast<std::uint32_t>(mesh.regions.size() - 1);
}

}  // namespace meshcheck::exodus
