#include "formats/exodus/to_mesh.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/element_ids.hpp"
#include "formats/exodus/side_sets.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/mesh/subset.hpp"

namespace meshcheck::exodus {
namespace {

/// The mesh and the inventory of one piece.
MeshFile convert_piece(const Tables& tables, const Ids& ids, const Groups& groups) {
  MeshFile file{.inventory = tables.inventory};
  Mesh& mesh = file.mesh;
  if (tables.nodes > 0) mesh.nodes = StoredArray::points(tables.axes);
  mesh.precision = precision_of(tables);
  for (const ElementBlock& block : tables.blocks) {
    const std::uint32_t region = add_region(mesh, dimension(block.shape()), {&groups.of(block), 1});
    mesh.add(to_block(tables, block, ids, region, 0, block.nodes.rows()));
  }
  add_boundary_faces(mesh, marked_sides(tables, groups, ids.first_side, mesh.dimension(), file));
  return file;
}

/// Makes one node of those that have the same id in several pieces. It does nothing, and returns
/// false, if two of them lie apart: then the ids are each piece's own.
bool merge_shared_nodes(std::span<const Tables> pieces, Mesh& mesh) {
  std::vector<Column<std::uint64_t>> ids;
  for (const Tables& piece : pieces) {
    if (piece.nodes == 0) continue;
    ids.push_back(viewed_as<std::uint64_t>(mapped_ids(piece.node_ids, piece.nodes)));
  }
  const msh::NodeTags distinct(ids);
  Buffer<std::uint32_t> merged(mesh.nodes.size());
  Buffer<Point> points(distinct.size());
  std::vector<bool> placed(distinct.size());
  std::size_t node = 0;
  for (const Column<std::uint64_t>& list : ids) {
    for (std::size_t i = 0; i < list.size(); ++i, ++node) {
      const std::size_t index = merged[node] = distinct.find(list[i]);
      if (placed[index] && points[index] != mesh.nodes[node]) return false;
      placed[index] = true;
      points[index] = mesh.nodes[node];
    }
  }
  mesh.nodes = std::move(points);
  for (auto* blocks : {&mesh.blocks, &mesh.boundary}) {
    for (Block& block : *blocks) {
      block.nodes = make_connectivity(
          block.size(), block.nodes.nodes_per_element(),
          [&](std::size_t row, std::size_t k) { return merged[block.nodes(row, k)]; });
    }
  }
  return true;
}

}  // namespace

bool has_shells(std::span<const Tables> pieces) {
  bool shells = false;
  for (const Tables& piece : pieces) {
    for (const ElementBlock& block : piece.blocks) {
      if (block.shape() == Shape::quadrilateral && !block.kind.shell) return false;
      shells |= block.kind.shell && piece.axes.size() == 3;
    }
  }
  return shells;
}

MeshFile describe(std::span<const Tables> pieces) {
  MeshFile file{.format = Format::exodus, .description = pieces.front().description};
  for (const Tables& piece : pieces) file.inputs.push_back(piece.input.name());
  return file;
}

double precision_of(const Tables& tables) {
  double precision = 0;
  for (const StoredArray& axis : tables.axes) precision = std::max(precision, axis.precision());
  return precision;
}

void note_displacements(const Tables& tables, std::vector<std::string>& notes) {
  if (!tables.has_displacements) return;
  notes.emplace_back("the mesh is checked undeformed: the file's displacements are not added");
}

Block to_block(const Tables& tables, const ElementBlock& block, const Ids& ids,
               std::uint32_t region, std::size_t first, std::size_t rows) {
  const std::size_t position = block.first + first;
  return {
      .type = block.kind.order.type,
      .nodes =
          block.nodes.slice(first, rows).connectivity(block.kind.order.columns, 1, tables.nodes),
      .ids = ids.elements.empty() ? ids.elements : ids.elements.slice(position, rows),
      .first_id = ElementId{ids.first_element + position},
      .regions = Column<std::uint32_t>::repeat(region, rows)};
}

MeshFile to_mesh(std::span<const Tables> pieces) {
  MeshFile file = describe(pieces);
  const std::vector<Ids> ids = number_elements(pieces, file.notes);
  const Groups groups(pieces);
  std::vector<MeshFile> parts(pieces.size());
  parallel_for(pieces.size(), 1, [&](std::size_t k, std::size_t) {
    parts[k] = convert_piece(pieces[k], ids[k], groups);
  });
  std::vector<Mesh> meshes;
  for (MeshFile& part : parts) {
    meshes.push_back(std::move(part.mesh));
    for (const std::string& item : part.inventory) declare(file.inventory, item);
  }
  file.mesh = join(meshes);
  file.mesh.shells = has_shells(pieces);
  if (pieces.size() > 1) {
    meshes.clear();
    file.mesh.pieced = !merge_shared_nodes(pieces, file.mesh);
    file.description += fmt::format(", in {} pieces", pieces.size());
    declare(file.inventory, item::partitions);
  }
  note_displacements(pieces.front(), file.notes);
  return file;
}

}  // namespace meshcheck::exodus
