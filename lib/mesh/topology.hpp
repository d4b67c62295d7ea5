// How the corners, edges and faces of elements fit together.
#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <span>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// A corner, edge or face of a reference cell.
struct Side {
  Shape shape;
  std::vector<int> corners;  ///< the cell's corners, in the order of corners(shape)
};

/// A segment is its own edge.
[[nodiscard]] std::span<const Side> edges(Shape shape);

/// The sides of one dimension less than the shape. Those of a 3D shape turn anticlockwise seen
/// from outside; those of a 2D shape run anticlockwise around it.
[[nodiscard]] std::span<const Side> faces(Shape shape);

/// The canonical nodes on a side, its rim included, ascending. With a basis that has no nodes at
/// the ends of [0,1], or a spline, these are the nodes nearest to the side.
[[nodiscard]] std::vector<int> nodes_on(const ElementType& type, const Side& side);

/// The point of the cell at reference point `on_side` of one of its sides.
[[nodiscard]] Point from_side(Shape shape, const Side& side, const Point& on_side);

/// Node i of the mirrored element is node mirror_nodes(type)[i] of the element. It keeps its type
/// and its place, and det J changes sign. The mirror swaps u and v if they have one degree, and
/// otherwise takes u to 1 - u.
[[nodiscard]] std::vector<int> mirror_nodes(const ElementType& type);

/// The block with the given rows mirrored: their nodes, vertices and knots.
[[nodiscard]] Block mirrored(const Block& block, std::span<const std::size_t> rows);

/// [element][corner]: numbers that are equal where elements meet. They are Block::vertices where
/// given, and otherwise the corner nodes. Copies nothing.
[[nodiscard]] Connectivity vertices(const Block& block);

struct Face {
  std::size_t element;  ///< see ElementIndexer
  int side;             ///< a position in faces(shape)

  friend auto operator<=>(const Face&, const Face&) = default;
};

/// The faces that no other has the same vertices as, ascending. Both sides of a non-conforming
/// interface are among them. A face that has collapsed to an edge or a point is not.
[[nodiscard]] std::vector<Face> outer_faces(std::span<const Block> blocks);

struct FaceMatching {
  std::vector<Face> outer;  ///< as from outer_faces()
  /// Faces with the same vertices, the lesser first, ascending by the second. Where more than two
  /// meet, the least is paired with each of the others.
  std::vector<std::array<Face, 2>> interfaces;
};

[[nodiscard]] FaceMatching match_faces(std::span<const Block> blocks);

}  // namespace meshcheck
