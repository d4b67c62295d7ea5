// An element's map at one point, in plain double precision. No proof rests on this.
#pragma once

#include <array>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// Weights apply to control points only.
[[nodiscard]] bool is_rational(const Mesh& mesh, const Block& block);

/// The 2 p knots of a spline element along one axis.
[[nodiscard]] std::vector<double> span_knots(const Block& block, std::size_t row, int axis);

/// Where a reference point of an element lies. Works for every block, rational and spline too.
[[nodiscard]] Point position(const Mesh& mesh, ElementPlace element, const Point& reference);

/// The columns x_u, x_v, x_w of the Jacobian there; zero past the element's dimension.
[[nodiscard]] std::array<Point, 3> jacobian(const Mesh& mesh, ElementPlace element,
                                            const Point& reference);

}  // namespace meshcheck
