// The quadratic elements that have a node in the middle of each triangular face.
#pragma once

#include "meshcheck/element.hpp"

namespace meshcheck {

/// The tetrahedron of 14 nodes: that of Space::bubble, without the bubble in its middle.
inline constexpr ElementType face_bubble_tetrahedron{
    Shape::tetrahedron, {2, 2, 2}, Basis::equispaced, Space::side_faces};

/// Such a type's node_lattice() counts in steps of 1 / bubble_lattice.
[[nodiscard]] constexpr bool has_face_bubbles(const ElementType& type) {
  return type.space == Space::bubble ||
         (type.space == Space::side_faces && type.shape == Shape::tetrahedron);
}

}  // namespace meshcheck
