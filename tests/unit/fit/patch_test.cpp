// Faces as patches, against the element's own map: in doubles for every type, and exactly for
// those with rational nodes.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "lib/exact/basis.hpp"
#include "lib/fit/geometry/face_patches.hpp"
#include "lib/fit/geometry/winding.hpp"
#include "lib/mesh/evaluate.hpp"
#include "tests/unit/fit/bodies.hpp"

namespace meshcheck::test {
namespace {

using exact::Rational;
using fit::FacePatches;
using fit::Patch;

/// One bent element of each type, then of each that can be rational, with weights.
std::vector<Mesh> single_elements() {
  std::vector<ElementType> types = all_types();
  types.push_back({Shape::quadrilateral, {3, 2, 0}, Basis::bspline});
  types.push_back({Shape::hexahedron, {2, 1, 2}, Basis::bspline});
  Dice dice(1);
  std::vector<Mesh> meshes;
  for (const ElementType& type : types) {
    ElementType placed = type;
    if (type.basis == Basis::bspline) placed.basis = Basis::bernstein;
    Mesh mesh = jiggled(one_element(placed, wavy()), order(type) > 3 ? 0 : 0.003, 2);
    mesh.blocks[0].type = type;
    if (type.basis == Basis::bspline) {
      std::vector<double> knots(2 * (type.degree[0] + type.degree[1] + type.degree[2]));
      double last = 0;
      for (double& knot : knots) knot = last += dice.between(0.5, 1);
      mesh.blocks[0].knots = knots;
    }
    meshes.push_back(mesh);
    if (placed.basis != Basis::bernstein) continue;
    std::vector<double> weights(mesh.nodes.size());
    for (double& weight : weights) weight = dice.between(0.7, 1.4);
    meshes.emplace_back(mesh).weights = weights;
  }
  return meshes;
}

std::vector<Face> sides_of(const Mesh& mesh) {
  std::vector<Face> all;
  for (std::size_t side = 0; side < faces(mesh.blocks[0].type.shape).size(); ++side)
    all.push_back({0, static_cast<int>(side)});
  return all;
}

/// Calls visit(patches, face) for the sides of a mesh's one element, and for a 2D one itself.
template <class Visit>
void for_each_face(const Mesh& mesh, const Visit& visit) {
  INFO(describe(mesh.blocks[0].type), ", weights ", mesh.weights.size());
  const std::vector<Face> sides = sides_of(mesh);
  const FacePatches patches(mesh, Facing::automatic, sides, 1e-6);
  for (const Face face : sides) visit(patches, face);
  if (mesh.dimension() == 2) visit(patches, Face{0, fit::whole_element});
}

/// w x, w y, w z and w.
using Homogeneous = std::array<Rational, 4>;
using Net = std::vector<Homogeneous>;

/// In the frame, at a point of a face's square.
Homogeneous exact_point(const FacePatches& patches, Face face, const Rational& u,
                        const Rational& v) {
  const Mesh& mesh = patches.mesh();
  const Block& block = mesh.blocks[0];
  const auto corner = [&](int c) {
    return corners(block.type.shape)[patches.form(face).corners[c]];
  };
  std::array<Rational, 3> at;
  for (int a = 0; a < 3; ++a) {
    at[a] = (1 - v) * ((1 - u) * corner(0)[a] + u * corner(1)[a]) +
            v * ((1 - u) * corner(3)[a] + u * corner(2)[a]);
  }
  at = exact::in_cube(block.type.shape, at);

  std::vector<exact::Factor> splines;
  for (int a = 0; a < mesh.dimension() && !block.knots.empty(); ++a)
    splines.push_back(exact::spline_factor(a, span_knots(block, 0, a)));
  std::vector<Rational> basis{1};
  for (const exact::Factor& factor : splines.empty() ? exact::factors(block.type) : splines) {
    std::vector<Rational> longer;
    for (const exact::Polynomial& function : factor.functions) {
      const Rational value = exact::value_at(function, at) / factor.denominator;
      for (const Rational& before : basis) longer.emplace_back(before * value);
    }
    basis = std::move(longer);
  }
  Homogeneous sum;
  for (std::size_t node = 0; node < basis.size(); ++node) {
    const Rational share = basis[node] * (mesh.weights.empty() ? 1 : mesh.weights[node]);
    for (int c = 0; c < 3; ++c)
      sum[c] += share * (Rational(mesh.nodes[node][c]) * patches.scale() + patches.to_frame({})[c]);
    sum[3] += share;
  }
  return sum;
}

/// Calls change(line) on each row or each column of a net.
template <class Change>
void change_lines(Net& net, int n, int axis, const Change& change) {
  for (int k = 0; k < static_cast<int>(net.size()) / n; ++k) {
    for (int c = 0; c < 4; ++c) {
      const auto entry = [&](int i) -> Rational& {
        return net[axis == 0 ? k * n + i : i * n + k][c];
      };
      std::vector<Rational> line(n);
      for (int i = 0; i < n; ++i) line[i] = entry(i);
      change(line);
      for (int i = 0; i < n; ++i) entry(i) = line[i];
    }
  }
}

/// From values at i / p to Bernstein coefficients, by Newton's form and Horner's rule.
void interpolate(std::vector<Rational>& line) {
  const int p = static_cast<int>(line.size()) - 1;
  for (int level = 1; level <= p; ++level) {
    for (int i = p; i >= level; --i) line[i] = (line[i] - line[i - 1]) * p / level;
  }
  std::vector<Rational> sum{line[p]};
  for (int m = 1; m <= p; ++m) {  // sum = line[p - m] + (t - root) sum, now of degree m
    const Rational root = Rational(p - m) / p;
    std::vector<Rational> next(m + 1, line[p - m]);
    for (int i = 0; i < m; ++i) {
      next[i] -= root * sum[i] * (m - i) / m;
      next[i + 1] += (1 - root) * sum[i] * (i + 1) / m;
    }
    sum = std::move(next);
  }
  line = std::move(sum);
}

Net exact_net(const FacePatches& patches, Face face, const Patch& patch) {
  const int n = patch.n;
  Net net;
  for (int i = 0; i < static_cast<int>(patch.points.size()); ++i)
    net.push_back(exact_point(patches, face, Rational(i % n) / (n - 1), Rational(i / n) / (n - 1)));
  for (int axis = 0; axis < (patch.is_curve() ? 1 : 2); ++axis)
    change_lines(net, n, axis, interpolate);
  return net;
}

bool encloses(const Patch& patch, const Net& net) {
  for (int i = 0; i < static_cast<int>(net.size()); ++i) {
    if (abs(net[i][3] / patch.weight(i) - 1) > patch.weight_error) return false;
    for (int c = 0; c < 3; ++c) {
      if (abs(net[i][c] / net[i][3] - patch.points[i][c]) > patch.error) return false;
    }
  }
  return true;
}

/// Keeps a random half of both, again and again.
bool encloses_halves(Patch patch, Net net, int times, Dice& dice) {
  for (int time = 0; time < times && encloses(patch, net); ++time) {
    const int axis = patch.is_curve() ? 0 : dice.below(2);
    const int half = dice.below(2);
    patch = halves(patch, axis)[half];
    change_lines(net, patch.n, axis, [&](std::vector<Rational>& line) {
      if (half == 0) std::ranges::reverse(line);
      for (int last = patch.n - 1; last > 0; --last) {
        for (int i = 0; i < last; ++i) line[i] = (line[i] + line[i + 1]) / 2;
      }
      if (half == 0) std::ranges::reverse(line);
    });
  }
  return encloses(patch, net);
}

std::optional<int> winding(const FacePatches& patches, const fit::Ray& ray) {
  int sum = 0;
  for (const Face face : sides_of(patches.mesh())) {
    const std::optional<int> count = crossings(patches.patch(face), ray);
    if (!count) return std::nullopt;
    sum += *count;
  }
  return sum;
}

}  // namespace

TEST_CASE("a patch is its element's face, and its normal points outwards") {
  Dice dice(3);
  for (const Mesh& element : single_elements()) {
    // Turned, so that triangles are pointed at other corners.
    const Mesh mesh = mapped(element, dice.turn(element.dimension()));
    for_each_face(mesh, [&](const FacePatches& patches, Face face) {
      CAPTURE(face.side);
      const Patch patch = patches.patch(face);
      const fit::Param at{dice.between(0, 1), patch.is_curve() ? 0 : dice.between(0, 0.9)};
      const auto [point, tangents] = evaluate(patch, at);
      CHECK(length(point - patches.to_frame(patches.inside(face, at, 0))) < 1e-11);
      const Point outwards = face.side == fit::whole_element
                                 ? Point{0, 0, 1}
                                 : point - patches.to_frame(patches.inside(face, at, 0.01));
      CHECK(dot(outwards, cross(tangents[0], tangents[1])) > 0);
      if (patch.pointed) CHECK(hull_box(rim(patch, 2)).extent() <= 2 * patch.error);
    });
  }
}

TEST_CASE("a patch's error covers its exact control points, however often it is halved") {
  Dice dice(4);
  for (const Mesh& element : single_elements()) {
    const ElementType& type = element.blocks[0].type;
    if (type.basis == Basis::lobatto || type.basis == Basis::legendre ||
        type.basis == Basis::closed_legendre) {
      continue;
    }
    const double scale = std::pow(10.0, dice.between(-100, 100));
    const Mesh mesh = mapped(element, moved(dice.point(dice.below(2) * 1e4 * scale), scale));
    const int side = dice.below(sides_of(mesh).size());
    for_each_face(mesh, [&](const FacePatches& patches, Face face) {
      if (face.side != side && (face.side != fit::whole_element || order(type) > 7)) return;
      CAPTURE(face.side);
      const Patch patch = patches.patch(face);
      CHECK(patch.error < 1e-10 * hull_box(patch).extent());
      CHECK(encloses_halves(patch, exact_net(patches, face, patch), 6, dice));
    });
  }
}

TEST_CASE("a small face's error covers the rounding of its place in a large frame") {
  const ElementType type = element_type(Shape::quadrilateral, 3);
  const Mesh speck = mapped(one_element(type, wavy()), moved({0.7, 0.3, 0}, 1e-6));
  const Mesh mesh = together({speck, one_element(type, moved({-1, -1, 0}))});
  const std::vector<Face> both{{0, 0}, {1, 0}};
  const FacePatches patches(mesh, Facing::automatic, both, 1e-6);
  const Patch patch = patches.patch(both[0]);
  CHECK(encloses(patch, exact_net(patches, both[0], patch)));
}

TEST_CASE("halving accounts for its own rounding, and for doubt in the weights") {
  Dice dice(5);
  for (int round = 0; round < 60; ++round) {
    const int n = 2 + round % 4;
    const int count = round % 5 == 0 ? n * n : n;
    Patch patch{.n = n, .points = fit::Points(count), .weights = {}};
    if (round % 3 == 2) patch.weight_error = 1e-6;
    Net net;
    for (int i = 0; i < count; ++i) {
      const Point x = patch.points[i] = 0.3 * dice.point(1) + Point{0.7, 0.7, 0.7};
      if (round % 3 != 0) patch.weights.push_back(dice.between(0.2, 5) / 3);
      const Rational w = (1 + Rational(patch.weight_error) * (i % 2 * 2 - 1)) * patch.weight(i);
      net.push_back({w * x[0], w * x[1], w * x[2], w});
    }
    CAPTURE(round);
    CHECK(encloses_halves(patch, net, 30, dice));
  }
}

TEST_CASE("an element's faces wind once around its points, and not around others") {
  Dice dice(6);
  for (const Mesh& element : single_elements()) {
    const int d = element.dimension();
    const Mesh mesh = mapped(element, dice.turn(d));
    INFO(describe(mesh.blocks[0].type));
    const std::vector<Face> sides = sides_of(mesh);
    const FacePatches patches(mesh, Facing::automatic, sides, 1e-6);
    const Face face = sides[dice.below(sides.size())];
    const fit::Param at{dice.between(0.1, 0.9), d == 2 ? 0 : dice.between(0.1, 0.9)};
    const auto around = [&](double share, double reach) {
      const Point from = patches.to_frame(patches.inside(face, at, share));
      return winding(patches, {from, reach, dice.below(d), 2 * dice.below(2) - 1});
    };
    CHECK(around(0.6, 0) == 1);
    CHECK(around(1e-6, 1e-10) == 1);
    CHECK(around(-1e-6, 1e-10) == 0);
    CHECK(!around(1e-6, 1e-5));
  }
}

TEST_CASE("a ray's crossing is not counted where the patch's error leaves it in doubt") {
  Patch square{2, false, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}}, {}, 1e-3};
  CHECK(crossings(square, {{0.3, 0.4, -2e-3}, 0, 2, 1}) == 1);
  CHECK(crossings(square, {{0.3, 0.4, 2e-3}, 0, 2, 1}) == 0);
  CHECK(crossings(square, {{0.3, 0.4, 2e-3}, 0, 2, -1}) == -1);
  CHECK(!crossings(square, {{0.3, 0.4, 9e-4}, 0, 2, 1}));
  CHECK(!crossings(square, {{0.3, -9e-4, -1}, 0, 2, 1}));
  square.error = fit::Box::far;
  CHECK(!crossings(square, {{5, 5, 5}, 0, 2, 1}));
}

}  // namespace meshcheck::test
