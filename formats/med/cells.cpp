#include "formats/med/cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "formats/element_ids.hpp"
#include "formats/inventory.hpp"
#include "formats/labelled_mesh.hpp"
#include "formats/vtk/cell_types.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::med {
namespace {

using containers::Hdf5File;
using containers::StoredArray;

struct CellType {
  std::string_view name;
  Shape shape;
  std::string_view nodes;  // for listing_order()
};

// In the order in which Salome counts cells that have no numbers. Solids are mirrored: seen from
// the rest of the cell, the first face runs clockwise.
constexpr auto cell_types = std::to_array<CellType>({
    {"PO1", Shape::point, "0"},
    {"SE2", Shape::segment, "0 1"},
    {"SE3", Shape::segment, "0 1 01"},
    {"SE4", Shape::segment, ""},
    {"TR3", Shape::triangle, "0 1 2"},
    {"QU4", Shape::quadrilateral, "0 1 2 3"},
    {"TR6", Shape::triangle, "0 1 2 01 12 20"},
    {"TR7", Shape::triangle, ""},
    {"QU8", Shape::quadrilateral, "0 1 2 3 01 12 23 30"},
    {"QU9", Shape::quadrilateral, "0 1 2 3 01 12 23 30 0123"},
    {"TE4", Shape::tetrahedron, "0 2 1 3"},
    {"PY5", Shape::pyramid, "0 3 2 1 4"},
    {"PE6", Shape::prism, "0 2 1 3 5 4"},
    {"HE8", Shape::hexahedron, "0 3 2 1 4 7 6 5"},
    {"T10", Shape::tetrahedron, "0 2 1 3 02 21 10 03 23 13"},
    {"P13", Shape::pyramid, "0 3 2 1 4 03 32 21 10 04 34 24 14"},
    {"P15", Shape::prism, "0 2 1 3 5 4 02 21 10 35 54 43 03 25 14"},
    {"P18", Shape::prism, "0 2 1 3 5 4 02 21 10 35 54 43 03 25 14 0253 2145 1034"},
    {"H20", Shape::hexahedron, "0 3 2 1 4 7 6 5 03 32 21 10 47 76 65 54 04 37 26 15"},
    {"H27", Shape::hexahedron,
     "0 3 2 1 4 7 6 5 03 32 21 10 47 76 65 54 04 37 26 15 0321 0374 3267 2156 1045 4765 01234567"},
});

ListingOrder listing_of(const CellType& cell) {
  if (!cell.nodes.empty()) return listing_order(cell.shape, cell.nodes);
  if (cell.shape == Shape::segment) return {element_type(cell.shape, 3), {0, 2, 3, 1}};
  constexpr vtk::CellCode biquadratic_triangle{34};
  const ElementType type = element_type(cell.shape, 2, Basis::equispaced, Space::bubble);
  return {type, vtk::point_order(biquadratic_triangle, type, {})};
}

/// From [listed node][cell], with positions from 1.
Connectivity transposed(const StoredArray& listed, std::span<const int> columns,
                        std::size_t nodes) {
  const std::size_t width = columns.size();
  const std::size_t cells = listed.size() / width;
  Buffer<std::uint32_t> table(listed.size());
  parallel_for(cells, 1 << 11, [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = 0; k < width; ++k) {
      const auto run = listed.slice(columns[k] * cells + begin, end - begin).integers();
      for (std::size_t i = 0; i < run.size(); ++i) {
        const std::uint64_t node = static_cast<std::uint64_t>(run[i]) - 1;
        if (node >= nodes) {
          listed.fail(fmt::format("cell {} of {} lists node {}, but the mesh has {} nodes",
                                  begin + i + 1, cells, run[i], nodes));
        }
        table[(begin + i) * width + k] = static_cast<std::uint32_t>(node);
      }
    }
  });
  return {Column<std::uint32_t>(std::move(table)), width};
}

/// An array with a number for each cell; empty if the file has none.
Column<std::int64_t> optional_numbers(const Hdf5File& hdf5, const std::string& path,
                                      std::size_t cells) {
  return hdf5.has(path) ? hdf5.read(path).reshaped({cells}).integers() : Column<std::int64_t>{};
}

Block read_block(const Hdf5File& hdf5, const std::string& path, const CellType& cell,
                 std::size_t nodes) {
  if (!hdf5.has(path + "/NOD") && hdf5.has(path + "/DES")) {
    hdf5.fail(path,
              "these cells list their sides, not their nodes; save them with nodal connectivity");
  }
  require_no_profile(hdf5, path);
  const ListingOrder order = listing_of(cell);
  const StoredArray listed = hdf5.read(path + "/NOD").reshaped({StoredArray::any});
  const auto cells = static_cast<std::uint64_t>(hdf5.integer(path + "/NOD", "NBR"));
  if (listed.size() % order.columns.size() != 0 || listed.size() / order.columns.size() != cells) {
    listed.fail(fmt::format("it has {} numbers, but {} cells with {} nodes each", listed.size(),
                            cells, order.columns.size()));
  }
  return {.type = order.type, .nodes = transposed(listed, order.columns, nodes)};
}

/// Cells keep the file's numbers as far as those tell them apart. MEDCoupling starts afresh in each
/// dimension, so cells of the lower ones may have to give way.
void number_cells(std::span<Block> blocks, std::span<const Column<std::int64_t>> numbers,
                  MeshFile& file) {
  const auto dimension_of = [&](std::size_t b) { return dimension(blocks[b].type.shape); };
  const auto highest_from = [&](std::size_t b) {
    const bool complete = std::ranges::none_of(numbers.subspan(b), &Column<std::int64_t>::empty);
    return complete ? highest_id(numbers.subspan(b)) : std::nullopt;
  };
  std::size_t first_kept = 0;
  std::optional<std::uint64_t> highest = highest_from(0);
  if (!highest) {
    while (dimension_of(first_kept) < dimension_of(blocks.size() - 1)) ++first_kept;
    highest = highest_from(first_kept);
  }
  if (!highest && !numbers.back().empty()) {
    file.notes.emplace_back(
        "the cells' numbers are incomplete, repeated or not positive, so cells are numbered by "
        "their position, from 1");
  }
  std::uint64_t next = highest.value_or(0) + 1;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    if (highest && b >= first_kept) {
      blocks[b].ids = viewed_as<ElementId>(numbers[b]);
    } else {
      blocks[b].first_id = ElementId{std::exchange(next, next + blocks[b].size())};
    }
  }
}

/// Cells of a type without a det J may only lie on the boundary.
void pass_over(const Hdf5File& hdf5, const std::string& path, const std::string& type,
               MeshFile& file) {
  const bool polygons = type == "POG" || type == "PO2";
  if (type == "MED_BALL" || type == "MED_PARTICLE" || (polygons && file.mesh.dimension() == 3)) {
    return declare(file.inventory, polygons ? "polygons" : "balls and particles");
  }
  hdf5.fail(path + "/" + type,
            polygons || type == "POE"
                ? "polygons and polyhedra have no det J to check"
                : fmt::format("meshcheck knows no cells of type {}", io::excerpt(type)));
}

}  // namespace

void require_no_profile(const Hdf5File& hdf5, const std::string& path) {
  const std::string profile = hdf5.text(path, "PFL");
  if (profile.empty() || profile == "MED_NO_PROFILE_INTERNAL") return;
  hdf5.fail(path, fmt::format("it holds only what the profile {} selects, which is not read",
                              io::excerpt(profile)));
}

void read_cells(const Hdf5File& hdf5, const std::string& path, const Families& families,
                MeshFile& file) {
  std::set<std::string> types;
  for (const Hdf5File::Child& child : hdf5.children(path)) types.insert(child.name);
  std::vector<Block> blocks;
  std::vector<Column<std::int64_t>> numbers;
  for (const CellType& cell : cell_types) {
    if (types.erase(std::string(cell.name)) == 0) continue;
    const std::string own = fmt::format("{}/{}", path, cell.name);
    Block block = read_block(hdf5, own, cell, file.mesh.nodes.size());
    if (block.size() == 0) continue;
    const Column<std::int64_t> family = optional_numbers(hdf5, own + "/FAM", block.size());
    if (!family.empty()) {
      block.regions = families.add_regions(family, dimension(cell.shape), file.mesh);
    }
    if (hdf5.has(own + "/NOM")) declare(file.inventory, "names of cells");
    numbers.push_back(optional_numbers(hdf5, own + "/NUM", block.size()));
    blocks.push_back(std::move(block));
  }
  if (!blocks.empty()) number_cells(blocks, numbers, file);
  for (Block& block : blocks) file.mesh.add(std::move(block));
  for (const std::string& type : types) pass_over(hdf5, path, type, file);
}

}  // namespace meshcheck::med
