// The element that a solver builds from its corners and curved sides.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "meshcheck/element.hpp"

namespace meshcheck::hohqmesh {

/// Sides are numbered 2 axis + end: u = 0, u = 1, v = 0, and so on. A side's points lie at
/// Chebyshev-Lobatto parameters, with the earlier of its axes fastest. A straight side has none.
using SidePoints = std::array<std::vector<Point>, 6>;

/// Holds scratch space, so each thread needs its own.
class Transfinite {
 public:
  Transfinite(int dimension, int degree);

  /// Gives the element's Gauss-Lobatto nodes. They and the corners are in canonical order.
  void build(std::span<const Point> corners, const SidePoints& sides, std::span<Point> nodes);

 private:
  void resample(std::span<const Point> given, std::vector<Point>& side);
  void span_corners(std::span<const Point> corners, int axis, int end, std::vector<Point>& side);
  void blend(int axis, std::span<Point> nodes) const;

  int dimension_;
  std::size_t n_;                   // nodes along an axis
  std::size_t rows_;                // of a side: n_, or 1 in a plane
  std::vector<double> lobatto_;     // on [0,1]
  std::vector<double> resampling_;  // [Lobatto point][Chebyshev point]
  std::array<std::vector<Point>, 2> ends_;
  std::vector<Point> half_done_;
};

}  // namespace meshcheck::hohqmesh
