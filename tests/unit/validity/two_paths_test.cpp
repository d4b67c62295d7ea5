// The exact path against the fast one, and against det J by a third calculation.
#include <random>

#include "lib/element/shape_functions.hpp"
#include "lib/exact/subdivision.hpp"
#include "tests/unit/validity/cases.hpp"
#include "tests/unit/validity/exact.hpp"

namespace meshcheck::test {
namespace {

constexpr BoundingOptions exactly{Method::exact};

std::vector<ElementType> served_types() {
  std::vector<ElementType> types{
      {Shape::hexahedron, {3, 1, 2}},
      {Shape::prism, {1, 1, 3}},
      element_type(Shape::triangle, 6),
      element_type(Shape::quadrilateral, 4, Basis::equispaced, Space::serendipity),
      element_type(Shape::hexahedron, 2, Basis::equispaced, Space::side_faces),
      element_type(Shape::tetrahedron, 2, Basis::equispaced, Space::side_faces),
      element_type(Shape::pyramid, 3),
      element_type(Shape::pyramid, 2, Basis::equispaced, Space::collapsed),
      element_type(Shape::pyramid, 2, Basis::lobatto, Space::fuentes),
      element_type(Shape::pyramid, 3, Basis::equispaced, Space::fuentes)};
  for (const Shape shape : checked_shapes) {
    types.push_back(element_type(shape, 1));
    types.push_back(element_type(shape, 2, Basis::equispaced, Space::serendipity));
    if (shape != Shape::quadrilateral && shape != Shape::hexahedron)
      types.push_back(element_type(shape, 2, Basis::equispaced, Space::bubble));
    for (const Basis basis : {Basis::equispaced, Basis::lobatto, Basis::closed_legendre})
      types.push_back(element_type(shape, 2, basis));
    if (shape == Shape::pyramid) continue;
    for (const Basis basis : {Basis::open_equispaced, Basis::midpoints, Basis::bernstein})
      types.push_back(element_type(shape, dimension(shape) == 2 ? 3 : 2, basis));
  }
  return types;
}

/// Both paths prove their brackets, so these must meet.
void check_agreement(const Mesh& mesh, Facing facing = Facing::automatic) {
  constexpr double tolerance = 1e-4;
  const Report fast = certify(mesh, {.detail = Detail::all, .tolerance = 1e-7, .facing = facing});
  const Report slow = certify(
      mesh, {.detail = Detail::all, .tolerance = tolerance, .facing = facing, .bounding = exactly});
  CHECK(slow.verdicts[0] == fast.verdicts[0]);
  CHECK(slow.verdicts[0] != Verdict::degenerate);
  CHECK(slow.loose == 0);
  for (const auto bracket : {&Measurement::min, &Measurement::max}) {
    CHECK((slow.measured[0].*bracket).lower <= (fast.measured[0].*bracket).upper);
    CHECK((slow.measured[0].*bracket).upper >= (fast.measured[0].*bracket).lower);
  }
}

Mesh with_random_weights(Mesh mesh, std::mt19937& random) {
  std::vector<double> weights(mesh.nodes.size());
  for (double& weight : weights) weight = 0.7 + 0.001 * static_cast<double>(random() % 600);
  mesh.weights = weights;
  return mesh;
}

/// det J = 243 (u - 1/3)^2 + 243 (v - 1/3)^2 + least, from coordinates that are exact.
Mesh bowl(double least) {
  return one_element(element_type(Shape::quadrilateral, 4), [least](const Point& p) {
    const double s = 3 * p[0] - 1;
    const double t = 3 * p[1] - 1;
    return Point{3 * s * s * s + (27 * t * t + least) * p[0], p[1], 0};
  });
}

}  // namespace

TEST_CASE("the two paths agree on every type that both serve") {
  std::uint32_t seed = 0;
  for (const ElementType& type : served_types()) {
    CAPTURE(name(type.shape));
    CAPTURE(static_cast<int>(type.basis));
    CAPTURE(static_cast<int>(type.space));
    for (const double noise : {0.02, 1.0}) {
      const Mesh mesh = jiggled(one_element(type), noise / std::pow(order(type), 3), ++seed);
      check_agreement(mapped(mesh, turned(dimension(type.shape))));
      if (dimension(type.shape) == 3) continue;
      check_agreement(mapped(mesh,
                             [](const Point& p) {
                               return turned(3)({p[0], p[1], 0.4 * p[0] * (p[0] - p[1])});
                             }),
                      Facing::own_normal);
    }
  }
}

TEST_CASE("the two paths agree on rational elements and splines") {
  std::mt19937 random(5);
  for (const Shape shape : {Shape::triangle, Shape::quadrilateral, Shape::tetrahedron}) {
    for (const double noise : {0.02, 0.4}) {
      const Mesh mesh = one_element(element_type(shape, 2, Basis::bernstein));
      check_agreement(with_random_weights(jiggled(mesh, noise, random()), random));
    }
  }
  for (const double noise : {0.02, 0.6}) {
    Mesh mesh = one_element({Shape::quadrilateral, {3, 2, 0}, Basis::bernstein});
    mesh.blocks[0].type.basis = Basis::bspline;
    mesh.blocks[0].knots = std::vector{0.0, 0.1, 0.3, 0.7, 0.7, 1.9, -1.0, -1.0, 0.2, 0.5};
    mesh = jiggled(mesh, noise, random());
    check_agreement(mesh);
    check_agreement(with_random_weights(mesh, random));
  }
}

TEST_CASE("an exact bracket holds det J at its witness, at any size") {
  std::uint32_t seed = 50;
  for (const Shape shape : {Shape::triangle, Shape::tetrahedron, Shape::hexahedron, Shape::prism}) {
    for (const double size : {1e-90, 1.0, 1e90}) {
      const Mesh mesh =
          mapped(jiggled(one_element(element_type(shape, 2)), 0.2, ++seed), [&](const Point& p) {
            return Point{size * (p[0] + 1e6), size * p[1], size * p[2]};
          });
      const Measurement found =
          certify(mesh, {.detail = Detail::all, .bounding = exactly}).measured[0];
      const Rational value = exact_determinant(mesh, found.witness);
      CHECK((value <= Rational(found.min.upper)));
      CHECK((value >= Rational(found.min.upper - 1e-14 * std::abs(found.min.upper))));
    }
  }
}

TEST_CASE("a minimum far below rounding gets its sign, and a zero never gets one") {
  for (const BoundingOptions& method : {BoundingOptions{}, exactly}) {
    const auto report = [&](double least) {
      return certify(bowl(least), {.detail = Detail::all, .bounding = method});
    };
    const Report above = report(0x1p-42);
    CHECK(above.verdicts[0] == Verdict::valid);
    CHECK(above.measured[0].min.lower > 0);
    CHECK(above.measured[0].min.lower <= 0x1p-42);
    const Report below = report(-0x1p-42);
    CHECK(below.verdicts[0] == Verdict::invalid);
    CHECK((exact_determinant(bowl(-0x1p-42), below.measured[0].witness) < 0));
    // No double is 1/3, so this zero has no witness.
    const Report zero = report(0);
    CHECK(zero.verdicts[0] == Verdict::degenerate);
    CHECK(zero.undecided == std::vector<std::size_t>{0});
  }
}

TEST_CASE("subdivision never bounds a polynomial above one of its values") {
  using exact::Integer;
  std::mt19937 random(11);
  for (int trial = 0; trial < 24; ++trial) {
    // The sum over the axes of (q t - r)^2, times 2^size, and the least value on top.
    const int size = 8 * trial;
    const int least = trial % 3 - 1;
    exact::Polynomial p = exact::constant(least) * exact::one({2, 2, 2});
    for (int axis = 0; axis < 3; ++axis) {
      const int q = 1 + static_cast<int>(random() % 9);
      const int r = static_cast<int>(random() % (q + 1));
      const exact::Polynomial line = exact::linear(axis, -r, q - r);
      add_product(p, exact::constant(Integer(1) << size), elevated(line * line, {2, 2, 2}));
    }
    CAPTURE(trial);
    const Rational lower = descend(p).lower;
    CHECK((lower <= least));
    if (size <= 80) CHECK((lower > 0) == (least > 0));
  }
}

TEST_CASE("a zero that is proved is told from an open sign") {
  // det J = 3 (u - 1/2)^2 is zero on a line that subdivision meets.
  const Mesh pinched = one_element(element_type(Shape::quadrilateral, 4), [](const Point& p) {
    return Point{(p[0] - 0.5) * (p[0] - 0.5) * (p[0] - 0.5), p[1], 0};
  });
  for (const Method method : {Method::automatic, Method::exact, Method::boxes}) {
    const Report report = certify(pinched, {.allow_degenerate = true, .bounding = {method}});
    CHECK(report.verdicts[0] == Verdict::degenerate);
    CHECK(report.passed());
    CHECK(report.undecided.empty() == (method != Method::boxes));
  }
}

TEST_CASE("a singular corner that is inverted by its last digit can still be allowed") {
  const Mesh square = one_element(element_type(Shape::quadrilateral, 2));
  const Mesh crack = with_node_at(square, square.blocks[0].nodes(0, 1), {0.25 - 0x1p-55, 0, 0});
  const Mesh linear = one_element(element_type(Shape::quadrilateral, 1));
  const Mesh pole = with_node_at(linear, linear.blocks[0].nodes(0, 1), {-1e-17, 0, 0});
  const Mesh straight = with_node_at(linear, linear.blocks[0].nodes(0, 3), {0.3, 0.7, 0});
  for (const Mesh& mesh : {crack, pole, straight}) {
    CHECK(verdict_of(mesh) == Verdict::invalid);
    CHECK(certify(mesh, {.allow_degenerate = true}).passed());
    CHECK_FALSE(certify(mesh, {.allow_degenerate = true, .bounding = exactly}).passed());
  }
  CHECK_FALSE(certify(bowl(-0x1p-42), {.allow_degenerate = true}).passed());
}

TEST_CASE("a needle that is proved to fold is not allowed as flat") {
  for (const bool collapsed : {false, true}) {
    // It is one last digit across. det J is a multiple of 1 - 2 w, or of 1 - 2 w - v + v w.
    const Mesh needle = one_element(element_type(Shape::hexahedron, 1), [&](const Point& p) {
      const double along = 0.5 + 0.1875 * (p[1] + p[2]);
      const double across = collapsed && p[1] == 1 && p[2] == 0 ? 0 : std::abs(p[0] - p[2]);
      return Point{along + 0x1p-53 * across, along + 0x1p-53 * p[1], along};
    });
    const Report report = certify(needle, {.allow_reversed = true, .allow_degenerate = true});
    CHECK(report.verdicts[0] == Verdict::invalid);
    CHECK_FALSE(report.passed());
  }
}

TEST_CASE("a mirrored element with a straight corner passes if both its verdicts are allowed") {
  const Mesh square = one_element(element_type(Shape::quadrilateral, 1));
  const Mesh mirrored =
      mapped(with_node_at(square, square.blocks[0].nodes(0, 3), {0.5, 0.5, 0}), [](const Point& p) {
        return Point{p[1], p[0], 0};
      });
  CHECK(certify(mirrored, {.allow_reversed = true, .allow_degenerate = true}).passed());
  CHECK_FALSE(certify(mirrored, {.allow_reversed = true}).passed());
  CHECK_FALSE(certify(mirrored, {.allow_degenerate = true}).passed());
}

TEST_CASE("the exact method takes an infinite tolerance where det J is zero at every corner") {
  const Mesh mesh = one_element(element_type(Shape::quadrilateral, 4), [](const Point& p) {
    return Point{p[0] * p[0] * (3 - 2 * p[0]), p[1], 0};
  });
  const Report report = certify(mesh, {.tolerance = INFINITY, .bounding = exactly});
  CHECK(report.measured[0].max.upper >= 1.5);
}

TEST_CASE("the exact method refuses what is irrational, and proves nothing of what is not finite") {
  const Mesh gauss = one_element(element_type(Shape::hexahedron, 3, Basis::lobatto));
  CHECK_THROWS_AS(std::ignore = certify(gauss, {.bounding = exactly}), std::invalid_argument);
  std::mt19937 random(1);
  const Mesh rational =
      with_random_weights(one_element(element_type(Shape::triangle, 2, Basis::bernstein)), random);
  CHECK_THROWS_AS(
      std::ignore = certify(rational, {.facing = Facing::own_normal, .bounding = exactly}),
      std::invalid_argument);

  const Mesh broken =
      with_node_at(one_element(element_type(Shape::tetrahedron, 1)), 1, {NAN, 0, 0});
  const Report report = certify(broken, {.allow_degenerate = true, .bounding = exactly});
  CHECK_FALSE(report.passed());
  CHECK(report.undecided.size() == 1);
}

}  // namespace meshcheck::test
