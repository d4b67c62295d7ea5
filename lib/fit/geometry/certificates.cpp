// Every test writes the difference of two points of the patches as a sum of vectors, each in the
// cone of some differences of control points, and shows that the sum is not zero.
#include "lib/fit/geometry/certificates.hpp"

#include <cmath>

#include "lib/basis/ball.hpp"
#include "lib/fit/geometry/hull_direction.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::fit {
namespace {

/// Exceeds all that underflow can take from a test.
constexpr double tiny = 0x1p-900;

double max_norm(const Point& x) {
  return std::max(std::max(std::abs(x[0]), std::abs(x[1])), std::abs(x[2]));
}

/// The positive combinations of some vectors.
struct Cone {
  Points rays;
  /// Bounds each coordinate's error, with 7u `size` to spare for the rounding of one test.
  double error = 0;
  double size = 0;  ///< bounds each coordinate, true or stored

  /// The rays are to be filled in, and then sealed.
  explicit Cone(std::size_t count) : rays(count) {}
  explicit Cone(const Point& exact) : rays(1) {
    rays[0] = exact;
    seal(0);
  }

  /// Each ray was rounded once, from terms whose errors add up to `carried`.
  void seal(double carried) {
    double most = 0;
    for (const Point& ray : rays) most = std::max(most, max_norm(ray));
    error = inflate(carried + 8 * unit_roundoff * most);
    size = inflate(most + error);
  }

  [[nodiscard]] Point sum() const {
    Point total{};
    for (const Point& ray : rays) total += ray;
    return total;
  }
};

/// Whether n . x > 0 on the cone. The error is at most |n|_1 (error of x + 3u size).
bool all_ahead(const Point& n, const Cone& cone) {
  const double margin =
      inflate((std::abs(n[0]) + std::abs(n[1]) + std::abs(n[2])) * cone.error) + tiny;
  return std::ranges::all_of(cone.rays, [&](const Point& ray) { return dot(n, ray) > margin; });
}

/// Whether det(x, y, z) > 0 on the three cones. Each of its six terms is off by at most
/// e_a B C + A e_b C + A B e_c, and its rounding, 5u A B C, is within what the errors spare.
bool right_handed(const Cone& a, const Cone& b, const Cone& c) {
  const double margin = inflate(6 * (a.error * b.size * c.size + a.size * b.error * c.size +
                                     a.size * b.size * c.error)) +
                        tiny;
  for (const Point& x : a.rays) {
    for (const Point& y : b.rays) {
      const Point normal = cross(x, y);
      for (const Point& z : c.rays) {
        if (!(dot(normal, z) > margin)) return false;
      }
    }
  }
  return true;
}

/// At least |x / y - 1| for the true weights. With each off by rho <= 1/8, the ratio is off by
/// less than 2 (rho_x + rho_y) of itself.
double weight_ratio_gap(double x, double y, double errors) {
  const double ratio = x / y;
  if (!(errors <= 0.125)) return Box::far;
  return inflate(std::abs(ratio - 1) + 2 * (errors + unit_roundoff) * ratio);
}

/// At least any coordinate of the difference between two points of the true control hull.
double true_extent(const Patch& patch) {
  return inflate(hull_box(patch).extent() + 2 * patch.error);
}

/// Holds the derivative along an axis, or against it, wherever that is not zero by collapse.
/// That of a rational patch f combines (x2 - x1) + (1 - w1 / w2) (x1 - f) for neighbours 1 and 2.
Cone tangent_cone(const Patch& patch, int axis, double sign = 1) {
  const int n = patch.n;
  const int step = axis == 0 ? 1 : n;
  const int rows = patch.is_curve() ? 1 : axis == 1 || patch.pointed ? n - 1 : n;
  const int columns = axis == 0 ? n - 1 : n;
  Cone cone(static_cast<std::size_t>(rows) * columns);
  Point* ray = cone.rays.begin();
  double uneven = 0;
  for (int j = 0; j < rows; ++j) {
    for (int i = j * n; i < j * n + columns; ++i) {
      *ray++ = sign * (patch.points[i + step] - patch.points[i]);
      if (patch.weights.empty()) continue;
      uneven = std::max(uneven, weight_ratio_gap(patch.weights[i], patch.weights[i + step],
                                                 2 * patch.weight_error));
    }
  }
  cone.seal(2 * patch.error + (uneven > 0 ? uneven * true_extent(patch) : 0));
  return cone;
}

/// Holds the step from a rim to each point across from it.
Cone inward_cone(const Patch& patch, int r) {
  return tangent_cone(patch, r % 2 == 0 ? 1 : 0, r == 0 || r == 3 ? 1 : -1);
}

/// Holds the step from a corner to each other point.
Cone corner_cone(const Patch& patch, int corner) {
  const int own = patch.index(corner, 0);
  const int size = static_cast<int>(patch.points.size());
  const int end = patch.pointed && corner >= 2 ? size - patch.n : size;
  Cone cone(own < end ? end - 1 : end);
  Point* ray = cone.rays.begin();
  for (int i = 0; i < end; ++i) {
    if (i != own) *ray++ = patch.points[i] - patch.points[own];
  }
  cone.seal(2 * patch.error);
  return cone;
}

/// Holds a(p) - b(p). Weights that differ by a share rho <= 1/2 move a point by at most
/// 2 rho / (1 - rho) <= 4 rho of its patch's extent.
Cone gap_cone(const Patch& a, const Patch& b) {
  Cone cone(a.points.size());
  for (std::size_t i = 0; i < a.points.size(); ++i) cone.rays[i] = a.points[i] - b.points[i];
  const double uneven = discrepancy(a, b).weights;
  const double moved = uneven == 0 ? 0 : uneven <= 0.5 ? 4 * uneven * true_extent(b) : Box::far;
  cone.seal(a.error + b.error + moved);
  return cone;
}

/// With c the tangent of a's rim, a(s,t) - b(s',t') = (s - s') c + t a_in - t' b_in + gap(s').
/// det(n, c, .) takes the first term to 0 and the others above it. So the sum is 0 only if there
/// is no gap and t = t' = 0.
bool wedge_parts(const Patch& a, int rim_a, const Patch& b, int rim_b, const Cone* gap) {
  const Cone along = tangent_cone(rim(a, rim_a), 0);
  const Cone into_a = inward_cone(a, rim_a);
  const Cone into_b = inward_cone(b, rim_b);
  const auto across = [&](const Cone& cone) { return unit(cross(along.sum(), cone.sum())); };
  Point n = unit(across(into_a) - across(into_b));
  if (gap != nullptr) n += across(*gap);
  const Cone normal(n);
  return right_handed(normal, along, into_a) && right_handed(along, normal, into_b) &&
         (gap == nullptr || right_handed(normal, along, *gap));
}

/// The same surface, with corner `first` as its corner 0. It is good only for gap_cone().
Patch turned(const Patch& patch, int first, bool mirror) {
  Patch result = patch;
  for (int j = 0; j < patch.n; ++j) {
    for (int i = 0; i < patch.n; ++i) {
      const int from = mirror ? patch.index(first, j, i) : patch.index(first, i, j);
      result.points[j * patch.n + i] = patch.points[from];
      if (!patch.weights.empty()) result.weights[j * patch.n + i] = patch.weights[from];
    }
  }
  return result;
}

/// a(p) - b(q) = (p - q)_u a_u + (p - q)_v a_v + gap(q), and the three are independent.
bool layers_apart(const Patch& a, const Patch& b) {
  const Cone gap = gap_cone(a, b);
  const Cone u = tangent_cone(a, 0);
  const Cone v = tangent_cone(a, 1);
  return right_handed(gap, u, v) || right_handed(gap, v, u);
}

}  // namespace

bool faces_towards(const Patch& patch, const Point& direction) {
  // f(p) - f(q) = (p - q)_u f_u + (p - q)_v f_v, for means of f_u and f_v between p and q.
  if (patch.is_curve()) return all_ahead({-direction[1], direction[0], 0}, tangent_cone(patch, 0));
  return right_handed(Cone(direction), tangent_cone(patch, 0), tangent_cone(patch, 1));
}

bool plane_parts(const Patch& a, const Patch& b, double margin) {
  const Box box_a = hull_box(a);
  const Box box_b = hull_box(b);
  if (!box_a.widened(a.error + margin).meets(box_b.widened(b.error))) return true;
  const std::optional<Point> n = parting_direction(a.points, b.points);
  if (!n) return false;
  // Heights over a point of b: each errs by |n|_1 (error + 4u extent), and |n|_1 < 2.
  const auto height = [&](const Point& x) { return dot(*n, x - b.points[0]); };
  Box both = box_a;
  both.merge(box_b);
  return height(std::ranges::min(a.points, {}, height)) -
             height(std::ranges::max(b.points, {}, height)) >
         inflate(margin + 2 * (a.error + b.error + 8 * unit_roundoff * both.extent())) + tiny;
}

bool run_apart(const Patch& a, const Patch& b) {
  if (a.is_curve()) return false;
  const auto distance = [&](int on_a, int on_b) {
    return max_norm(a.corner(on_a % 4) - b.corner(on_b % 4));
  };
  const double near = std::min(hull_box(a).extent(), hull_box(b).extent()) / 8;
  for (int first = 0; first < 4; ++first) {
    for (const int step : {1, 3}) {
      const auto beside = [&](int c) { return distance(c, first + step * c) < near; };
      if (beside(0) && beside(1) && beside(2) && beside(3) &&
          layers_apart(a, turned(b, first, step == 3))) {
        return true;
      }
      for (int r = 0; r < 4; ++r) {
        const int other = (first + step * r + (step == 3 ? 3 : 0)) % 4;
        if (!beside(r) || !beside(r + 1) || !a.has_rim(r) || !b.has_rim(other)) continue;
        const Cone gap = gap_cone(rim(a, r), step == 3 ? reversed(rim(b, other)) : rim(b, other));
        if (wedge_parts(a, r, b, other, &gap)) return true;
      }
    }
  }
  return false;
}

bool meet_only_at(const Patch& a, int corner_a, const Patch& b, int corner_b) {
  const Cone into_a = corner_cone(a, corner_a);
  const Cone into_b = corner_cone(b, corner_b);
  Points directions(into_a.rays.size() + into_b.rays.size());
  Point* direction = directions.begin();
  for (const Point& ray : into_a.rays) *direction++ = unit(ray);
  for (const Point& ray : into_b.rays) *direction++ = -1 * unit(ray);
  const std::optional<Point> n = parting_direction(directions, std::array<Point, 1>{});
  return n && all_ahead(*n, into_a) && all_ahead(-1 * *n, into_b);
}

bool meet_only_along(const Patch& a, int rim_a, const Patch& b, int rim_b) {
  return wedge_parts(a, rim_a, b, rim_b, nullptr);
}

Discrepancy discrepancy(const Patch& a, const Patch& b) {
  const double errors = a.weight_error + b.weight_error;
  Discrepancy most;
  for (int i = 0; i < static_cast<int>(a.points.size()); ++i) {
    most.points = std::max(most.points, max_norm(a.points[i] - b.points[i]));
    if (a.weights.empty() && b.weights.empty()) continue;
    most.weights = std::max({most.weights, weight_ratio_gap(a.weight(i), b.weight(i), errors),
                             weight_ratio_gap(b.weight(i), a.weight(i), errors)});
  }
  most.points = inflate(most.points + a.error + b.error);
  return most;
}

}  // namespace meshcheck::fit
