// Tangles, planes, and the order of the worst elements.
#include <algorithm>
#include <numeric>
#include <random>

#include "lib/mesh/mirror.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/validity/facing.hpp"
#include "tests/support/moving.hpp"
#include "tests/unit/validity/cases.hpp"

namespace meshcheck {
namespace {

using Elements = std::vector<std::size_t>;

/// Linear simplices, with the middle vertex pushed past its neighbours.
Mesh pushed_through(Shape shape) {
  const Mesh mesh = test::grid(element_type(shape, 1), 4);
  const double z = shape == Shape::triangle ? 0 : 0.5;
  return test::with_node_at(mesh, test::nearest_node(mesh, {0.5, 0.5, z}), {0.83, 0.54, 1.04 * z});
}

Elements random_half(std::size_t count, std::uint32_t seed) {
  std::mt19937 random(seed);
  Elements chosen;
  for (std::size_t element = 0; element < count; ++element) {
    if (random() % 2 == 0) chosen.push_back(element);
  }
  return chosen;
}

}  // namespace

TEST_CASE("no numbering of a sound mesh is a tangle") {
  for (const Shape shape : test::checked_shapes) {
    const Mesh sound = test::grid(element_type(shape, 2), 3, test::wavy());
    const Elements chosen = random_half(sound.blocks[0].size(), 1);
    const Report report = certify(with_mirrored(sound, chosen), {.allow_reversed = true});
    CHECK(report.count(Verdict::reversed) == chosen.size());
    CHECK(report.tangled.empty());
    CHECK(report.passed());
  }
}

TEST_CASE("elements pushed inside out are tangled, however the file joins them") {
  for (const Shape shape : {Shape::triangle, Shape::tetrahedron}) {
    const Mesh mesh = pushed_through(shape);
    const Elements inside_out = certify(mesh).failing;
    REQUIRE(!inside_out.empty());
    for (const Mesh& joined : {mesh, test::unshared(mesh, Basis::lobatto, false),
                               test::unshared(mesh, Basis::legendre, true)}) {
      for (const Detail detail : {Detail::worst, Detail::failing, Detail::all}) {
        const Report report = certify(joined, {.detail = detail, .allow_reversed = true});
        CHECK(report.tangled == inside_out);
        CHECK(report.failing == inside_out);
        CHECK(report.worst.at(0).index == inside_out[0]);
        CHECK(report.count(Verdict::reversed) == inside_out.size());
      }
    }
  }
}

TEST_CASE("a tangle in a mesh that runs clockwise fails, and is listed first") {
  const Mesh mesh = pushed_through(Shape::triangle);
  Elements all(mesh.blocks[0].size());
  std::iota(all.begin(), all.end(), 0);
  const Mesh clockwise = with_mirrored(mesh, all);
  const Report report = certify(clockwise, {.detail = Detail::worst});
  REQUIRE(report.tangled.size() == 4);  // around two triangles with an edge in common
  CHECK(report.worst.at(3).index == report.tangled[3]);
  CHECK(certify(clockwise, {.allow_reversed = true}).failing == report.tangled);
}

TEST_CASE("noise in z leaves a mesh plane up to a millionth of its extent") {
  const auto facing = [](double width, double noise) {
    const auto map = [&](const Point& at) {
      return Point{1e3 * at[0], width * at[1], 7 + noise * std::cos(90 * at[0] + 200 * at[1])};
    };
    return certify(test::grid(element_type(Shape::triangle, 1), 8, map)).facing;
  };
  CHECK(facing(1e3, 1e-3) == Facing::plus_z);
  CHECK(facing(1, 1e-3) == Facing::plus_z);
  CHECK(facing(1e3, 1e-2) == Facing::own_normal);
  CHECK(facing(0, 1e-3) == Facing::own_normal);
}

TEST_CASE("seen along an axis, det J is that component of x_u cross x_v") {
  const auto map = [](const Point& at) { return at[0] * Point{1, 0, 2} + at[1] * Point{0, 1, -3}; };
  const Mesh mesh = test::one_element(element_type(Shape::quadrilateral, 2), map);
  for (const auto& [facing, det] : {std::pair{Facing::plus_x, -2},
                                    {Facing::minus_x, 2},
                                    {Facing::plus_y, 3},
                                    {Facing::minus_y, -3},
                                    {Facing::plus_z, 1}}) {
    const Report report = certify(mesh, {.detail = Detail::all, .facing = facing});
    CHECK(report.measured[0].min.upper == doctest::Approx(det));
    CHECK(report.facing == facing);
    const Column<Point> flat = projected(mesh, facing).nodes;
    CHECK(test::same_nodes({.nodes = unprojected(flat, mesh.nodes, facing)}, mesh));
  }
  CHECK(corner_area(mesh) == Point{-2, 3, 1});
  CHECK(side_facing(Facing::plus_x, corner_area(mesh)) == Facing::minus_x);
  CHECK(side_facing(Facing::plus_y, corner_area(mesh)) == Facing::plus_y);
}

TEST_CASE("of elements with the ratio -1, the deepest fold is the worst") {
  // (u, v - k u v) has det J = 1 - k u.
  std::vector<Mesh> pieces;
  for (const double k : {3.0, 40.0, 1.5, 9.0, 2.5, 2e3, 1e6}) {
    const auto map = [k](const Point& at) { return Point{at[0], at[1] * (1 - k * at[0]), 0}; };
    pieces.push_back(test::one_element(element_type(Shape::quadrilateral, 1), map));
  }
  for (const Detail detail : {Detail::worst, Detail::failing}) {
    Elements order;
    for (const Measurement& each : certify(join(pieces), {.detail = detail, .listed = 5}).worst) {
      order.push_back(each.index);
    }
    CHECK(order == Elements{6, 5, 1, 3, 0});
  }
}

}  // namespace meshcheck
