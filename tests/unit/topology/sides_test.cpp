#include "lib/element/sides.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>

#include "lib/element/shape_functions.hpp"
#include "lib/mesh/evaluate.hpp"
#include "lib/mesh/mirror.hpp"
#include "tests/support/meshes.hpp"

using namespace meshcheck;

namespace {

double triple(const Point& a, const Point& b, const Point& c) {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) +
         a[2] * (b[0] * c[1] - b[1] * c[0]);
}

double det_j(const Mesh& mesh, std::size_t row, const Point& at) {
  const auto [u, v, w] = jacobian(mesh, {0, row}, at);
  return triple(u, v, mesh.dimension() == 3 ? w : Point{0, 0, 1});
}

std::vector<ElementType> assorted_types() {
  std::vector<ElementType> types{{Shape::hexahedron, {2, 3, 1}},
                                 {Shape::prism, {3, 3, 2}},
                                 element_type(Shape::hexahedron, 3, {}, Space::serendipity),
                                 element_type(Shape::hexahedron, 2, {}, Space::side_faces),
                                 element_type(Shape::tetrahedron, 2, {}, Space::side_faces),
                                 element_type(Shape::tetrahedron, 2, {}, Space::bubble),
                                 element_type(Shape::pyramid, 3, Basis::lobatto, Space::fuentes)};
  for (const Shape shape : test::checked_shapes) types.push_back(element_type(shape, 3));
  return types;
}

}  // namespace

TEST_CASE("the nodes on a side are those whose functions do not vanish there") {
  for (const ElementType& type : assorted_types()) {
    for (const auto sides : {edges(type.shape), faces(type.shape)}) {
      for (const Side& side : sides) {
        const Point inside = from_side(type.shape, side, {0.13, 0.29, 0});
        const ShapeTable table = tabulate(type, std::span(&inside, 1));
        std::vector<int> active;
        for (int node = 0; node < std::ssize(table.values); ++node) {
          if (std::abs(table.values[node]) > 1e-12) active.push_back(node);
        }
        CAPTURE(name(type.shape));
        CHECK(nodes_on(type, side) == active);
      }
    }
  }
}

TEST_CASE("faces turn anticlockwise seen from outside") {
  for (const Shape shape : {Shape::tetrahedron, Shape::hexahedron, Shape::prism, Shape::pyramid}) {
    CHECK(corners(shape).size() + faces(shape).size() == edges(shape).size() + 2);
    for (const Side& side : faces(shape)) {
      const auto from_inside = [&](const Point& on_side) {
        const auto [u, v, w] = from_side(shape, side, on_side);
        return Point{u - 0.2, v - 0.2, w - 0.2};
      };
      CHECK(triple(from_inside({0, 0, 0}), from_inside({1, 0, 0}), from_inside({0, 1, 0})) > 0);
    }
  }
}

TEST_CASE("mirroring keeps an element's place and turns the sign of det J") {
  for (const ElementType& type : assorted_types()) {
    const Mesh mesh = test::one_element(type, test::wavy());
    Mesh mirror = mesh;
    mirror.blocks[0] = mirrored(mesh.blocks[0], std::vector<std::size_t>{0});
    const double w = mesh.dimension() == 3 ? 0.2 : 0;
    const Point at{0.1, 0.3, w};
    const Point image = type.degree[0] == type.degree[1] ? Point{0.3, 0.1, w} : Point{0.9, 0.3, w};
    CHECK(det_j(mirror, 0, image) == doctest::Approx(-det_j(mesh, 0, at)));
    CHECK(position(mirror, {0, 0}, image)[0] == doctest::Approx(position(mesh, {0, 0}, at)[0]));
  }
}

TEST_CASE("mirroring a spline mirrors its knots") {
  for (const int q : {1, 2}) {
    Mesh mesh = test::one_element({Shape::quadrilateral, {2, q, 0}}, test::wavy());
    mesh.blocks[0].type.basis = Basis::bspline;
    mesh.blocks[0].knots = q == 1 ? std::vector{0.0, 1.0, 3.0, 7.0, 0.0, 1.0}
                                  : std::vector{0.0, 1.0, 3.0, 7.0, 0.0, 0.0, 1.0, 4.0};
    Mesh mirror = mesh;
    mirror.blocks[0] = mirrored(mesh.blocks[0], std::vector<std::size_t>{0});
    CHECK(det_j(mirror, 0, q == 1 ? Point{0.9, 0.3, 0} : Point{0.3, 0.1, 0}) ==
          doctest::Approx(-det_j(mesh, 0, {0.1, 0.3, 0})));
  }
}
