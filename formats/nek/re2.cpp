// From a .re2 file to a mesh.
#include <fmt/core.h>

#include <algorithm>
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

Mesh straight_mesh(const Re2File& file) {
  const UnnumberedBlock all{
      {.type = element_type(file.shape(), 1), .first_id = ElementId{1}},
      file.elements(),
      [&](std::size_t row, std::span<Point> nodes) { file.corners(row, nodes); }};
  return with_equal_nodes_shared({&all, 1});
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

/// The types that a file's elements may have, in the order of the mesh's blocks.
struct Typing {
  std::vector<ElementType> types{};
  Column<std::uint8_t> of_elements{};  ///< indices into `types`
};

Typing find_types(const Re2File& file, const CurvedSides& sides) {
  std::map<ElementType, std::vector<CurvedSides::Kind>> by_type;
  for (CurvedSides::Kind kind = 0; kind < CurvedSides::kinds; ++kind)
    by_type[sides.type(kind)].push_back(kind);
  Typing typing;
  std::array<std::uint8_t, CurvedSides::kinds> of_kinds{};
  for (const auto& [type, kinds] : by_type) {
    for (const CurvedSides::Kind kind : kinds)
      of_kinds[kind] = static_cast<std::uint8_t>(typing.types.size());
    typing.types.push_back(type);
  }
  typing.of_elements = make_column<std::uint8_t>(
      file.elements(), [&](std::size_t element) { return of_kinds[sides.kind(element)]; });
  return typing;
}

/// Refuses an order that is too high for the elements that take it, and else notes it.
void report_order(const Re2File& file, const Typing& typing, int solver_order,
                  std::vector<std::string>& notes) {
  std::vector<std::size_t> counts(typing.types.size());
  for (std::size_t i = 0; i < file.elements(); ++i) ++counts[typing.of_elements[i]];
  std::size_t interpolated = 0;
  for (std::size_t t = 0; t < counts.size(); ++t) {
    if (typing.types[t].basis == Basis::lobatto) interpolated += counts[t];
    if (counts[t] > 0 && file.dimension() == 3 && order(typing.types[t]) > max_degree_3d) {
      file.input().fail(
          fmt::format("hexahedra with arcs or spheres can be checked up to "
                      "--nek-order {}, not {}",
                      max_degree_3d, solver_order));
    }
  }
  if (interpolated > 0) {
    notes.push_back(fmt::format(
        "the file does not state the solver's order: elements with arcs or spheres ({}) are "
        "built at order {}, which is lx1 = {}; --nek-order N takes another",
        interpolated, solver_order, solver_order + 1));
  }
}

/// The elements at position(0), position(1) and so on, by type.
template <class Position>
std::vector<UnnumberedBlock> blocks_by_type(const Re2File& file, const CurvedSides& sides,
                                            const Typing& typing, std::size_t count,
                                            const Position& position) {
  std::vector<std::vector<ElementId>> ids(typing.types.size());
  for (std::size_t i = 0; i < count; ++i)
    ids[typing.of_elements[position(i)]].push_back(ElementId{position(i) + 1});
  std::vector<UnnumberedBlock> blocks;
  for (std::size_t t = 0; t < ids.size(); ++t) {
    if (!ids[t].empty())
      blocks.push_back(listed_block(file, sides, typing.types[t], std::move(ids[t])));
  }
  return blocks;
}

Mesh curved_mesh(const Re2File& file, int solver_order, std::vector<std::string>& notes) {
  const CurvedSides sides(file, solver_order);
  const Typing typing = find_types(file, sides);
  report_order(file, typing, solver_order, notes);
  return with_equal_nodes_shared(
      blocks_by_type(file, sides, typing, file.elements(), std::identity{}));
}

/// The mesh of a portion and of the elements `also`. `chosen` receives which those are.
Mesh chosen_mesh(const Re2File& file, Portion portion, std::vector<std::size_t> also,
                 int solver_order, std::vector<ChosenElement>& chosen,
                 std::vector<std::string>& notes) {
  const CurvedSides sides(file, solver_order);
  const Typing typing = find_types(file, sides);
  report_order(file, typing, solver_order, notes);
  chosen = choose_elements(typing.of_elements, portion, std::move(also));
  std::vector<UnnumberedBlock> blocks = blocks_by_type(
      file, sides, typing, chosen.size(), [&](std::size_t i) { return chosen[i].position; });
  const io::Sweep sweep(&file.input(), chosen.size());
  for (UnnumberedBlock& block : blocks) {
    block.points = [&sweep, points = block.points](std::size_t row, std::span<Point> nodes) {
      points(row, nodes);
      sweep.at(row);
    };
  }
  return with_equal_nodes_shared(blocks);
}

/// Nodes are in the order of their first use. Each gets the number of that use in the whole mesh,
/// in which the elements have these indices.
Runs first_uses(const Mesh& mesh, std::span<const std::size_t> indices) {
  constexpr std::uint64_t most_nodes = 1 << 16;  // in an element
  static_assert((max_degree_2d + 1) * (max_degree_2d + 1) <= most_nodes);
  Runs numbers;
  std::size_t element = 0;
  std::size_t next = 0;
  for (const Block& block : mesh.blocks) {
    for (std::size_t row = 0; row < block.size(); ++row, ++element) {
      const std::uint64_t first = most_nodes * indices[element];
      for (std::size_t k = 0; k < block.nodes.nodes_per_element(); ++k) {
        if (block.nodes(row, k) != next) continue;
        numbers.add({first + k, first + k});
        ++next;
      }
    }
  }
  return numbers;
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

void check_order(const io::Input& input, const ReadOptions& options) {
  if (options.nek_order < 2 || options.nek_order > max_degree_2d) {
    input.fail(fmt::format("the order for a .re2 file must be from 2 to {}", max_degree_2d));
  }
}

MeshFile describe_re2(const Re2File& file) {
  return {.name = file.input().name(),
          .format = Format::nek_re2,
          .description = fmt::format("Nek re2 v00{}{}", file.version(),
                                     file.order() == std::endian::big ? ", big-endian" : ""),
          .inputs = {file.input().name()}};
}

MeshFile read_re2(const io::Input& input, const ReadOptions& options) {
  check_order(input, options);
  const Re2File file(input);
  MeshFile result = describe_re2(file);
  Mesh& mesh = result.mesh;
  mesh =
      file.curves() == 0 ? straight_mesh(file) : curved_mesh(file, options.nek_order, result.notes);
  mesh.precision = file.precision();
  group_fluid_and_solid(file, mesh);
  const Buffer<std::size_t> indices = indices_by_position(mesh);
  add_conditions(
      file, [&](std::size_t element) { return indices[element]; }, result);
  return result;
}

}  // namespace

std::optional<MeshShare> read_re2_range(const io::Input& input, const RangeRequest& request) {
  const Portion portion = request.portion;
  const ReadOptions& options = request.options;
  check_order(input, options);
  Re2File file(input);
  file.be_frugal();
  MeshFile result = describe_re2(file);
  std::vector<ChosenElement> chosen;
  result.mesh = chosen_mesh(
      file, portion,
      portion.has_boundary() ? elements_with_conditions(file) : std::vector<std::size_t>(),
      options.nek_order, chosen, result.notes);
  result.mesh.precision = file.precision();
  group_fluid_and_solid(file, result.mesh);

  std::vector<std::size_t> indices(chosen.size());
  std::ranges::transform(chosen, indices.begin(), &ChosenElement::index);
  std::ranges::sort(indices);
  const auto index_of = [&](std::size_t position) -> std::size_t {
    const auto element = std::ranges::lower_bound(chosen, position, {}, &ChosenElement::position);
    return std::ranges::lower_bound(indices, element->index) - indices.begin();
  };
  if (portion.has_boundary()) add_conditions(file, index_of, result);
  Runs numbers = first_uses(result.mesh, indices);
  return share_of_last(std::move(result), portion.size(file.elements()), std::move(numbers),
                       NodeIdentity::place);
}

FormatEntry re2_entry() {
  return {.name = "Nek re2",
          .extensions = {".re2"},
          .recognises = Re2File::recognises,
          .format = Format::nek_re2,
          .read = read_re2,
          .ranges = {read_re2_range}};
}

}  // namespace meshcheck::nek
