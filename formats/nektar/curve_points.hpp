// Where the points of a curved edge or triangle lie in its reference cell.
#pragma once

#include <cstdint>
#include <vector>

#include "meshcheck/element.hpp"

namespace meshcheck::nektar {

/// By Nektar++'s numbers.
enum class PointsType : std::uint8_t {
  lobatto = 4,
  evenly_spaced = 17,
  triangle_electrostatic = 22,
  triangle_fekete = 23,
  triangle_evenly_spaced = 24
};

/// The greatest degree of the electrostatic and Fekete points.
inline constexpr int max_tabulated_degree = 12;

/// In the file's order: along a segment; or the corners of a triangle, its edges, and then its
/// interior in rows.
[[nodiscard]] std::vector<Point> curve_points(PointsType type, int degree);

}  // namespace meshcheck::nektar
