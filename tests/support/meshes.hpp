// Small meshes for unit tests. Link meshcheck_test_support.
#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "meshcheck/mesh.hpp"

namespace meshcheck::test {

using Map = std::function<Point(const Point&)>;

inline constexpr std::array checked_shapes{Shape::triangle,    Shape::quadrilateral,
                                           Shape::tetrahedron, Shape::hexahedron,
                                           Shape::prism,       Shape::pyramid};

[[nodiscard]] inline Point identity(const Point& at) { return at; }

/// A smooth map that bends the unit square or cube and keeps z = 0. It is valid for amplitudes up
/// to 0.1.
[[nodiscard]] Map wavy(double amplitude = 0.05);

/// One element with each node at the image of its reference place. Control points are placed
/// likewise, so they reproduce only affine maps.
[[nodiscard]] Mesh one_element(const ElementType& type, const Map& map = identity);

/// The image of the unit square or cube, cut into `cells` boxes along each axis. A box is 2
/// triangles or prisms, or 6 tetrahedra or pyramids. Neighbours share nodes, and det J is positive
/// before the map. There is one block and no boundary.
[[nodiscard]] Mesh grid(const ElementType& type, int cells, const Map& map = identity);

/// The mesh with every node moved by up to `amplitude` along each axis of its dimension.
[[nodiscard]] Mesh jiggled(Mesh mesh, double amplitude, std::uint32_t seed);

/// The mesh with one node somewhere else.
[[nodiscard]] Mesh with_node_at(Mesh mesh, std::size_t node, const Point& place);

/// A scalar field on the mesh's own nodes.
[[nodiscard]] Field nodal_field(const Mesh& mesh, const std::function<double(const Point&)>& value);

}  // namespace meshcheck::test
