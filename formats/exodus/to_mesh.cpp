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
  for (const StoredArray& axis : tables.axes) {
    mesh.precision = std::max(mesh.precision, axis.precision());
  }
  for (const ElementBlock& block : tables.blocks) {
    const std::size_t rows = block.nodes.rows();
    const std::uint32_t region = add_region(mesh, dimension(block.shape()), {&groups.of(block), 1});
    mesh.add({.type = block.kind.order.type,
              .nodes = block.nodes.connectivity(block.kind.order.columns, 1, tables.nodes),
              .ids = ids.elements.empty() ? ids.elements : ids.elements.slice(block.first, rows),
              .first_id = ElementId{ids.first_element + block.first},
              .regions = Column<std::uint32_t>::repeat(region, rows)});
  }
  add_side_sets(tables, groups, ids.first_side, file);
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

/// A QUAD is a plane element wherever it lies, and a TRI is whatever its neighbours are.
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

}  // namespace

MeshFile to_mesh(std::span<const Tables> pieces) {
  MeshFile file{.format = Format::exodus, .description = pieces.front().description};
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
  for (const Tables& piece : pieces) file.inputs.push_back(piece.input.name());
  file.mesh = join(meshes);
  file.mesh.shells = has_shells(pieces);
  if (pieces.size() > 1) {
    meshes.clear();
    file.mesh.pieced = !merge_shared_nodes(pieces, file.mesh);
    file.description += fmt::format(", in {} pieces", pieces.size());
    declare(file.inventory, item::partitions);
  }
  if (pieces.front().has_displacements) {
    file.notes.emplace_back(
        "the mesh is checked undeformed: the file's displacements are not added");
  }
  return file;
}

}  // namespace meshcheck::exodus
