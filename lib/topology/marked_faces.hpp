// Boundary elements and periodic pairs, for a file that marks the faces of its elements.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "lib/topology/boundary.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// The position in faces(shape) of the face with these corners, a digit for each, in any order.
[[nodiscard]] int side_with(Shape shape, std::string_view corners);

struct MarkedFace {
  Face face;
  ElementId id;
  std::uint32_t region;
};

/// Adds a boundary element on the nodes of each face. Its element must have nodes on its sides.
void add_boundary_faces(Mesh& mesh, std::span<const MarkedFace> marked);

/// Pairs the corners of faces that are a period apart, each with the one that a translation brings
/// nearest. Faces that are alike but turned get no map. The others share at most `most_maps`
/// translations, so those that fit none of them show as mismatched, as does a triangle that is
/// paired with a quadrilateral.
void link_periodic_faces(Mesh& mesh, std::span<const std::array<Face, 2>> pairs,
                         std::size_t most_maps);

struct PeriodicFaces {
  Face first;
  Face second;
  /// A corner of each element that meets the other, where the file says so. The faces then run
  /// round from these in opposite directions.
  std::optional<std::array<int, 2>> meeting{};
};

/// The same for all the nodes of faces of one type, so that their curves are compared too.
void link_periodic_nodes(Mesh& mesh, std::span<const PeriodicFaces> pairs, std::size_t most_maps);

}  // namespace meshcheck
