// Nektar++'s reference elements and their modified basis. Each function belongs to a vertex, an
// edge or a face, and vanishes on the sides that do not hold it.
#pragma once

#include <span>
#include <vector>

#include "meshcheck/element.hpp"

namespace meshcheck::nektar {

/// A vertex, edge or face, by its vertices. Its first axis runs from the first to the second, and
/// its second from the first to the last, into which a triangle collapses.
using Part = std::vector<int>;

struct Cell {
  std::vector<int> corners;  ///< for each of Nektar++'s vertices, its place in corners(shape)
  std::vector<Part> edges;
  std::vector<Part> faces;  ///< as a solid lists them; a 2D element is its own face
};

[[nodiscard]] const Cell& cell_of(Shape shape);

/// Function (k, m) of a part, at a point of meshcheck's reference cell. Along the part's first
/// axis it has degree k + 2, and reversing that axis multiplies it by (-1)^k. On a quadrilateral
/// the same holds for m; on a triangle the degree is k + m + 3.
[[nodiscard]] double mode(Shape shape, std::span<const int> part, int k, int m, const Point& at);

}  // namespace meshcheck::nektar
