#include "app/python/arrays.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "formats/gmsh/element_types.hpp"
#include "formats/labelled_mesh.hpp"
#include "formats/vtk/cell_types.hpp"
#include "formats/vtk/read/parsers.hpp"
#include "lib/element/spaces.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::python {
namespace {

using containers::Scalar;

constexpr std::size_t rows_per_task = 1 << 13;

template <class... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> cause, Arguments&&... arguments) {
  throw std::invalid_argument(fmt::format(cause, std::forward<Arguments>(arguments)...));
}

Shape shape_named(const std::string& word) {
  for (int i = 0; i <= static_cast<int>(Shape::pyramid); ++i) {
    if (name(static_cast<Shape>(i)) == word) return static_cast<Shape>(i);
  }
  refuse("the shape {} is none of triangle, quadrilateral, tetrahedron, hexahedron, prism, pyramid",
         io::excerpt(word));
}

Basis basis_named(const std::string& word) {
  if (word == "equispaced") return Basis::equispaced;
  if (word == "lobatto") return Basis::lobatto;
  if (word == "bernstein") return Basis::bernstein;
  refuse("the basis {} is none of equispaced, lobatto, bernstein", io::excerpt(word));
}

/// The format that lists nodes so. The diagnosis names other orders from its point of view.
Format format_listing(const std::string& node_order) {
  if (node_order == "gmsh") return Format::gmsh;
  if (node_order == "vtk") return Format::vtk;
  if (node_order == "lexicographic") return Format::nek_field;
  refuse("the node order {} is none of gmsh, vtk, lexicographic", io::excerpt(node_order));
}

/// How a format lists the nodes of such an element, if it has the element.
std::optional<std::vector<int>> columns_in(Format format, const ElementType& type,
                                           const ReadOptions& options) {
  const bool complete = type.space == Space::complete;
  if (format == Format::gmsh) {
    if (!complete && msh::find_kind(type) == nullptr) return {};
    return canonical_order(type, msh::gmsh_lattice(type.shape, order(type), type.space));
  }
  if (format == Format::vtk) {
    const vtk::Conventions conventions{.mirrored_wedges = options.wedges == WedgeOrder::mirrored};
    for (int number = 0; number < 256; ++number) {  // a type of fixed degree comes first
      const auto code = static_cast<vtk::CellCode>(number);
      if (code == vtk::CellCode::pixel || code == vtk::CellCode::voxel) continue;
      if (vtk::can_be(code, type)) return vtk::point_order(code, type, conventions);
    }
    return {};
  }
  if (!complete) return {};
  std::vector<int> columns(node_lattice(type).size());
  std::iota(columns.begin(), columns.end(), 0);
  return columns;
}

bool is_defined(const ElementType& type) {
  try {
    require_defined(type);
    return true;
  } catch (const std::invalid_argument&) {
    return false;
  }
}

/// The element with as many nodes as a row has. A complete one is preferred.
ListingOrder listing_of(const CellTable& cells, const ReadOptions& options) {
  const Shape shape = shape_named(cells.shape);
  const Format format = format_listing(cells.node_order);
  const Basis basis = basis_named(cells.basis);
  const int limit = dimension(shape) == 3 ? max_degree_3d : max_degree_2d;
  if (cells.order && (*cells.order < 1 || *cells.order > limit)) {
    refuse("the order of a {} must be from 1 to {}, not {}", cells.shape, limit, *cells.order);
  }
  std::string counts;
  for (const Space space :
       {Space::complete, Space::serendipity, Space::collapsed, Space::bubble, Space::side_faces}) {
    if (space != Space::complete && basis != Basis::equispaced) break;
    for (int degree = cells.order.value_or(1); degree <= cells.order.value_or(limit); ++degree) {
      ElementType type = element_type(shape, degree, Basis::equispaced, space);
      if (space != Space::complete && !is_defined(type)) continue;
      std::optional<std::vector<int>> columns = columns_in(format, type, options);
      if (!columns) continue;
      type.basis = basis;
      if (columns->size() == cells.nodes.columns) return {type, std::move(*columns)};
      counts += fmt::format("{}{}", counts.empty() ? "" : " or ", columns->size());
    }
  }
  if (!cells.order || counts.empty()) {
    refuse("no {} in the node order '{}' has {} nodes", cells.shape, cells.node_order,
           cells.nodes.columns);
  }
  refuse("a {} of order {} has {} nodes, but each row has {}", cells.shape, *cells.order, counts,
         cells.nodes.columns);
}

Column<Point> finite_points(const Table& table) {
  if (table.type != Scalar::float64 || table.columns != 3) refuse("a point is three doubles");
  Column<Point> points(table.first, table.rows, table.stride);
  parallel_for(points.size(), rows_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const auto [x, y, z] = points[i];
      if (std::isfinite(x) && std::isfinite(y) && std::isfinite(z)) continue;
      refuse("row {} is ({}, {}, {}), which is not finite", i, x, y, z);
    }
  });
  return points;
}

template <class Index>
void require_points(const Table& table, std::size_t points) {
  parallel_for(table.rows, rows_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      const Column<Index> nodes(table.first + row * table.stride, table.columns, sizeof(Index));
      for (std::size_t i = 0; i < table.columns; ++i) {
        if (static_cast<std::uint64_t>(nodes[i]) < points) continue;
        refuse("row {} lists point {}, but there are {} points, numbered from 0", row, nodes[i],
               points);
      }
    }
  });
}

Connectivity checked_rows(const Table& table, std::vector<int> columns, std::size_t points) {
  switch (table.type) {
    case Scalar::int32: require_points<std::int32_t>(table, points); break;
    case Scalar::uint32: require_points<std::uint32_t>(table, points); break;
    case Scalar::int64: require_points<std::int64_t>(table, points); break;
    case Scalar::uint64: require_points<std::uint64_t>(table, points); break;
    default: refuse("a point's number is an integer of 4 or 8 bytes");
  }
  return {table.first, table.rows, {table.stride, size_of(table.type), 0, std::move(columns)}};
}

/// Adds a region to the mesh for each group that occurs.
Column<std::uint32_t> regions_of(const Table& table, std::size_t elements, Mesh& mesh) {
  if (table.type != Scalar::int32 || table.rows != elements || table.columns != 1) {
    refuse("each element must have one group");
  }
  const Column<int> groups(table.first, table.rows, table.stride);
  std::map<int, std::uint32_t> known;
  Buffer<std::uint32_t> regions(elements);
  for (std::size_t i = 0; i < elements; ++i) {
    const auto [region, added] = known.try_emplace(groups[i], mesh.regions.size());
    if (added) mesh.regions.emplace_back();
    if (added && groups[i] != 0) mesh.regions.back().groups = {groups[i]};
    regions[i] = region->second;
  }
  return regions;
}

MeshFile with_elements(MeshFile file) {
  if (file.mesh.dimension() >= 2) return file;
  throw io::NothingToCheck(file.name, "the mesh has no 2D or 3D elements to check");
}

vtk::Array vtk_array(const io::Input& input, const std::string& name, const Table& table) {
  const std::size_t row = table.columns * size_of(table.type);
  if (table.rows > 1 && table.stride != row) input.fail_at(name, "its rows are not packed");
  return {.name = name,
          .type = table.type,
          .components = table.columns,
          .tuples = table.rows,
          .storage = {.input = input, .dataset = name},
          .values = vtk::Bytes{{table.first, table.rows * row}}};
}

/// The array that has the name of `role` takes it.
vtk::Data vtk_data(const io::Input& input, const std::map<std::string, Table>& tables,
                   std::size_t tuples, const std::string& role) {
  vtk::Data data;
  for (const auto& [name, table] : tables) {
    if (table.rows != tuples) {
      input.fail_at(name, fmt::format("it has {} values, and not {}", table.rows, tuples));
    }
    data.arrays.push_back(vtk_array(input, name, table));
  }
  if (tables.contains(role)) data.roles[role] = role;
  return data;
}

}  // namespace

MeshFile mesh_of(const std::string& name, const BlockArrays& arrays, const ReadOptions& options) {
  MeshFile file{.name = name, .description = "in memory"};
  Mesh& mesh = file.mesh;
  mesh.precision = arrays.precision;
  mesh.group_names = arrays.group_names;
  std::string place = "points";
  try {
    mesh.nodes = finite_points(arrays.points);
    std::uint64_t id = 0;
    for (const CellTable& cells : arrays.cells) {
      place = cells.name;
      auto [type, columns] = listing_of(cells, options);
      Block block{.type = type,
                  .nodes = checked_rows(cells.nodes, std::move(columns), mesh.nodes.size()),
                  .first_id = ElementId{id}};
      if (cells.groups) block.regions = regions_of(*cells.groups, block.size(), mesh);
      id += block.size();
      if (dimension(type.shape) >= mesh.dimension()) file.format = format_listing(cells.node_order);
      mesh.add(std::move(block));
    }
  } catch (const std::invalid_argument& cause) {
    throw FileError(name, place, cause.what());
  }
  return with_elements(std::move(file));
}

MeshFile mesh_of(const std::string& name, const GridArrays& arrays, const ReadOptions& options) {
  const io::Input input = io::Input::from_bytes(name, "");
  const vtk::Piece piece{
      .points = vtk_array(input, "points", arrays.points),
      .cells = {vtk::read_offsets(vtk_array(input, "offsets", arrays.ends)),
                vtk_array(input, "connectivity", arrays.connectivity)},
      .types = vtk_array(input, "types", arrays.types),
      .point_data = vtk_data(input, arrays.point_data, arrays.points.rows, vtk::weights_role),
      .cell_data = vtk_data(input, arrays.cell_data, arrays.ends.rows, vtk::degrees_role)};
  const vtk::Cells& cells = piece.cells;
  if (piece.points.components != 3 || piece.types.size() != cells.size() ||
      cells.begin(cells.size()) > cells.connectivity.size()) {
    input.fail("its points, cell types, offsets and connectivity do not agree in size");
  }
  vtk::Source source;
  source.pieces = {piece};
  vtk::assemble(source, options.wedges);
  return with_elements({.mesh = source.mesh,
                        .name = name,
                        .format = Format::vtk,
                        .description = "in memory",
                        .notes = vtk::notes(source.census, options.wedges),
                        .is_piece = source.census.ghosts > 0});
}

}  // namespace meshcheck::python
