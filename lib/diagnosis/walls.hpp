// Names the boundaries that elements lie along.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "lib/element/sides.hpp"
#include "lib/topology/corner_places.hpp"

namespace meshcheck {

/// Whether any piece of the mesh has boundary elements, without which no wall is known.
[[nodiscard]] bool has_walls(const Mesh& mesh, const FacePool& pool);

/// Whether a node of an element's edge or face is off its line or plane. `nodes` are the side's.
[[nodiscard]] bool is_curved(const Mesh& mesh, ElementPlace element, const Side& side,
                             std::span<const int> nodes);

/// For each of some elements of a mesh of that dimension, the names of the boundary groups that
/// have all corners of one of its curved faces. Failing that it is a curved edge, and failing that
/// any face, so the flat sides of an extruded mesh do not hide the wall that did the damage.
/// A piece of a mesh may have only boundary elements, and those count for the other pieces.
[[nodiscard]] std::vector<std::vector<std::string>> name_walls(
    const Mesh& mesh, int dimension, std::span<const std::size_t> elements, const FacePool& pool);

}  // namespace meshcheck
