#include "formats/mfem/dof_numbering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "lib/support/parallel.hpp"

namespace meshcheck::mfem {

FaceMismatch::FaceMismatch(std::size_t element)
    : std::runtime_error(fmt::format(
          "element {} shares three vertices of a face with an earlier element, but not the face",
          element)) {}

/// For each part of an element, the canonical node that each of its values goes to.
struct Numbering::Pattern {
  using Nodes = std::vector<int>;
  struct OfSide {
    Side side;
    std::size_t each = 0;  // its nodes
    Nodes by_turn{};       // [turn][each]

    [[nodiscard]] std::span<const int> nodes(int turn) const {
      return {&by_turn[turn * each], each};
    }
  };

  Pattern(const Collection& collection, Shape shape)
      : type(collection.type(shape)), lattice(node_lattice(type)) {
    if (!collection.continuous) {
      own.resize(lattice.size());
      std::iota(own.begin(), own.end(), 0);
      return;
    }
    vertices = corner_nodes(type);
    if (collection.degree == 1) return;
    for (const Side& side : local_edges(shape)) edges.push_back(of_side(side));
    for (const Side& side : local_faces(shape)) faces.push_back(of_side(side));
    if (std::ranges::all_of(faces, [](const OfSide& face) { return face.each == 0; }))
      faces.clear();
    if (collection.degree == 2) {
      for (const OfSide& edge : std::exchange(edges, {})) middles.push_back(edge.by_turn[0]);
    }
    own = locate(inner_points(type));
    if (collection.name == "Cubic" && shape == Shape::hexahedron) {  // it circles each layer
      std::swap(own[2], own[3]);
      std::swap(own[6], own[7]);
    }
  }

  [[nodiscard]] Nodes locate(const std::vector<LatticePoint>& points) const {
    const auto rank = [](const LatticePoint& at) { return LatticePoint{at[2], at[1], at[0]}; };
    Nodes found;
    for (const LatticePoint& point : points) {
      const auto at = std::ranges::lower_bound(lattice, rank(point), {}, rank);
      found.push_back(static_cast<int>(at - lattice.begin()));
    }
    return found;
  }

  [[nodiscard]] OfSide of_side(const Side& side) const {
    OfSide result{side, inner_points(type, side).size()};
    for (int turn = 0; turn < 2 * side.size; ++turn) {
      for (const int node : locate(inner_points(type, turned(side, turn))))
        result.by_turn.push_back(node);
    }
    return result;
  }

  ElementType type;
  std::vector<LatticePoint> lattice;
  Nodes vertices;
  Nodes middles;  // at order 2, where an edge has no direction, in place of `edges`
  std::vector<OfSide> edges;
  std::vector<OfSide> faces;
  Nodes own;
};

namespace {

inline void count_from(Index first, std::span<const int> nodes, Index* row) {
  if (nodes.size() == 1) {  // as all parts of order 2 have
    row[nodes[0]] = first;
    return;
  }
  for (const int node : nodes) row[node] = first++;
}

}  // namespace

Numbering::Numbering(const Topology& topology, const Collection& collection)
    : topology_(&topology), collection_(collection) {
  const Cells& elements = topology.elements;
  const std::size_t p = collection.degree;
  std::array<std::size_t, shape_count> own{};
  bool face_nodes = false;
  for (const Shape shape : elements.distinct_shapes()) {
    const ElementType type = collection.type(shape);
    own[geometry_code(shape)] =
        (collection.continuous ? inner_points(type) : node_lattice(type)).size();
    face_nodes |= topology.dimension == 3 && (p > 2 || shape != Shape::tetrahedron);
  }

  std::size_t next = collection.continuous ? topology.vertex_count : 0;
  if (collection.continuous && p > 1) {
    std::size_t on_faces = 0;
    parallel_for(2, 1, [&](std::size_t task, std::size_t) {
      if (task == 0) edges_ = number_edges(topology);
      if (task == 0 || !face_nodes) return;
      faces_ = number_faces(topology);
      face_starts_ = Buffer<Index>(faces_.count);
      for (std::size_t face = 0; face < faces_.count; ++face) {
        face_starts_[face] = on_faces;
        on_faces += faces_.cycles[face][3] == no_index ? (p - 1) * (p - 2) / 2 : (p - 1) * (p - 1);
      }
    });
    first_on_faces_ = next + edges_.count * (p - 1);
    next = first_on_faces_ + on_faces;
  }
  element_starts_.reserve(elements.size() + 1);
  for (const Shape shape : elements.shapes) {
    element_starts_.push_back(next);
    next += own[geometry_code(shape)];
  }
  element_starts_.push_back(next);
}

void Numbering::fill_sides(const Pattern& pattern, Index element, Index* row) const {
  const std::span<const Index> vertices = topology_->elements[element];
  for (std::size_t i = 0; i < vertices.size(); ++i) row[pattern.vertices[i]] = vertices[i];

  const std::size_t first_on_edges = topology_->vertex_count;
  for (std::size_t i = 0; i < pattern.middles.size(); ++i)
    row[pattern.middles[i]] = first_on_edges + edges_(element, i);
  for (std::size_t i = 0; i < pattern.edges.size(); ++i) {
    const Pattern::OfSide& edge = pattern.edges[i];
    const bool descends = vertices[edge.side.corners[0]] >= vertices[edge.side.corners[1]];
    count_from(first_on_edges + edges_(element, i) * edge.each,
               edge.nodes(descends ? edge_backwards : 0), row);
  }
  for (std::size_t i = 0; i < pattern.faces.size(); ++i) {
    const Pattern::OfSide& face = pattern.faces[i];
    if (face.each == 0) continue;
    const Index own = faces_(element, i);
    const int turn = find_turn(cycle(vertices, face.side), face.side.size, faces_.cycles[own]);
    if (turn < 0) throw FaceMismatch(element);
    count_from(first_on_faces_ + face_starts_[own], face.nodes(turn), row);
  }
}

Connectivity Numbering::nodes(Shape shape, std::span<const Index> elements) const {
  const Pattern pattern(collection_, shape);
  const std::size_t width = pattern.lattice.size();
  Buffer<Index> rows(elements.size() * width);
  parallel_for(elements.size(), 65536 / width + 1, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      Index* row = rows.data() + i * width;
      if (collection_.continuous) fill_sides(pattern, elements[i], row);
      count_from(element_starts_[elements[i]], pattern.own, row);
    }
  });
  return {std::move(rows), width};
}

}  // namespace meshcheck::mfem
