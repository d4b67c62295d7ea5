// Boxes on the triangle, on equispaced control nodes, as the paper sketches them.
#pragma once

#include <array>
#include <vector>

#include "lib/basis/matrix.hpp"
#include "meshcheck/element.hpp"

namespace meshcheck {

/// Function i is the Lagrange function of the i-th node of an equispaced triangle, in canonical
/// order. It is proved to lie between the functions that are linear on each cell and take the
/// values lower(i, j) and upper(i, j) at control node j.
struct TriangleBoxes {
  int divisions = 0;                      ///< cells along an edge
  std::vector<LatticePoint> nodes;        ///< control node j is exactly nodes[j] / divisions
  std::vector<std::array<int, 3>> cells;  ///< their control nodes, ascending
  Matrix<double> lower;                   ///< [function][control node]
  Matrix<double> upper;                   ///< [function][control node]
  double error = 0;                       ///< box_error()'s measure, from samples
};

/// Proved boxes for n >= 2 nodes and m >= 2 control nodes along each edge, rounded as
/// generate_boxes() rounds them.
[[nodiscard]] TriangleBoxes generate_triangle_boxes(int n, int m);

}  // namespace meshcheck
