// Finds the elements that fold between two curved boundary faces.
#pragma once

#include <cstddef>
#include <span>

#include "lib/topology/corner_places.hpp"

namespace meshcheck {

/// As Evidence::wedged, among the given elements of a mesh of that dimension. A piece of one may
/// have only boundary elements.
[[nodiscard]] std::size_t count_wedged(const Mesh& mesh, int dimension,
                                       std::span<const std::size_t> elements, const FacePool& pool);

}  // namespace meshcheck
