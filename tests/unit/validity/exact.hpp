// det J in exact rational arithmetic. It shares nothing with the library but the node order.
#pragma once

#include <gmpxx.h>

#include <array>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck::test {

using Rational = mpq_class;

/// Of a mesh's first element, at a point of its reference cell; a 2D one is seen from +z. Its type
/// is complete, and equispaced or else a Bernstein quadrilateral or hexahedron, perhaps rational.
[[nodiscard]] Rational exact_determinant(const Mesh& mesh, const Point& at);

}  // namespace meshcheck::test
