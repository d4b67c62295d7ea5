#include "formats/exodus/side_sets.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "lib/element/sides.hpp"

namespace meshcheck::exodus {
namespace {

/// One entry of a set.
struct ListedSide {
  std::uint32_t block = 0;
  std::uint32_t side = 0;  ///< as the file has it, from 1
  std::size_t row = 0;
  std::uint32_t set = 0;

  friend auto operator<=>(const ListedSide&, const ListedSide&) = default;
};

/// In the order of their blocks and sides.
std::vector<ListedSide> listed_sides(const Tables& tables) {
  std::vector<ListedSide> all;
  for (std::uint32_t s = 0; s < tables.side_sets.size(); ++s) {
    const SideSet& set = tables.side_sets[s];
    const Column<std::int64_t> elements = set.elements.integers();
    const Column<std::int64_t> sides = set.sides.integers();
    for (std::size_t i = 0; i < sides.size(); ++i) {
      const std::size_t position = static_cast<std::size_t>(elements[i]) - 1;
      if (position >= tables.elements) {
        set.elements.fail(fmt::format("side set {} lists element {}, but the file has {}",
                                      set.label.id, elements[i], tables.elements));
      }
      if (sides[i] < 1 || sides[i] > 6) {
        set.sides.fail(fmt::format("side set {} lists a side {}, but sides count from 1 to 6",
                                   set.label.id, sides[i]));
      }
      const auto block =
          std::ranges::upper_bound(tables.blocks, position, {}, &ElementBlock::first) - 1;
      all.push_back({static_cast<std::uint32_t>(block - tables.blocks.begin()),
                     static_cast<std::uint32_t>(sides[i]), position - block->first, s});
    }
  }
  std::stable_sort(all.begin(), all.end());  // which is quick on sorted runs
  return all;
}

/// The number of each block's first proper side. That is 3 for shells and for triangles in space,
/// whose two faces come first. But some writers count from 1 on triangles in space, and on shells
/// in the plane. Their sets show it: they stay within the number of edges, and use 1 or 2 beside 3.
std::vector<std::uint32_t> first_sides(const Tables& tables, std::span<const ListedSide> listed) {
  const bool in_space = tables.axes.size() == 3;
  const auto in_doubt = [&](const ElementBlock& block) {
    return in_space ? block.shape() == Shape::triangle && !block.kind.shell : block.kind.shell;
  };
  bool low = false;
  bool third = false;
  bool beyond = false;
  for (const ListedSide& each : listed) {
    const ElementBlock& block = tables.blocks[each.block];
    if (!in_doubt(block)) continue;
    low |= each.side < 3;
    third |= each.side == 3;
    beyond |= each.side > faces(block.shape()).size();
  }
  const bool from_one = low && !beyond && (third || !in_space);
  std::vector<std::uint32_t> firsts;
  firsts.reserve(tables.blocks.size());
  for (const ElementBlock& block : tables.blocks) {
    firsts.push_back((in_doubt(block) ? !from_one : block.kind.shell) ? 3 : 1);
  }
  return firsts;
}

/// The regions of sides, by the sets that they are in.
class SetRegions {
 public:
  SetRegions(const Tables& tables, const Groups& groups) : tables_(tables), groups_(groups) {}

  std::uint32_t of(const std::vector<std::uint32_t>& sets, int dimension, Mesh& mesh) {
    const auto [found, is_new] = regions_.try_emplace(sets);
    if (is_new) {
      std::vector<Label> labels;
      labels.reserve(sets.size());
      for (const std::uint32_t set : sets) labels.push_back(groups_.of(tables_.side_sets[set]));
      found->second = add_region(mesh, dimension, labels);
    }
    return found->second;
  }

 private:
  const Tables& tables_;
  const Groups& groups_;
  std::map<std::vector<std::uint32_t>, std::uint32_t> regions_;
};

}  // namespace

std::vector<MarkedFace> marked_sides(const Tables& tables, const Groups& groups,
                                     std::uint64_t first_id, int top, MeshFile& file) {
  std::vector<std::size_t> first_elements{0};  // of each block, in Mesh::blocks
  for (const ElementBlock& block : tables.blocks) {
    const bool is_checked = dimension(block.shape()) == top;
    first_elements.push_back(first_elements.back() + (is_checked ? block.nodes.rows() : 0));
  }
  const std::vector<ListedSide> all = listed_sides(tables);
  const std::vector<std::uint32_t> firsts = first_sides(tables, all);
  SetRegions regions(tables, groups);
  std::vector<MarkedFace> marked;
  marked.reserve(all.size());
  std::vector<std::uint32_t> sets;
  for (auto next = all.begin(); next != all.end();) {
    const auto [b, side, row, set] = *next;
    for (sets.clear(); next != all.end() && *next < ListedSide{b, side, row + 1}; ++next) {
      if (sets.empty() || sets.back() != next->set) sets.push_back(next->set);
    }
    const Shape shape = tables.blocks[b].shape();
    if (dimension(shape) < std::max(2, top) || side < firsts[b]) {
      declare(file.inventory, "side sets on shells or beams");
      continue;
    }
    if (side - firsts[b] >= faces(shape).size()) {
      tables.side_sets[set].sides.fail(fmt::format(
          "side set {} lists side {} of element {}, but a {} has no such side",
          tables.side_sets[set].label.id, side, tables.blocks[b].first + row + 1, name(shape)));
    }
    marked.push_back({{first_elements[b] + row, face_of_side(shape, side - firsts[b])},
                      ElementId{first_id + marked.size()},
                      regions.of(sets, top - 1, file.mesh)});
  }
  return marked;
}

}  // namespace meshcheck::exodus
