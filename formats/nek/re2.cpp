// From a .re2 file to a mesh.
#include <fmt/core.h>

#include <map>
#include <vector>

#include "formats/nek/curved_sides.hpp"
#include "formats/nek/nek.hpp"
#include "formats/nek/re2_conditions.hpp"
#include "formats/nek/re2_file.hpp"
#include "lib/element/shape_functions.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/topology/equal_nodes.hpp"

namespace meshcheck::nek {
namespace {

std::size_t position_of(ElementId id) { return static_cast<std::size_t>(id) - 1; }

/// `count` elements without curves, from the one at position `first` on.
UnnumberedBlock straight_block(const Re2File& file, std::size_t first, std::size_t count) {
  return {{.type = element_type(file.shape(), 1), .first_id = ElementId{first + 1}},
          count,
          [&file, first](std::size_t row, std::span<Point> nodes) {
            file.corners(first + row, nodes);
          }};
}

UnnumberedBlock listed_block(const Re2File& file, const CurvedSides& sides, const ElementType& type,
                             const Column<ElementId>& ids) {
  return {{.type = type, .ids = ids},
          ids.size(),
          [&file, &sides, type, ids, straight = order(type) == 1,
           reference = reference_nodes(type)](std::size_t row, std::span<Point> nodes) {
            const std::size_t element = position_of(ids[row]);
            straight ? file.corners(element, nodes) : sides.build(element, type, reference, nodes);
          }};
}

/// The mesh of `count` elements from position `first` on, by type.
Mesh curved_mesh(const Re2File& file, std::size_t first, std::size_t count, int solver_order,
                 std::vector<std::string>& notes) {
  const CurvedSides sides(file, solver_order);
  const auto kinds =
      make_column<CurvedSides::Kind>(count, [&](std::size_t i) { return sides.kind(first + i); });
  std::map<ElementType, std::vector<ElementId>> by_type;
  std::array<std::vector<ElementId>*, CurvedSides::kinds> by_kind{};
  for (CurvedSides::Kind kind = 0; kind < CurvedSides::kinds; ++kind) {
    by_kind[kind] = &by_type[sides.type(kind)];
  }
  for (std::size_t i = 0; i < count; ++i) by_kind[kinds[i]]->push_back(ElementId{first + i + 1});

  std::vector<UnnumberedBlock> blocks;
  std::size_t interpolated = 0;
  for (auto& [type, ids] : by_type) {
    if (ids.empty()) continue;
    if (type.basis == Basis::lobatto) interpolated += ids.size();
    if (file.dimension() == 3 && order(type) > max_degree_3d) {
      file.input().fail(
          fmt::format("hexahedra with arcs or spheres can be checked up to "
                      "--nek-order {}, not {}",
                      max_degree_3d, solver_order));
    }
    blocks.push_back(listed_block(file, sides, type, std::move(ids)));
  }
  if (interpolated > 0) {
    notes.push_back(fmt::format(
        "the file does not state the solver's order: elements with arcs or spheres ({}) are "
        "built at order {}, which is lx1 = {}; --nek-order N takes another",
        interpolated, solver_order, solver_order + 1));
  }
  return with_equal_nodes_shared(blocks);
}

void group_fluid_and_solid(const Re2File& file, Mesh& mesh) {
  const std::size_t fluid = file.fluid_elements();
  const bool has_solid = fluid < file.elements();
  mesh.regions = {{.groups = {1}}};
  mesh.group_names[{file.dimension(), 1}] = "fluid";
  if (has_solid) {
    mesh.regions.push_back({.groups = {2}});
    mesh.group_names[{file.dimension(), 2}] = "solid";
  }
  for (Block& block : mesh.blocks) {
    const auto region = [&](std::size_t row) {
      return position_of(block.id(row)) < fluid ? 0U : 1U;
    };
    block.regions = has_solid ? make_column<std::uint32_t>(block.size(), region)
                              : Column<std::uint32_t>::repeat(0, block.size());
  }
}

/// For each element of the file, its index in the mesh.
Buffer<std::size_t> indices_by_position(const Mesh& mesh) {
  Buffer<std::size_t> indices(element_count(mesh.blocks));
  std::size_t first = 0;
  for (const Block& block : mesh.blocks) {
    parallel_for(block.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
      for (std::size_t row = begin; row < end; ++row)
        indices[position_of(block.id(row))] = first + row;
    });
    first += block.size();
  }
  return indices;
}

MeshFile read_re2(const io::Input& input, const ReadOptions& options) {
  if (options.nek_order < 2 || options.nek_order > max_degree_2d) {
    input.fail(fmt::format("the order for a .re2 file must be from 2 to {}", max_degree_2d));
  }
  const Re2File file(input);
  MeshFile result{
      .name = input.name(),
      .format = Format::nek_re2,
      .description = fmt::format("Nek re2 v00{}{}", file.version(),
                                 file.order() == std::endian::big ? ", big-endian" : ""),
      .inputs = {input.name()}};
  Mesh& mesh = result.mesh;
  mesh = file.curves() == 0
             ? with_equal_nodes_shared({{straight_block(file, 0, file.elements())}})
             : curved_mesh(file, 0, file.elements(), options.nek_order, result.notes);
  mesh.precision = file.precision();
  group_fluid_and_solid(file, mesh);
  const Buffer<std::size_t> indices = indices_by_position(mesh);
  add_conditions(
      file, [&](std::size_t element) { return indices[element]; }, result);
  return result;
}

}  // namespace

FormatEntry re2_entry() {
  return {"Nek re2", {".re2"}, Re2File::recognises, Format::nek_re2, read_re2};
}

}  // namespace meshcheck::nek
