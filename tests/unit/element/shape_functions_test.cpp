#include "lib/element/shape_functions.hpp"

#include <doctest/doctest.h>

#include <numeric>

#include "lib/basis/univariate.hpp"
#include "lib/element/spline.hpp"

namespace meshcheck {
namespace {

std::vector<ElementType> nodal_types() {
  std::vector<ElementType> types{
      element_type(Shape::pyramid, 2, Basis::equispaced, Space::serendipity),
      element_type(Shape::pyramid, 4, Basis::lobatto, Space::fuentes),
      element_type(Shape::hexahedron, 2, Basis::equispaced, Space::side_faces),
      element_type(Shape::tetrahedron, 2, Basis::equispaced, Space::side_faces),
      element_type(Shape::pyramid, 3),
      {Shape::prism, {3, 3, 2}}};
  for (const Shape shape : {Shape::triangle, Shape::tetrahedron, Shape::prism}) {
    types.push_back(element_type(shape, 2, Basis::equispaced, Space::bubble));
  }
  for (const Shape shape : {Shape::triangle, Shape::quadrilateral, Shape::tetrahedron,
                            Shape::hexahedron, Shape::prism}) {
    types.push_back(element_type(shape, 4, Basis::equispaced, Space::serendipity));
    for (const Basis basis : {Basis::equispaced, Basis::lobatto, Basis::legendre, Basis::midpoints,
                              Basis::open_equispaced, Basis::closed_legendre}) {
      types.push_back(element_type(shape, 3, basis));
    }
  }
  return types;
}

}  // namespace

TEST_CASE("a nodal basis interpolates, and its gradients reproduce the identity map") {
  for (const ElementType& type : nodal_types()) {
    CAPTURE(name(type.shape));
    CAPTURE(static_cast<int>(type.space));
    const std::vector<Point> nodes = reference_nodes(type);
    const ShapeTable at_nodes = tabulate(type, nodes);
    double error = 0;
    for (std::size_t i = 0; i < at_nodes.values.size(); ++i) {
      error += std::abs(at_nodes.values[i] - (i % (nodes.size() + 1) == 0 ? 1 : 0));
    }
    const ShapeTable inside = tabulate(type, std::vector<Point>{{0.2, 0.3, 0.1}}, Gradients::yes);
    for (int entry = 0; entry < 9; ++entry) {
      double sum = 0;
      for (std::size_t n = 0; n < nodes.size(); ++n) {
        sum += nodes[n][entry / 3] * inside.gradients[n][entry % 3];
      }
      error += std::abs(sum - (entry % 4 == 0 && entry / 3 < dimension(type.shape) ? 1 : 0));
    }
    CHECK(error < 1e-9);
  }
}

TEST_CASE("Gauss points are enclosed tightly") {
  // The inner points of five are (1 +- sqrt(3/7)) / 2.
  const Ball x = basis_points(Basis::lobatto, 5)[3] * 2.0 - 1.0;
  const Ball zero = x * x * 7.0 - 3.0;
  CHECK(zero.lower() <= 0);
  CHECK(zero.upper() >= 0);
  for (const int n : {2, 3, 4, 11, 25, 100}) {
    CHECK(basis_points(Basis::legendre, n)[0].radius < 1e-26);
    CHECK(basis_points(Basis::lobatto, n)[1].radius < 1e-26);
  }
}

TEST_CASE("quadrature measures each reference cell") {
  const auto measure = [](Shape shape) {
    const Quadrature rule = quadrature(shape, 3, Basis::lobatto);
    return std::accumulate(rule.weights.begin(), rule.weights.end(), 0.0);
  };
  CHECK(measure(Shape::quadrilateral) == doctest::Approx(1));
  CHECK(measure(Shape::prism) == doctest::Approx(1.0 / 2));
  CHECK(measure(Shape::pyramid) == doctest::Approx(1.0 / 3));
  CHECK(measure(Shape::tetrahedron) == doctest::Approx(1.0 / 6));
}

TEST_CASE("a uniform cubic spline span has the known Bezier points") {
  const Matrix<double> extraction =
      bezier_extraction<double>(std::vector<double>{0, 1, 2, 3, 4, 5});
  const std::array sixths{1, 4, 1, 0, 0, 4, 2, 0, 0, 2, 4, 0, 0, 1, 4, 1};
  for (int i = 0; i < 16; ++i) CHECK(6 * extraction(i / 4, i % 4) == doctest::Approx(sixths[i]));
}

}  // namespace meshcheck
