#include "formats/mfem/read/to_mesh.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "formats/io/words.hpp"
#include "lib/element/shape_functions.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::mfem {
namespace {

std::vector<Index> cells_of_shape(const Cells& cells, Shape shape) {
  std::vector<Index> found;
  found.reserve(std::ranges::count(cells.shapes, shape));
  for (Index cell = 0; cell < cells.size(); ++cell) {
    if (cells.shapes[cell] == shape) found.push_back(cell);
  }
  return found;
}

/// A block of some cells, in ascending order, with all but its nodes.
Block describe(const Cells& cells, std::span<const Index> members, const ElementType& type,
               bool with_vertices, RegionTable& region_of) {
  Block block{.type = type, .first_id = ElementId{members.front()}};
  if (members.back() - members.front() + 1 != members.size()) {
    Buffer<ElementId> ids(members.size());
    std::ranges::transform(members, ids.begin(), [](Index cell) { return ElementId{cell}; });
    block.ids = std::move(ids);
  }
  if (const int first = cells.attributes.front();
      std::ranges::count(cells.attributes, first) == std::ssize(cells.attributes)) {
    block.regions = Column<std::uint32_t>::repeat(region_of(first), members.size());
  } else {
    Buffer<std::uint32_t> regions(members.size());
    std::ranges::transform(members, regions.begin(),
                           [&](Index cell) { return region_of(cells.attributes[cell]); });
    block.regions = std::move(regions);
  }
  if (with_vertices) {
    const std::size_t width = corner_count(type.shape);
    Buffer<Index> vertices(members.size() * width);
    Index* out = vertices.data();
    for (const Index cell : members) out = std::ranges::copy(cells[cell], out).out;
    block.vertices = {std::move(vertices), width};
  }
  return block;
}

/// Takes the nodes of boundary elements from the elements that they lie on. An open basis has no
/// nodes there, so new ones are computed.
class BoundaryNodes {
 public:
  BoundaryNodes(const Mesh& mesh, const Topology& topology, const ElementType& type)
      : mesh_(&mesh),
        type_(type),
        rows_(topology.elements.size()),
        shapes_(topology.elements.shapes) {
    for (const Block& block : mesh.blocks) {
      blocks_[geometry_code(block.type.shape)] = &block;
      for (Index row = 0; row < block.size(); ++row) rows_[static_cast<Index>(block.id(row))] = row;
    }
  }

  void prefetch(const Attachment& at) const {
    const Block& block = *blocks_[geometry_code(shapes_[at.element])];
    __builtin_prefetch(block.nodes.address(rows_[at.element]));
  }

  void append(const Attachment& at, std::vector<Index>& nodes, std::vector<Point>& added) {
    const Block& block = *blocks_[geometry_code(shapes_[at.element])];
    const std::size_t row = rows_[at.element];
    const Trace& trace = trace_of(block.type, at);
    for (const int node : trace.nodes) nodes.push_back(block.nodes(row, node));
    for (auto value = trace.values.begin(); value != trace.values.end();) {
      Point sum{};
      for (std::size_t node = 0; node < block.nodes.nodes_per_element(); ++node, ++value) {
        const Point x = mesh_->nodes[block.nodes(row, node)];
        for (int axis = 0; axis < 3; ++axis) sum[axis] += *value * x[axis];
      }
      nodes.push_back(mesh_->nodes.size() + added.size());
      added.push_back(sum);
    }
  }

 private:
  struct Trace {
    std::vector<int> nodes;      // closed basis: the element's node for each of the side's
    std::vector<double> values;  // open basis: [side node][element node]
  };

  const Trace& trace_of(const ElementType& cell, const Attachment& at) {
    const auto [known, is_new] = traces_.try_emplace({cell.shape, at.facet, at.turn});
    Trace& trace = known->second;
    if (!is_new) return trace;
    const Side side = turned(local_facets(cell.shape)[at.facet], at.turn);
    if (is_closed(cell)) {
      const SideFrame frame(cell, side);
      const std::vector<LatticePoint> lattice = node_lattice(cell);
      for (const auto& [i, j, k] : node_lattice(type_)) {
        trace.nodes.push_back(std::ranges::find(lattice, frame.at(i, j)) - lattice.begin());
      }
      return trace;
    }
    const SideFrame unit(element_type(cell.shape, 1), side);
    std::vector<Point> points = reference_nodes(type_);
    for (Point& point : points) {
      const auto [u, v, w] = point;
      for (int axis = 0; axis < 3; ++axis) {
        point[axis] = unit.origin[axis] + u * unit.steps[0][axis] + v * unit.steps[1][axis];
      }
    }
    trace.values = tabulate(cell, points).values;
    return trace;
  }

  const Mesh* mesh_;
  ElementType type_;
  std::vector<Index> rows_;  // of each element in its block
  std::span<const Shape> shapes_;
  std::array<const Block*, shape_count> blocks_{};
  std::map<std::tuple<Shape, int, int>, Trace> traces_;
};

void append_nodes(Mesh& mesh, std::span<const Point> added) {
  if (added.empty()) return;
  Buffer<Point> all(mesh.nodes.size() + added.size());
  for (std::size_t i = 0; i < mesh.nodes.size(); ++i) all[i] = mesh.nodes[i];
  std::ranges::copy(added, all.begin() + mesh.nodes.size());
  mesh.nodes = std::move(all);
}

void add_curved_boundary(Piece& piece, const Collection& collection,
                         std::span<const Attachment> attachments, RegionTable& region_of) {
  const Cells& cells = piece.topology.boundary;
  std::vector<Point> added;
  std::size_t loose = 0;
  for (const Shape shape : cells.distinct_shapes()) {
    std::vector<Index> members = cells_of_shape(cells, shape);
    loose += std::erase_if(members, [&](Index b) { return attachments[b].element == no_index; });
    if (members.empty()) continue;
    ElementType type = collection.type(shape);
    if (!is_closed(type)) type.basis = collection.degree > 2 ? Basis::lobatto : Basis::equispaced;

    BoundaryNodes source(piece.mesh, piece.topology, type);
    std::vector<Index> nodes;
    for (std::size_t i = 0; i < members.size(); ++i) {
      source.prefetch(attachments[members[std::min(i + 8, members.size() - 1)]]);
      source.append(attachments[members[i]], nodes, added);
    }
    Block block = describe(cells, members, type, !collection.continuous, region_of);
    const std::size_t width = nodes.size() / members.size();
    block.nodes = {std::move(nodes), width};
    piece.mesh.boundary.push_back(std::move(block));
  }
  append_nodes(piece.mesh, added);
  if (loose > 0) {
    piece.inventory.emplace_back("boundary elements that are no side of any element");
    piece.notes.push_back(fmt::format(
        "boundary elements that are no side of any element are not counted: {}", loose));
  }
}

void add_blocks(const Topology& topology, const Numbering& numbering, RegionTable& region_of,
                std::vector<Block>& blocks) {
  const Collection& collection = numbering.collection();
  for (const Shape shape : topology.elements.distinct_shapes()) {
    const std::vector<Index> members = cells_of_shape(topology.elements, shape);
    blocks.push_back(describe(topology.elements, members, collection.type(shape),
                              !collection.continuous, region_of));
    blocks.back().nodes = numbering.nodes(shape, members);
  }
}

/// The values of as many nodes as the text seems to hold, which ends with the file or at a word
/// like "mfem_mesh_end". None if they are damaged.
Buffer<double> read_uncounted_values(io::Cursor& cursor, const FunctionHeader& header) try {
  return read_values(cursor, header, io::WordIndex(cursor.rest(), 'm').size() / header.components);
} catch (const FileError&) {
  return {};
}

}  // namespace

std::uint32_t RegionTable::operator()(int attribute) {
  if (!known_.empty() && (*regions_)[last_].groups.front() == attribute) return last_;
  const auto [entry, is_new] = known_.try_emplace(attribute, regions_->size());
  if (is_new) regions_->push_back({.groups = {attribute}});
  return last_ = entry->second;
}

void assemble_straight(Piece& piece, Column<Point> vertices) {
  piece.mesh.nodes = std::move(vertices);
  RegionTable region_of(piece.mesh);
  const Topology& topology = piece.topology;
  add_blocks(topology, Numbering(topology, {}), region_of, piece.mesh.blocks);
  const Topology boundary{topology.dimension - 1, topology.vertex_count, topology.boundary};
  add_blocks(boundary, Numbering(boundary, {}), region_of, piece.mesh.boundary);
}

void assemble_curved(Piece& piece, io::Cursor& cursor) {
  piece.has_nodes = true;
  piece.header = read_nodes_header(cursor, piece.topology.dimension);
  const Collection collection = checked_collection(cursor, piece.header, piece.topology);
  if (collection.degree == 0) cursor.fail("the nodes of a mesh cannot be of order 0");

  // Numbering and attaching keep to a thread or two each, so the others read the values meanwhile.
  io::Cursor ahead = cursor;
  Buffer<double> values;
  std::optional<Numbering> numbering;
  std::vector<Attachment> attachments;
  parallel_for(3, 1, [&](std::size_t task, std::size_t) {
    if (task == 0) values = read_uncounted_values(ahead, piece.header);
    if (task == 1) numbering.emplace(piece.topology, collection);
    if (task == 2) attachments = attach_boundary(piece.topology);
  });
  if (!values.empty() && values.size() == numbering->size() * piece.header.components) {
    cursor = ahead;
  } else {
    values = read_values(cursor, piece.header, numbering->size());
  }
  piece.mesh.nodes = as_points(values, piece.header.components);
  RegionTable region_of(piece.mesh);
  try {
    add_blocks(piece.topology, *numbering, region_of, piece.mesh.blocks);
  } catch (const FaceMismatch& mismatch) {
    cursor.input().fail(mismatch.what());
  }
  add_curved_boundary(piece, collection, attachments, region_of);
}

FunctionHeader read_nodes_header(io::Cursor& cursor, int dimension) {
  FunctionHeader header = read_function_header(cursor);
  if (std::cmp_less(header.components, dimension) || header.components > 3) {
    cursor.fail(
        fmt::format("the nodes of a {}D mesh cannot have VDim {}", dimension, header.components));
  }
  return header;
}

Column<Point> read_coordinates(io::Cursor& cursor, std::size_t count, Piece& piece) {
  piece.header.components = read_within(cursor, piece.topology.dimension, 3, "a space dimension");
  const std::size_t components = piece.header.components;
  cursor.require(count, 2 * components, "vertices");
  Buffer<double> values(count * components);
  cursor.reals(values, "a coordinate");
  return as_points(values, components);
}

std::vector<Index> positions(const Block& block, std::size_t first) {
  std::vector<Index> found(block.size());
  for (std::size_t row = 0; row < found.size(); ++row) {
    found[row] = static_cast<std::size_t>(block.id(row)) - first;
  }
  return found;
}

}  // namespace meshcheck::mfem
