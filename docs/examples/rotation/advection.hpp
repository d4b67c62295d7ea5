// A discontinuous Galerkin solver for solid-body rotation. It knows nothing of meshcheck.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

namespace rotation {

inline constexpr int degree = 3;
inline constexpr int points = degree + 1;
inline constexpr int values_per_element = points * points;

/// [element row][element column][y][x]: values at each element's Gauss-Legendre points.
using Solution = std::vector<double>;

/// u_t + c . grad u = 0 with c = 2 pi (1/2 - y, x - 1/2), on the periodic unit square, with upwind
/// fluxes. Every integral is exact.
class Advection {
 public:
  /// `size` elements along each side. It is even, so that c keeps its signs within an element.
  explicit Advection(int size);

  [[nodiscard]] int size() const { return size_; }

  /// Steps for one turn. They are short enough to be stable, and for a forward Euler step to keep
  /// element means within the bounds of the solution before it (Zhang and Shu, 2010).
  [[nodiscard]] int steps() const { return steps_; }

  [[nodiscard]] Solution interpolate(const std::function<double(double, double)>& function) const;

  /// One row of elements of `next` = keep * start + (1 - keep) * (a forward Euler step from u).
  /// `next` may be `start`.
  void stage(int row, double keep, const Solution& start, const Solution& u, Solution& next) const;

  [[nodiscard]] double integral(const Solution& u) const;

  /// Where a row of elements lies in a solution.
  [[nodiscard]] std::span<double> row_of(Solution& u, int row) const;

 private:
  using Line = std::array<double, points>;

  /// du_i/dt for a unit speed in one direction along a line of unit elements.
  struct Transport {
    std::array<Line, points> own;  ///< [k][i]: the share of the element's own u_k
    Line trace;                    ///< [k]: the share of the upwind element's u_k in what enters
    Line lift;                     ///< [i]: the share of what enters
  };

  [[nodiscard]] std::size_t offset(int row, int column) const;

  int size_;
  int steps_;
  Line nodes_{};  // on [0,1]
  Line weights_{};
  std::array<Transport, 2> transport_{};  // backwards, forwards
  std::vector<Line> courant_;  // per row or column: the speed along it, times step over spacing
};

}  // namespace rotation
