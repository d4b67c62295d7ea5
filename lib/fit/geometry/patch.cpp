#include "lib/fit/geometry/patch.hpp"

#include "lib/basis/ball.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::fit {
namespace {

/// Enough for every element that can be checked.
constexpr int max_control_points = 64;

/// Replaces control point i by the one halfway, in the parameter, to control point j.
void average(Patch& patch, int i, int j) {
  Point& x = patch.points[i];
  if (patch.weights.empty()) {
    x = 0.5 * (x + patch.points[j]);
    return;
  }
  const double sum = patch.weights[i] + patch.weights[j];
  x += patch.weights[j] / sum * (patch.points[j] - x);
  patch.weights[i] = 0.5 * sum;
}

/// Adds the error of the n - 1 levels of de Casteljau's algorithm. With M the greatest coordinate,
/// a plain average errs by u M. A weighted one, x + t (y - x), errs by 6 u M, and by
/// |t - t*| |y - x| <= (rho + 2u) extent for weights off by rho <= 1/8; rho grows by 2u.
/// The factor 2 covers what M, the extent and rho gain on the way.
void add_halving_error(Patch& patch) {
  const Box box = hull_box(patch);
  double per_level = unit_roundoff * box.magnitude();
  if (!patch.weights.empty()) {
    patch.weight_error = inflate(patch.weight_error + 2 * patch.n * unit_roundoff);
    per_level = patch.weight_error <= 0.125
                    ? 2 * (6 * per_level + (patch.weight_error + 2 * unit_roundoff) * box.extent())
                    : Box::far;
  }
  patch.error = inflate(patch.error + (patch.n - 1) * per_level + 0x1p-1000);
}

struct BernsteinAt {
  std::array<double, max_control_points> values;
  std::array<double, max_control_points> slopes;

  BernsteinAt(int n, double t) {
    values.at(n - 1) = 0;
    values[0] = 1;
    slopes[0] = 0;
    for (int degree = 1; degree < n; ++degree) {
      double before = 0;
      values[degree] = 0;
      for (int i = 0; i <= degree; ++i) {
        const double own = values[i];
        values[i] = t * before + (1 - t) * own;
        slopes[i] = degree * (before - own);
        before = own;
      }
    }
  }
};

}  // namespace

Box hull_box(const Patch& patch) {
  Box box;
  for (const Point& point : patch.points) box.add(point);
  return box;
}

std::array<Patch, 2> halves(const Patch& patch, int axis) {
  Patch high = patch;
  add_halving_error(high);
  Patch low = high;
  low.pointed = patch.pointed && axis == 0;
  const int n = patch.n;
  const int step = axis == 0 ? 1 : n;
  for (int line = 0; line < (patch.is_curve() ? 1 : n); ++line) {
    const int first = axis == 0 ? line * n : line;
    for (int level = 1; level < n; ++level) {
      for (int i = 0; i < n - level; ++i) average(high, first + i * step, first + (i + 1) * step);
      low.points[first + level * step] = high.points[first];
      if (!low.weights.empty()) low.weights[first + level * step] = high.weights[first];
    }
  }
  return {std::move(low), std::move(high)};
}

Patch rim(const Patch& patch, int r) {
  Patch curve{patch.n, false, Points(patch.n), {}, patch.error, patch.weight_error};
  for (int i = 0; i < patch.n; ++i) {
    curve.points[i] = patch.points[patch.index(r, i)];
    if (!patch.weights.empty()) curve.weights.push_back(patch.weights[patch.index(r, i)]);
  }
  return curve;
}

Patch reversed(Patch curve) {
  std::ranges::reverse(curve.points);
  std::ranges::reverse(curve.weights);
  return curve;
}

Patch flattened(Patch patch, int first, int second) {
  for (Point& point : patch.points) point = {point[first], point[second], 0};
  return patch;
}

double length_along(const Patch& patch, int axis) {
  double longest = 0;
  for (int r = axis; r < (patch.is_curve() ? 1 : 4); r += 2) {
    double sum = 0;
    for (int i = 1; i < patch.n; ++i)
      sum += length(patch.points[patch.index(r, i)] - patch.points[patch.index(r, i - 1)]);
    longest = std::max(longest, sum);
  }
  return longest;
}

int longer_axis(const Patch& patch) {
  return length_along(patch, 1) > length_along(patch, 0) ? 1 : 0;
}

double longer_length(const Patch& patch) {
  return std::max(length_along(patch, 0), length_along(patch, 1));
}

double bend_along(const Patch& patch, int axis) {
  if (patch.is_curve() && axis == 1) return 0;
  double most = 0;
  for (int line = 0; line < (patch.is_curve() ? 1 : patch.n); ++line) {
    const Point& start = patch.points[patch.index(axis, 0, line)];
    const Point chord = patch.points[patch.index(axis, patch.n - 1, line)] - start;
    for (int i = 1; i < patch.n - 1; ++i) {
      const Point off =
          patch.points[patch.index(axis, i, line)] - start - i / (patch.n - 1.0) * chord;
      most = std::max(most, dot(off, off));
    }
  }
  return std::sqrt(most);
}

Point centre(const Patch& patch) {
  Point sum{};
  for (int c = 0; c < patch.corners(); ++c) sum += patch.corner(c);
  return 1.0 / patch.corners() * sum;
}

Point mean_normal(const Patch& patch) {
  if (patch.is_curve()) return cross(patch.corner(1) - patch.corner(0), {0, 0, 1});
  return cross(patch.corner(2) - patch.corner(0), patch.corner(3) - patch.corner(1));
}

Sample evaluate(const Patch& patch, const Param& at) {
  const int rows = patch.is_curve() ? 1 : patch.n;
  const BernsteinAt u(patch.n, at[0]);
  const BernsteinAt v(rows, at[1]);
  std::array<Point, 3> sums{};  // the value and both derivatives, from the first control point
  Point weights{};
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < patch.n; ++i) {
      const Point basis =
          patch.weight(j * patch.n + i) *
          Point{u.values[i] * v.values[j], u.slopes[i] * v.values[j], u.values[i] * v.slopes[j]};
      const Point offset = patch.points[j * patch.n + i] - patch.points[0];
      for (int k = 0; k < 3; ++k) sums[k] += basis[k] * offset;
      weights += basis;
    }
  }
  const double scale = 1 / weights[0];
  const Point offset = scale * sums[0];
  return {patch.points[0] + offset,
          {scale * (sums[1] - weights[1] * offset),
           rows == 1 ? Point{0, 0, 1} : scale * (sums[2] - weights[2] * offset)}};
}

}  // namespace meshcheck::fit
