#include "lib/diagnosis/diagnosis.hpp"

#include <doctest/doctest.h>

#include "formats/gmsh/element_types.hpp"
#include "formats/node_orders.hpp"
#include "formats/report/advice.hpp"
#include "formats/vtk/cell_types.hpp"
#include "lib/mesh/mirror.hpp"
#include "lib/mesh/subset.hpp"
#include "tests/support/meshes.hpp"

using namespace meshcheck;

namespace {

Diagnosis diagnosis_of(const Mesh& mesh, const CertifyOptions& options = {}) {
  return diagnose(mesh, certify(mesh, options), other_node_orders(Format::gmsh));
}

std::vector<std::string_view> kinds_of_advice(const Mesh& mesh,
                                              const CertifyOptions& options = {}) {
  std::vector<std::string_view> kinds;
  for (const auto& advice : report::advise({.evidence = diagnosis_of(mesh, options).evidence})) {
    kinds.push_back(advice.kind);
  }
  return kinds;
}

/// A linear element whose corner c is at the reference cell's corner `digits[c]`.
Mesh with_corners(Shape shape, std::string_view digits) {
  Mesh mesh = test::one_element(element_type(shape, 1));
  const std::vector<int> at_corner = corner_nodes(mesh.blocks[0].type);
  std::vector<int> nodes(at_corner.size());
  for (std::size_t c = 0; c < nodes.size(); ++c) nodes[at_corner[c]] = at_corner[digits[c] - '0'];
  mesh.blocks[0].nodes = mesh.blocks[0].nodes.select(nodes);
  return mesh;
}

/// 4 x 4 quadrilaterals. Each row is an entity; all are in group 7, and the first in group 8 too.
Mesh rows_of_entities() {
  Mesh mesh = test::grid(element_type(Shape::quadrilateral, 2), 4);
  mesh.regions = {{1, {7, 8}}, {2, {7}}, {3, {7}}, {4, {7}}};
  mesh.blocks[0].regions =
      std::vector<std::uint32_t>{0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3};
  return mesh;
}

using Kinds = std::vector<std::string_view>;

}  // namespace

TEST_CASE("a sound mesh is only counted") {
  const Evidence evidence = diagnosis_of(rows_of_entities()).evidence;
  CHECK(evidence.groups.at(7) == Tally{{16, 0, 0, 0}, 0});
  CHECK(evidence.groups.at(8).elements() == 4);
  CHECK(report::advise({.evidence = evidence}).empty());
}

TEST_CASE("a surface is called reversed only if all of it is, and that is not allowed") {
  Mesh mesh = rows_of_entities();
  mesh.blocks[0] = mirrored(mesh.blocks[0], std::vector<std::size_t>{4, 5, 6, 7, 8, 9, 10});
  const Evidence evidence = diagnosis_of(mesh).evidence;
  CHECK(reversed_entities(evidence) == std::vector{2});
  CHECK(evidence.entities.at(3) == Tally{{1, 0, 3, 0}, 3});
  CHECK(report::advise({.evidence = evidence}).at(0).remedy.find("ReverseMesh Surface{2};") !=
        std::string::npos);
  CHECK(kinds_of_advice(mesh) == Kinds{"reversed-surface", "reversed"});
  CHECK(kinds_of_advice(mesh, {.allow_reversed = true}).empty());
}

TEST_CASE("collapsed elements are named for what they are") {
  const auto collapse = [](Shape shape, std::string_view digits) {
    return diagnosis_of(with_corners(shape, digits)).findings.at(0).collapse;
  };
  CHECK(collapse(Shape::hexahedron, "01224566") == Collapse::prism);
  CHECK(collapse(Shape::hexahedron, "01234477") == Collapse::prism);
  CHECK(collapse(Shape::hexahedron, "01234444") == Collapse::pyramid);
  CHECK(collapse(Shape::hexahedron, "01334444") == Collapse::tetrahedron);
  CHECK(collapse(Shape::hexahedron, "00234567") == Collapse::coincident_corners);
  CHECK(collapse(Shape::hexahedron, "01034547") == Collapse::coincident_corners);
  CHECK(collapse(Shape::hexahedron, "01324567") == Collapse::none);
  CHECK(collapse(Shape::prism, "012333") == Collapse::tetrahedron);
  CHECK(collapse(Shape::prism, "012045") == Collapse::pyramid);
  CHECK(collapse(Shape::quadrilateral, "0122") == Collapse::triangle);
  CHECK(collapse(Shape::quadrilateral, "0103") == Collapse::coincident_corners);
}

TEST_CASE("a quarter point is told from a node that is merely far off") {
  const Mesh quad = test::one_element(element_type(Shape::quadrilateral, 2));
  const auto collapse = [&](double x) {
    return diagnosis_of(test::with_node_at(quad, 1, {x, 0, 0})).findings.at(0).collapse;
  };
  CHECK(collapse(0.75) == Collapse::quarter_point);
  CHECK(collapse(0.2) == Collapse::none);
}

TEST_CASE("the straight-sided version tells bad curving from a bad linear mesh") {
  const Mesh quad = test::one_element(element_type(Shape::quadrilateral, 2));
  const Mesh bent = test::with_node_at(quad, 1, {0.5, 0.7, 0});
  const Mesh dented = test::with_node_at(quad, 0, {0.7, 0.7, 0});
  CHECK(diagnosis_of(bent).findings.at(0).straight == Verdict::valid);
  CHECK(diagnosis_of(dented).findings.at(0).straight == Verdict::invalid);
  CHECK(kinds_of_advice(bent) == Kinds{"curving"});
  CHECK(kinds_of_advice(dented) == Kinds{"linear-mesh"});
}

TEST_CASE("advice is only about the elements that fail, and covers them all") {
  const Mesh square = with_corners(Shape::quadrilateral, "0123");
  const Mesh reversed = with_corners(Shape::quadrilateral, "0321");
  const Mesh collapsed = with_corners(Shape::quadrilateral, "0122");
  CHECK(kinds_of_advice(join(std::vector{reversed, collapsed}), {.allow_reversed = true}) ==
        Kinds{"collapsed"});
  CHECK(kinds_of_advice(test::with_node_at(square, 3, {0.2, 0.2, 0})) == Kinds{"linear-mesh"});
  CHECK(kinds_of_advice(test::with_node_at(square, 3, {0.6, 0.6, 0}), {.min_ratio = 0.5}) ==
        Kinds{"low-ratio"});
}

TEST_CASE("--allow degenerate is not offered for a collapsed element that is also inverted") {
  const auto offered = [](std::string_view digits) {
    const Diagnosis diagnosis = diagnosis_of(with_corners(Shape::quadrilateral, digits));
    return report::advise({.evidence = diagnosis.evidence}).at(0).remedy.find("--allow") !=
           std::string::npos;
  };
  CHECK(offered("0122"));
  CHECK_FALSE(offered("0211"));
}

TEST_CASE("a node order is named for a whole mesh of crossed quadrilaterals, but not for one") {
  const Mesh crossed = with_corners(Shape::quadrilateral, "0132");
  const Mesh sound = test::grid(element_type(Shape::quadrilateral, 1), 2);
  CHECK(likely_orders(diagnosis_of(crossed).evidence).at(0).valid == 1);
  CHECK(likely_orders(diagnosis_of(join(std::vector{crossed, sound})).evidence).empty());
}

TEST_CASE("elements in the order of the other format are recognised as such") {
  for (const ElementType& type :
       {element_type(Shape::tetrahedron, 2), element_type(Shape::hexahedron, 2),
        element_type(Shape::hexahedron, 2, {}, Space::serendipity),
        element_type(Shape::quadrilateral, 4)}) {
    const std::vector<int>& in_gmsh = msh::find_kind(type)->columns;
    const std::vector<int> in_vtk =
        vtk::point_order(vtk::cell_code(type).value_or(vtk::CellCode{}), type, {});
    const auto named = [&](const std::vector<int>& written, Format format) {
      std::vector<int> file(written.size());
      for (int node = 0; node < std::ssize(file); ++node) file[written[node]] = node;
      Mesh mesh = test::grid(type, 2, test::wavy());
      Connectivity& nodes = mesh.blocks[0].nodes;
      nodes = nodes.select(file).select(format == Format::gmsh ? in_gmsh : in_vtk);
      const Diagnosis diagnosis = diagnose(mesh, certify(mesh), other_node_orders(format));
      return likely_orders(diagnosis.evidence).at(0).name;
    };
    CHECK(named(in_vtk, Format::gmsh) == "VTK's node order");
    CHECK(named(in_gmsh, Format::vtk) == "Gmsh's node order");
  }
}

TEST_CASE("the evidence of pieces adds up to that of the whole") {
  const Mesh whole = join(std::vector{test::jiggled(rows_of_entities(), 0.06, 3),
                                      with_corners(Shape::quadrilateral, "0122"),
                                      with_corners(Shape::quadrilateral, "0132")});
  Evidence sum;
  for (std::size_t first = 0; first < 18; first += 3) {
    sum += diagnosis_of(subset(whole, std::vector{first, first + 1, first + 2})).evidence;
  }
  CHECK(sum.count(Cause::curving) > 0);
  CHECK(sum == diagnosis_of(whole).evidence);
}

TEST_CASE("elements of no thickness are cohesive, and others without volume are flat") {
  const auto collapse = [](const Mesh& mesh) { return diagnosis_of(mesh).findings.at(0).collapse; };
  CHECK(collapse(with_corners(Shape::quadrilateral, "0110")) == Collapse::cohesive);
  CHECK(collapse(with_corners(Shape::hexahedron, "01230123")) == Collapse::cohesive);
  CHECK(collapse(with_corners(Shape::hexahedron, "00334477")) == Collapse::cohesive);
  CHECK(collapse(with_corners(Shape::prism, "012012")) == Collapse::cohesive);
  CHECK(collapse(with_corners(Shape::hexahedron, "01230127")) != Collapse::cohesive);
  for (const Shape shape : test::checked_shapes) {
    const auto flatten = [shape](const Point& at) {
      return dimension(shape) == 2 ? Point{at[0] + 2 * at[1], 0, 0}
                                   : Point{at[0] + 2 * at[2], at[1] + 4 * at[2], 1};
    };
    CHECK(kinds_of_advice(test::one_element(element_type(shape, 2), flatten)) == Kinds{"flat"});
  }
}

TEST_CASE("a surface that bends far is told from one that folds") {
  const auto kinds = [](double height) {
    // x runs backwards near both ends, which with no height to speak of is a fold.
    const auto map = [height](const Point& at) {
      const double t = 2 * at[0] - 1;
      return Point{t - 0.5 * t * t * t, at[1], height * t * t + 0.1 * at[1]};
    };
    return kinds_of_advice(test::one_element(element_type(Shape::quadrilateral, 3), map));
  };
  CHECK(kinds(1) == Kinds{"bent-surface"});
  CHECK(kinds(0.001) == Kinds{"curving"});
}
