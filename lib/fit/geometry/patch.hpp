// A Bezier curve or surface whose control points are known within a proved error.
#pragma once

#include <array>
#include <vector>

#include "lib/fit/geometry/box_tree.hpp"
#include "lib/fit/geometry/points.hpp"

namespace meshcheck::fit {

/// (u, v) in the unit square. A curve has no use for v.
using Param = std::array<double, 2>;

/// A surface's corners 0 to 3 are (0,0), (1,0), (1,1) and (0,1), and its rim r runs from corner r
/// to the next. A triangle is `pointed`: its rim 2 is a single point. A curve has corners 0 and 1.
struct Patch {
  int n = 0;  ///< control points per axis, at least 2
  bool pointed = false;
  Points points;                ///< [v][u]; a curve has one row
  std::vector<double> weights;  ///< positive; empty for a polynomial
  double error = 0;             ///< no coordinate of a true control point is farther from ours
  double weight_error = 0;      ///< nor any true weight, as a share of ours

  [[nodiscard]] bool is_curve() const { return static_cast<int>(points.size()) == n; }
  /// How many corners differ.
  [[nodiscard]] int corners() const { return is_curve() ? 2 : pointed ? 3 : 4; }
  /// Whether rim r is a curve that bounds a surface.
  [[nodiscard]] bool has_rim(int r) const { return !is_curve() && !(pointed && r == 2); }

  /// The control point `along` steps from the start of a rim and `inward` steps off it.
  [[nodiscard]] int index(int rim, int along, int inward = 0) const {
    return index(n, rim, along, inward);
  }
  [[nodiscard]] static int index(int n, int rim, int along, int inward) {
    const int last = n - 1;
    switch (rim) {
      case 0: return inward * n + along;
      case 1: return along * n + last - inward;
      case 2: return (last - inward) * n + last - along;
      default: return (last - along) * n + inward;
    }
  }
  [[nodiscard]] const Point& corner(int c) const { return points[index(c, 0)]; }
  [[nodiscard]] double weight(int i) const { return weights.empty() ? 1 : weights[i]; }
};

/// Around the control points as stored: widen it by Patch::error to hold the patch.
[[nodiscard]] Box hull_box(const Patch& patch);

/// The parts before and after the middle of an axis.
[[nodiscard]] std::array<Patch, 2> halves(const Patch& patch, int axis);

[[nodiscard]] Patch rim(const Patch& patch, int r);
[[nodiscard]] Patch reversed(Patch curve);

/// The patch with axes `first` and `second` as its x and y, and z = 0.
[[nodiscard]] Patch flattened(Patch patch, int first, int second);

// The rest is in plain double precision, and only steers the proofs.

/// The longer of the two rims along an axis, by their control polygons.
[[nodiscard]] double length_along(const Patch& patch, int axis);
[[nodiscard]] int longer_axis(const Patch& patch);
[[nodiscard]] double longer_length(const Patch& patch);

/// About how far the rows along an axis are from straight and even.
[[nodiscard]] double bend_along(const Patch& patch, int axis);

/// The mean of the corners.
[[nodiscard]] Point centre(const Patch& patch);

/// Of the corners' polygon, and of any length. That of a curve is on its right in the x-y plane.
[[nodiscard]] Point mean_normal(const Patch& patch);

struct Sample {
  Point position{};
  std::array<Point, 2> tangents{};  ///< a curve's second is (0,0,1)
};

[[nodiscard]] Sample evaluate(const Patch& patch, const Param& at);

}  // namespace meshcheck::fit
