// The side from which a 2D mesh is seen.
#pragma once

#include <array>
#include <string_view>

#include "lib/support/bounding_box.hpp"
#include "meshcheck/certify.hpp"

namespace meshcheck {

/// Around the nodes that mesh.blocks use.
[[nodiscard]] BoundingBox bounding_box(const Mesh& mesh);

/// plus_z if every z is within 1e-6 of the extent from one value, else own_normal.
[[nodiscard]] Facing facing_for(const BoundingBox& box);
[[nodiscard]] Facing facing_for(const Mesh& mesh);

/// The sum of the vector areas of the polygons on the elements' corners.
[[nodiscard]] Point corner_area(const Mesh& mesh);

/// For plus_x and plus_y, that side or its opposite, whichever `area` points to. Any other as it
/// is.
[[nodiscard]] Facing side_facing(Facing axis, const Point& area);

/// Like "+z", or "own-normal".
[[nodiscard]] std::string_view name(Facing facing);

/// The coordinates that run to the right and upwards, seen from a side.
[[nodiscard]] std::array<int, 2> picture_axes(Facing facing);

/// Whether it looks along x or y.
[[nodiscard]] constexpr bool is_sideways(Facing facing) { return facing > Facing::own_normal; }

/// Whether it looks along an axis, and the mesh has more than noise along that.
[[nodiscard]] bool has_depth(const Mesh& mesh, Facing facing);

/// The mesh as seen along an axis, laid in the plane z = 0 with that side up. This only permutes
/// and drops coordinates, so it is exact. With `automatic` or `own_normal`, the mesh itself.
[[nodiscard]] Mesh projected(Mesh mesh, Facing facing);

/// The nodes of a projected mesh back in space, each with the coordinate that it has in `original`
/// along the line of sight.
[[nodiscard]] Column<Point> unprojected(const Column<Point>& nodes, const Column<Point>& original,
                                        Facing facing);

}  // namespace meshcheck
