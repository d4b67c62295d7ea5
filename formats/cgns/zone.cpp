#include "formats/cgns/zone.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "lib/mesh/fill.hpp"

namespace meshcheck::cgns {
namespace {

/// A zone's array has the counts of nodes on each axis, then of cells, then of boundary nodes.
void read_extent(Zone& zone) {
  const StoredArray sizes = zone.node.array().reshaped({3, StoredArray::any});
  zone.rank = sizes.width();
  if (zone.rank < 1 || zone.rank > (zone.structured ? 3 : 1)) {
    zone.node.fail(fmt::format("this kind of zone cannot have {} axes", zone.rank));
  }
  double nodes = 1;
  for (std::size_t axis = 0; axis < zone.rank; ++axis) {
    const std::int64_t count = sizes.integer(axis);
    nodes *= static_cast<double>(count);
    if (count < (zone.structured ? 1 : 0) || nodes > std::numeric_limits<std::uint32_t>::max()) {
      zone.node.fail(fmt::format("a zone cannot have {} nodes", nodes));
    }
    zone.extent[axis] = count;
  }
}

}  // namespace

int IndexBox::dimension() const {
  int axes = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) axes += low[axis] < high[axis] ? 1 : 0;
  return axes;
}

const Section* Zone::section_of(std::int64_t id) const {
  const auto own = static_cast<std::uint64_t>(id);
  const auto found = std::ranges::upper_bound(sections, own, {}, &Section::end);
  return found != sections.end() && found->first <= own ? &*found : nullptr;
}

void Zone::add_section(std::vector<Block> blocks) {
  Section section{.first = next_id(), .blocks = std::move(blocks)};
  for (Block& block : section.blocks) {
    block.ids = {};
    block.first_id = ElementId{section.end()};
    section.count += block.size();
  }
  if (section.count > 0) sections.push_back(std::move(section));
}

Block Zone::cells_in(const IndexBox& box) const {
  Index cells{1, 1, 1}, steps{};  // along those axes on which the box has cells
  std::size_t axes = 0;
  for (std::size_t axis = 0, step = 1; axis < 3; step *= extent[axis++]) {
    if (box.low[axis] == box.high[axis]) continue;
    cells[axes] = box.high[axis] - box.low[axis];
    steps[axes++] = step;
  }
  constexpr std::array shapes{Shape::point, Shape::segment, Shape::quadrilateral,
                              Shape::hexahedron};
  const std::size_t each = std::size_t{1} << axes;
  const std::size_t lines = cells[1] * cells[2];
  node.spend(cells[0] * lines * each);
  std::array<std::size_t, 8> offsets{};
  for (std::size_t c = 0; c < each; ++c) {
    offsets[c] = node_at(box.low) + c % 2 * steps[0] + c / 2 % 2 * steps[1] + c / 4 * steps[2];
  }
  Buffer<std::uint32_t> table(cells[0] * lines * each);
  parallel_for(lines, 1 + 4096 / cells[0], [&](std::size_t begin, std::size_t end) {
    std::uint32_t* out = &table[begin * cells[0] * each];
    for (std::size_t line = begin; line < end; ++line) {
      const std::size_t start = line % cells[1] * steps[1] + line / cells[1] * steps[2];
      for (std::size_t i = 0; i < cells[0]; ++i) {
        for (std::size_t c = 0; c < each; ++c) *out++ = start + i * steps[0] + offsets[c];
      }
    }
  });
  return {element_type(shapes[axes], 1), {Column<std::uint32_t>(std::move(table)), each}};
}

Zone read_zone(const Node& base, const Node& node, double version) {
  const std::string type = node.text_of("ZoneType", "Structured");
  if (type != "Structured" && type != "Unstructured") {
    node.fail(fmt::format("its ZoneType cannot be {}", io::excerpt(type)));
  }
  Zone zone{.node = node, .base = base.name(), .structured = type == "Structured"};
  read_extent(zone);
  if (zone.extent[0] == 0) return zone;
  zone.coordinates = read_coordinates(node, zone.extent, zone.rank);
  if (zone.structured) {
    const auto& [i, j, k] = zone.extent;
    zone.add_section({zone.cells_in({.high = {i - 1, j - 1, k - 1}})});
  } else {
    zone.sections = read_sections(node, zone.size(), version);
  }
  for (const Section& section : zone.sections) {
    for (const Block& block : section.blocks) {
      zone.dimension = std::max(zone.dimension, dimension(block.type.shape));
    }
  }
  if (std::ssize(zone.coordinates.axes) < zone.dimension) {
    node.fail(fmt::format("its elements are {}D, but it has no Coordinate{}", zone.dimension,
                          "XYZ"[zone.coordinates.axes.size()]));
  }
  return zone;
}

}  // namespace meshcheck::cgns
