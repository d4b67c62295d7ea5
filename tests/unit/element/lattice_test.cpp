#include <doctest/doctest.h>

#include <stdexcept>

#include "meshcheck/element.hpp"

namespace meshcheck {

TEST_CASE("node counts follow the closed forms") {
  for (int p = 1; p <= 10; ++p) {
    CAPTURE(p);
    const auto count = [p](Shape shape, Space space = Space::complete) {
      return static_cast<int>(
          node_lattice(element_type(shape, p, Basis::equispaced, space)).size());
    };
    CHECK(count(Shape::triangle) == (p + 1) * (p + 2) / 2);
    CHECK(count(Shape::tetrahedron) == (p + 1) * (p + 2) * (p + 3) / 6);
    CHECK(count(Shape::prism) == (p + 1) * (p + 1) * (p + 2) / 2);
    CHECK(count(Shape::pyramid) == (p + 1) * (p + 2) * (2 * p + 3) / 6);
    CHECK(count(Shape::pyramid, Space::fuentes) == p * p * p + 3 * p + 1);
    CHECK(count(Shape::triangle, Space::serendipity) == 3 * p);
    CHECK(count(Shape::quadrilateral, Space::serendipity) == 4 * p);
    CHECK(count(Shape::tetrahedron, Space::serendipity) == 4 + 6 * (p - 1));
    CHECK(count(Shape::hexahedron, Space::serendipity) == 8 + 12 * (p - 1));
    CHECK(count(Shape::prism, Space::serendipity) == 6 + 9 * (p - 1));
    CHECK(count(Shape::pyramid, Space::serendipity) == 5 + 8 * (p - 1));
  }
}

TEST_CASE("a file's node order is matched by lattice point") {
  const ElementType quad = element_type(Shape::quadrilateral, 1);
  CHECK(canonical_order(quad, corners(Shape::quadrilateral)) == std::vector<int>{0, 1, 3, 2});
  CHECK(corner_nodes(element_type(Shape::quadrilateral, 2)) == std::vector<int>{0, 2, 8, 6});
  CHECK_THROWS_AS((void)canonical_order(quad, corners(Shape::triangle)), std::invalid_argument);
}

}  // namespace meshcheck
