// Every kind of finding, on a sound mesh that is damaged in just that way.
#include <doctest/doctest.h>

#include <cmath>
#include <limits>
#include <stdexcept>

#include "lib/fit/geometry/ascending.hpp"
#include "lib/mesh/mirror.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/support/disjoint_sets.hpp"
#include "lib/support/matching.hpp"
#include "lib/topology/boundary.hpp"
#include "lib/topology/marked_faces.hpp"
#include "tests/unit/fit/bodies.hpp"

namespace meshcheck::test {
namespace {

using Indices = std::vector<std::size_t>;

/// The report's summary must be `expected`. Returns its first finding.
FitFinding first_finding(const Mesh& mesh, const std::string& expected,
                         const FitOptions& options = {}) {
  const FitReport report = fit_of(mesh, options);
  REQUIRE(summary(report) == expected);
  return report.findings.at(0);
}

/// The same must hold wherever the mesh lies, and however it is numbered.
void check_anywhere(const Mesh& mesh, const std::string& expected, std::size_t count) {
  Dice dice(13);
  CHECK(first_finding(mesh, expected).count == count);
  const Mesh far = mapped(mapped(mesh, dice.turn(mesh.dimension())), moved({3e-5, 1e-5, 0}, 1e-9));
  CHECK(first_finding(scrambled(far, dice), expected).count == count);
}

std::size_t faces_on_a_box_side(Shape shape) { return shape == Shape::tetrahedron ? 2 : 1; }

/// With a boundary element on each outer face but the first `skipped`.
Mesh with_boundary(Mesh mesh, std::size_t skipped) {
  const Block block = mesh.blocks[0];
  const std::vector<Face> outer = outer_faces(mesh.blocks);
  for (const Face face : std::span(outer).subspan(skipped)) {
    const Side& side = faces(block.type.shape)[face.side];
    const std::vector<int> nodes = nodes_along(block.type, side);
    mesh.add({.type = element_type(side.shape, order(block.type)),
              .nodes = block.nodes.slice(face.element, 1).select(nodes)});
  }
  return mesh;
}

Mesh dome(Shape shape, int cells) {
  return grid(element_type(shape, 2), cells, [](const Point& at) {
    return at + Point{0, 0, at[0] * (1 - at[0])};
  });
}

}  // namespace

TEST_CASE("a repeated element is a duplicate, and overlaps its twin") {
  for (const ElementType& type : plain_types({1, 2})) {
    INFO(describe(type));
    Mesh mesh = grid(type, 2, wavy());
    const std::size_t count = mesh.blocks[0].size();
    mesh.add(mesh.blocks[0].slice(2, 1));
    const FitReport report = fit_of(mesh);
    REQUIRE(summary(report) == "flawed overlap duplicate-element");
    CHECK(report.findings[1].elements == Indices{2, count});
    CHECK(overlap_is_real(mesh, report));
  }
}

TEST_CASE("an interface is unmerged, non-conforming or open") {
  for (const ElementType& type : plain_types({1, 2})) {
    INFO(describe(type));
    const auto beside = [&](int cells, const Point& by) {
      const Mesh mesh = together({grid(type, 1), grid(type, cells, moved(by))});
      return mapped(mesh, [&](const Point& x) {
        return x + Point{order(type) == 1 ? 0 : 0.2 * x[1] * x[1], 0, 0};
      });
    };
    const std::size_t per_side = faces_on_a_box_side(type.shape);
    CHECK(summary(fit_of(merged(beside(1, {1, 0, 0})))) == "proved");
    check_anywhere(beside(1, {1, 0, 0}), "flawed unmerged-nodes", per_side);
    check_anywhere(beside(1, {1 - 1e-8, 0, 0}), "flawed unmerged-nodes", per_side);
    check_anywhere(merged(beside(2, {1, 0, 0})), "flawed non-conforming",
                   per_side * (dimension(type.shape) == 2 ? 3 : 5));
    check_anywhere(beside(1, {1 + 1e-4, 0, 0}), "proved disconnected", 2);
    CHECK(summary(fit_of(beside(1, {1 + 1e-4, 0, 0}), {.contact_tolerance = 1e-3})) ==
          "flawed unmerged-nodes");
  }
}

TEST_CASE("bodies are counted as a flood fill does, among hollows, islands and shared edges") {
  constexpr int n = 7;
  Dice dice(11);
  for (int round = 0; round < 36; ++round) {
    const int d = 2 + round % 2;
    const Mesh full =
        grid(element_type(d == 2 ? Shape::quadrilateral : Shape::hexahedron, 1), n, wavy());
    const std::size_t cells = full.blocks[0].size();
    const std::array<std::size_t, 3> steps{1, n, std::size_t{n} * n};
    std::vector<std::size_t> removed;
    std::vector<bool> solid(cells, true);
    for (std::size_t cell = 0; cell < cells; ++cell) {
      int depth = n;  // below the surface
      for (int axis = 0; axis < d; ++axis) {
        const auto at = static_cast<int>(cell / steps[axis] % n);
        depth = std::min({depth, at, n - 1 - at});
      }
      const bool moat = round % 3 == 0 && depth == 1;
      if (!moat && dice.below(100) >= (round < 24 ? depth * (1 + round / 6) : 45)) continue;
      solid[cell] = false;
      removed.push_back(cell);
    }
    DisjointSets sets(cells);
    for (std::size_t cell = 0; cell < cells; ++cell) {
      for (const std::size_t step : std::span(steps).first(d)) {
        if (cell / step % n > 0 && solid[cell] && solid[cell - step]) sets.unite(cell, cell - step);
      }
    }
    std::size_t bodies = 0;
    for (std::size_t cell = 0; cell < cells; ++cell)
      bodies += solid[cell] && sets.find(cell) == cell ? 1 : 0;

    CAPTURE(round);
    const FitReport report = fit_of(without(full, removed));
    const FitFinding* const apart = report.find(FindingKind::disconnected);
    CHECK(report.fit == Fit::proved);
    CHECK((apart == nullptr ? 1 : apart->count) == bodies);
  }
}

TEST_CASE("a triangle is no period away from a quadrilateral") {
  Mesh mesh =
      together({one_element(element_type(Shape::hexahedron, 1)),
                mapped(one_element(element_type(Shape::tetrahedron, 1)), moved({0, 0, 3}))});
  const std::array pair{Face{0, side_with(Shape::hexahedron, "0123")},
                        Face{1, side_with(Shape::tetrahedron, "012")}};
  link_periodic_faces(mesh, std::span(&pair, 1), 1);
  CHECK(summary(fit_of(mesh, {.periodic_by_faces = true})) ==
        "flawed periodic-mismatch disconnected");
}

TEST_CASE("keys are put in the order of a stable sort") {
  Dice dice(12);
  for (const int count : {0, 1, 100, 3000}) {
    std::vector<std::uint64_t> keys(count);
    for (std::uint64_t& key : keys) key = scramble(dice.below(2000)) >> dice.below(3) * 20;
    std::vector<std::uint32_t> expected(count);
    std::iota(expected.begin(), expected.end(), 0);
    std::ranges::stable_sort(expected, {}, [&](std::uint32_t i) { return keys[i]; });
    CHECK(fit::ascending_order(keys) == expected);
  }
}

TEST_CASE("neighbours of two orders have a mismatched face") {
  for (const Shape shape : checked_shapes) {
    CAPTURE(name(shape));
    const Mesh mesh = merged(together(
        {grid(element_type(shape, 1), 1), grid(element_type(shape, 2), 1, moved({1, 0, 0}))}));
    check_anywhere(mesh, "flawed mismatched-face", faces_on_a_box_side(shape));
  }
}

TEST_CASE("boundary elements are missing, or are no face") {
  for (const ElementType& type : plain_types({1, 2})) {
    INFO(describe(type));
    const Mesh bare = grid(type, 2, wavy());
    CHECK(summary(fit_of(with_boundary(bare, 0))) == "proved");
    CHECK(first_finding(with_boundary(bare, 3), "proved untagged-boundary").count == 3);

    Mesh mesh = with_boundary(bare, 0);
    const std::size_t index = element_count(mesh.boundary);
    std::vector<std::uint32_t> across{0, static_cast<std::uint32_t>(mesh.nodes.size() - 1), 1};
    across.resize(mesh.dimension());
    mesh.add({.type = element_type(mesh.dimension() == 2 ? Shape::segment : Shape::triangle, 1),
              .nodes = {across, across.size()}});
    CHECK(first_finding(mesh, "flawed stray-boundary").boundary == Indices{index});
  }
}

TEST_CASE("periodic nodes must be their sources' images, and collapse no element") {
  for (const ElementType& type : plain_types({2})) {
    INFO(describe(type));
    const auto periodic = [&](int cells, double period) {
      Mesh mesh = grid(type, cells);
      mesh.periodic_maps = {{1, 0, 0, period, 0, 1, 0, 0, 0, 0, 1, 0}};
      for (std::size_t i = 0; i < mesh.nodes.size(); ++i) {
        for (std::size_t j = 0; j < mesh.nodes.size() && mesh.nodes[i][0] > 0.999; ++j) {
          if (length(mesh.nodes[i] - mesh.nodes[j] - Point{1, 0, 0}) < 1e-12)
            mesh.periodic.push_back({i, j, 0});
        }
      }
      return mesh;
    };
    CHECK(summary(fit_of(periodic(2, 1))) == "proved");
    CHECK(first_finding(periodic(2, 1.001), "flawed periodic-mismatch").count ==
          periodic(2, 1).periodic.size());
    CHECK(summary(fit_of(periodic(1, 1))) == "flawed periodic-mismatch");
  }
}

TEST_CASE("a radius may reach zero, but not pass it between nodes") {
  for (const Shape shape : {Shape::triangle, Shape::quadrilateral}) {
    const auto bowed = [&](double least) {
      return grid(element_type(shape, 2), 1, [&](const Point& at) {
        return at + Point{least + (at[1] - 0.25) * (at[1] - 0.25), 0, 0};
      });
    };
    CHECK(summary(fit_of(bowed(0), {.radial_axis = 0})) == "proved");
    CHECK(summary(fit_of(bowed(-1e-4), {.radial_axis = 1})) == "proved");
    CHECK(first_finding(bowed(-1e-4), "flawed negative-radius", {.radial_axis = 0}).point[0] < 0);
  }
}

TEST_CASE("a solid's negative radius is found along either axis, beside a wild node too") {
  for (const int axis : {1, 2}) {
    const Mesh bowed = grid(element_type(Shape::hexahedron, 2), 3, [&](const Point& at) {
      return at + Point{(at[axis] - 0.25) * (at[axis] - 0.25) - 1e-4, 0, 0};
    });
    const Mesh wild = with_node_at(bowed, bowed.nodes.size() - 1, {1e300, 1, 1});
    for (const Mesh& mesh : {bowed, wild}) {
      const FitReport report = check_fit(mesh, certify(mesh), {.radial_axis = 0});
      CHECK(report.find(FindingKind::negative_radius) != nullptr);
    }
  }
}

TEST_CASE("unused nodes, missing groups and missing solids are only notes") {
  Mesh mesh = grid(element_type(Shape::quadrilateral, 2), 2);
  CHECK(summary(fit_of(mesh, {.describes_volumes = true})) == "proved no-solids");
  CHECK(first_finding(subset(mesh, Indices{0, 1, 2}), "proved unused-nodes").count == 4);
  mesh.regions = {{1, {7}}, {2, {}}};
  mesh.blocks[0].regions = std::vector<std::uint32_t>{0, 1, 0, 0};
  CHECK(first_finding(mesh, "proved no-group").elements == Indices{1});

  Mesh skin = with_boundary(grid(element_type(Shape::prism, 2), 1, wavy()), 0);
  skin.blocks = std::exchange(skin.boundary, {});
  skin = without_unused_nodes(skin);
  CHECK(summary(fit_of(skin)) == "proved");
  CHECK(summary(fit_of(skin, {.closed_means_solid = true})) == "proved no-solids");
}

TEST_CASE("a surface may branch, but not flip, cross or lie on another") {
  for (const Shape shape : {Shape::triangle, Shape::quadrilateral}) {
    CAPTURE(name(shape));
    const Mesh roof = dome(shape, 3);
    CHECK(summary(fit_of(roof)) == "proved");
    const Indices middle{roof.blocks[0].size() / 2};
    CHECK(first_finding(with_mirrored(roof, middle), "flawed flipped-normal").count ==
          corners(shape).size());
    CHECK(summary(fit_of(together({roof, mapped(roof, moved({0, 0, 1e-5}))}))) ==
          "proved disconnected");
    CHECK(summary(fit_of(together({roof, mapped(roof, moved({0.1, 0.1, 0}))}))) ==
          "flawed overlap disconnected");
    CHECK(fit_of(together({roof, dome(shape, 2)})).find(FindingKind::overlap) != nullptr);
    CHECK(summary(fit_of(together({roof, mapped(roof, moved({0, 1, 0}))}))) ==
          "flawed unmerged-nodes");

    const auto leaf = [&](double angle, bool towards_spine) {
      return grid(element_type(shape, 1), 2, [&](const Point& at) {
        const double out = towards_spine ? 1 - at[0] : at[0];
        return Point{out * std::cos(angle), at[1], out * std::sin(angle)};
      });
    };
    CHECK(summary(fit_of(merged(together({leaf(0, true), leaf(2, false), leaf(4, false)})))) ==
          "proved");
    CHECK(
        first_finding(merged(together({leaf(0, true), leaf(0.1, false)})), "proved folded-surface")
            .count == 2);
  }
}

TEST_CASE("a mesh with a failing element is never proved") {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  for (const ElementType& type : plain_types({2})) {
    INFO(describe(type));
    const Mesh sound = grid(type, 2);
    for (const double x : {0.7, 1e308, infinity, std::nan("")}) {
      CAPTURE(x);
      const Mesh mesh = with_node_at(sound, 0, {x, x, 0});
      const FitReport report = check_fit(
          mesh, certify(mesh, {.detail = Detail::worst, .listed = 0, .allow_degenerate = true}));
      CHECK(report.fit != Fit::proved);
      // Beside a node at 1e308, the other faces underflow and may seem mismatched.
      if (x != 1e308) CHECK(summary(report) == "unchecked");
    }
    const Mesh reversed = with_mirrored(sound, Indices{1});
    CHECK(summary(check_fit(reversed, certify(reversed))) == "unchecked");
    CHECK_THROWS_AS((void)check_fit(grid(type, 1), certify(sound)), std::invalid_argument);
  }
}

}  // namespace meshcheck::test
