// Faces that a file means to be joined by position: own nodes, hanging nodes and NURBS.
#include <doctest/doctest.h>

#include <cmath>

#include "lib/fit/findings/joins.hpp"
#include "lib/fit/proof/shell.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/topology/boundary.hpp"
#include "tests/unit/fit/bodies.hpp"

namespace meshcheck::test {
namespace {

Mesh with_own_nodes(Mesh mesh) {
  const Connectivity shared = mesh.blocks[0].nodes;
  const std::size_t m = shared.nodes_per_element();
  mesh.nodes = make_column<Point>(shared.size() * m,
                                  [&](auto i) { return mesh.nodes[shared(i / m, i % m)]; });
  mesh.blocks[0].nodes =
      make_connectivity(shared.size(), m, [&](auto row, auto k) { return row * m + k; });
  mesh.pieced = true;
  return mesh;
}

Point sagging(const Point& at) { return at + Point{0.2 * at[1] * at[1], 0.1 * at[2] * at[2], 0}; }

/// Half a ring around the z axis, from two quarter circles: NURBS spans that share control points.
Mesh half_ring(int d, double inner, double outer) {
  const std::array<Point, 5> arc{{{1, 0, 0}, {1, -1, 0}, {0, -1, 0}, {-1, -1, 0}, {-1, 0, 0}}};
  const std::size_t count = d == 2 ? 10 : 20;
  Mesh mesh;
  mesh.nodes = make_column<Point>(count, [&](std::size_t i) {
    return (i / 5 % 2 == 0 ? inner : outer) * arc[i % 5] + Point{0, 0, i < 10 ? 0.0 : 1.0};
  });
  mesh.weights =
      make_column<double>(count, [](auto i) { return i % 5 % 2 == 0 ? 1 : std::sqrt(0.5); });
  std::vector<double> knots;
  for (const double start : {0.0, 1.0}) {
    knots.insert(knots.end(), {start, start, start + 1, start + 1, 0, 1});
    if (d == 3) knots.insert(knots.end(), {0, 1});
  }
  mesh.add(
      {.type = {d == 2 ? Shape::quadrilateral : Shape::hexahedron, {2, 1, d - 2}, Basis::bspline},
       .nodes = make_connectivity(2, count / 5 * 3,
                                  [](auto row, auto k) { return 2 * row + k % 3 + k / 3 * 5; }),
       .knots = knots});
  return mesh;
}

}  // namespace

TEST_CASE("elements with their own nodes are joined, within the precision of the file") {
  for (const ElementType& type : plain_types({1, 2})) {
    INFO(describe(type));
    const bool one_per_box = type.shape == Shape::hexahedron;
    const Mesh shared = grid(type, dimension(type.shape) == 2 || one_per_box ? 2 : 1, wavy());
    const Mesh own = with_own_nodes(shared);
    const FitReport report = fit_of(jiggled(own, 1e-9, 1));
    CHECK(summary(report) == "proved");
    CHECK(report.joined == match_faces(shared.blocks).interfaces.size());

    Mesh coarse = jiggled(own, 1e-5, 1);
    if (dimension(type.shape) == 2) CHECK(fit_of(coarse).fit == Fit::flawed);
    coarse = mapped(coarse, moved({1, 1, 0}));
    coarse.precision = 1e-5;
    CHECK(summary(fit_of(coarse)) == "proved");
  }
}

TEST_CASE("a shell that is named by position owns up to what it moved, and to its gaps") {
  const ElementType type = element_type(Shape::hexahedron, 1);
  const Mesh mesh = together({grid(type, 1), grid(type, 1, moved({1, 1e-7, 0}))});
  const std::vector<Face> all = outer_faces(mesh.blocks);
  const fit::FacePatches patches(mesh, Facing::automatic, all, 1e-6);
  std::vector<Face> left = fit::join_faces({patches, all}).left;
  REQUIRE(left.size() == 10);
  const fit::FaceTable table(patches, left);
  const fit::Shell closed(table, fit::Naming::by_position);
  CHECK(!closed.gap());
  CHECK(closed.patch(0).error >= 1e-7 * patches.scale());
  left.pop_back();
  CHECK(fit::Shell({patches, left}, fit::Naming::by_position).gap());
}

TEST_CASE("joining hides no overlap") {
  for (const ElementType& type : plain_types({1})) {
    INFO(describe(type));
    const Mesh own = with_own_nodes(grid(type, 3));
    const std::vector<std::size_t> middle{own.blocks[0].size() / 2};
    const Mesh twins = join(std::vector{one_element(type), one_element(type)});
    CHECK(overlap_is_real(twins, fit_of(twins)));
    const double z = dimension(type.shape) == 3 ? 0.3 : 0;
    for (const Mesh& extra : {subset(own, middle), grid(type, 1, moved({0.3, 0.3, z}, 0.1)),
                              grid(type, 1, moved({0.999, 0.3, z}))}) {
      const Mesh mesh = join(std::vector{own, extra});
      CHECK(overlap_is_real(mesh, fit_of(mesh)));
    }
  }
}

TEST_CASE("with no face joined, corners that overlap by less than the tolerance are not proved") {
  for (const Shape shape : {Shape::quadrilateral, Shape::hexahedron}) {
    for (const Basis basis : {Basis::equispaced, Basis::legendre}) {
      const ElementType type = element_type(shape, 2, basis);
      const auto at_corner = [&](double gap) {
        const Point by = (1 + gap) * Point{1, 1, shape == Shape::hexahedron ? 1.0 : 0};
        return fit_of(together({grid(type, 1), grid(type, 1, moved(by))}));
      };
      INFO(describe(type));
      CHECK(at_corner(-1e-7).fit == Fit::undecided);
      CHECK(at_corner(1e-7).fit == Fit::proved);
    }
  }
}

TEST_CASE("steep weights hide no bulge between the points at which faces are compared") {
  // The second control point of a row counts only where u is near 1e-6.
  const auto strip = [](double bottom, double bulge) {
    Mesh mesh =
        one_element({Shape::quadrilateral, {3, 1, 0}, Basis::bernstein}, moved({0, bottom, 0}));
    mesh.weights = std::vector{1.0, 1e6, 1e12, 1e12, 1.0, 1e6, 1e12, 1e12};
    return with_node_at(mesh, 5, mesh.nodes[5] + Point{0, bulge, 0});
  };
  CHECK(fit_of(join(std::vector{strip(0, 0.01), strip(1, 0)})).fit != Fit::proved);
}

TEST_CASE("declared hanging nodes are no flaw, unless they leave their face") {
  Dice dice(14);
  for (const ElementType& type : plain_types({2})) {
    INFO(describe(type));
    for (const int cells : {2, 4}) {
      if (cells == 4 && type.shape != Shape::hexahedron && dimension(type.shape) == 3) continue;
      const auto refined = [&](double bulge) {
        const Mesh fine = grid(type, cells, [&](const Point& at) {
          return at + Point{1 + bulge * at[1] * (1 - at[1]), 0, 0};
        });
        Mesh mesh = mapped(merged(together({grid(type, 1), fine})), sagging);
        mesh.hanging_nodes = true;
        return scrambled(mapped(mesh, dice.turn(mesh.dimension())), dice);
      };
      const FitReport report = fit_of(refined(0));
      CHECK(summary(report) == "proved");
      CHECK(report.joined > 0);
      const Mesh dented = refined(-0.01);
      CHECK(overlap_is_real(dented, fit_of(dented)));
    }
  }
}

TEST_CASE("a collapsed element beside a declared hanging node makes no flaw") {
  const ElementType type = element_type(Shape::quadrilateral, 1);
  Mesh mesh = mapped(merged(together({grid(type, 1), grid(type, 2, moved({1, 0, 0}))})),
                     [](const Point& x) {
                       return x == Point{1.5, 0, 0} ? Point{1, 0, 0} : x;
                     });
  CHECK(check_fit(mesh, certify(mesh)).fit == Fit::flawed);
  mesh.hanging_nodes = true;
  CHECK(check_fit(mesh, certify(mesh)).fit == Fit::unchecked);
}

TEST_CASE("NURBS rings are told apart by their radii") {
  Dice dice(15);
  for (const int d : {2, 3}) {
    CAPTURE(d);
    const Mesh ring = half_ring(d, 1, 2);
    const auto inside = [&](double radius, double angle) {
      const Mesh core = mapped(half_ring(d, 0.5, radius), [&](const Point& x) {
        return Point{x[0] * std::cos(angle) - x[1] * std::sin(angle),
                     x[0] * std::sin(angle) + x[1] * std::cos(angle), x[2]};
      });
      return mapped(together({ring, core}), dice.turn(d));
    };
    const Mesh closed = together({ring, mapped(ring, [](const Point& x) {
                                    return Point{-x[0], -x[1], x[2]};
                                  })});
    CHECK(summary(fit_of(closed)) == "proved");
    CHECK(fit_of(closed).joined == 4);
    CHECK(summary(fit_of(inside(1, 0))) == "proved");
    CHECK(summary(fit_of(inside(1, 0.4))) == "flawed non-conforming");
    CHECK(summary(fit_of(inside(0.999, 0.4))) == "proved disconnected");
    const Mesh tight = inside(1.0001, 0.4);
    CHECK(overlap_is_real(tight, fit_of(tight)));
  }
}

}  // namespace meshcheck::test
