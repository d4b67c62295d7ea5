// The elements that Nektar++ builds from their vertices, curved edges and curved faces.
#pragma once

#include <cstdint>
#include <span>

#include "formats/nektar/curves.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck::nektar {

struct BuiltMesh {
  Mesh mesh{};                      ///< its first nodes are the vertices
  Column<std::uint32_t> sources{};  ///< for each element, its index in the geometry
};

/// The solver gives an element no functions but those of its vertices and curves. Here it becomes
/// the equispaced element of the least order that holds those. `regions` is by index in the
/// geometry.
[[nodiscard]] BuiltMesh build_elements(const Geometry& geometry, const Curves& curves,
                                       std::span<const std::uint32_t> chosen,
                                       std::span<const std::uint32_t> regions);

}  // namespace meshcheck::nektar
