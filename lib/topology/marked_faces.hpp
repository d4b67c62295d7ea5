// Boundary elements and periodic pairs, for a file that marks the faces of its elements.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lib/topology/boundary.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck {

struct MarkedFace {
  Face face;
  ElementId id;
  std::uint32_t region;
};

/// Adds a boundary element on the nodes of each face. Its element must have nodes on its sides.
void add_boundary_faces(Mesh& mesh, std::span<const MarkedFace> marked);

/// Pairs the corners of faces that are a period apart, each with the one that a translation brings
/// nearest. Faces that are alike but turned get no map. The others share at most `most_maps`
/// translations, so those that fit none of them show as mismatched.
void link_periodic_faces(Mesh& mesh, std::span<const std::array<Face, 2>> pairs,
                         std::size_t most_maps);

}  // namespace meshcheck
