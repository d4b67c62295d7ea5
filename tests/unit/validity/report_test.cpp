// Whole meshes: kernels against the scalar reference, threads, and the list of the worst.
#include <random>
#include <stdexcept>

#include "lib/basis/univariate.hpp"
#include "lib/jacobian/jacobian.hpp"
#include "lib/support/parallel.hpp"
#include "tests/unit/validity/cases.hpp"

namespace meshcheck::test {
namespace {

Mesh rough_grid(Shape shape, int p) {
  const int cells = dimension(shape) == 2 ? 13 : 3;
  return jiggled(grid(element_type(shape, p), cells, wavy()), 0.45 / (cells * p * p), 5);
}

bool same(std::span<const Measurement> a, std::span<const Measurement> b) {
  return std::ranges::equal(a, b, [](const Measurement& x, const Measurement& y) {
    return x.index == y.index && x.min.lower == y.min.lower && x.min.upper == y.min.upper &&
           x.max.lower == y.max.lower && x.max.upper == y.max.upper && x.ratio == y.ratio &&
           x.witness == y.witness;
  });
}

bool overlap(const Interval& a, const Interval& b) {
  return a.lower <= b.upper && b.lower <= a.upper;
}

}  // namespace

TEST_CASE("every kernel forms the det J of the double-double reference, within its radius") {
  for (const Shape shape : checked_shapes) {
    const Mesh mesh = rough_grid(shape, 3);
    const JacobianFormer& former = JacobianFormer::of(mesh.blocks[0].type, false, false);
    Determinant reference;
    REQUIRE(former.form<DoubleDouble>(supported_kernels().back(), mesh, {0, 1}, reference));
    for (const Kernel& kernel : supported_kernels()) {
      CAPTURE(kernel.name);
      Determinant found;
      REQUIRE(former.form<double>(kernel, mesh, {0, 1}, found));
      double difference = 0;
      for (std::size_t i = 0; i < found.numerator.data.size(); ++i) {
        difference =
            std::max(difference, std::abs(found.numerator.data[i] - reference.numerator.data[i]));
      }
      CHECK(difference <= found.numerator.radius + reference.numerator.radius);
      CHECK(found.numerator.radius < 1e-8);
    }
  }
}

TEST_CASE("scattered nodes give the report of ordered ones") {
  const Mesh mesh = jiggled(grid(element_type(Shape::triangle, 2), 70), 0.001, 6);
  std::vector<std::uint32_t> places(mesh.nodes.size());
  for (std::uint32_t i = 0; i < places.size(); ++i) places[i] = i;
  std::ranges::shuffle(places, std::mt19937(1));
  std::vector<Point> points(places.size());
  for (std::size_t i = 0; i < places.size(); ++i) points[places[i]] = mesh.nodes[i];
  std::vector<std::uint32_t> indices;
  for (std::size_t i = 0; i < 6 * mesh.blocks[0].size(); ++i)
    indices.push_back(places[mesh.blocks[0].nodes(i / 6, i % 6)]);
  Mesh scattered = mesh;
  scattered.nodes = std::move(points);
  scattered.blocks[0].nodes = Connectivity(std::move(indices), 6);
  CHECK(same(certify(scattered, {.detail = Detail::all}).measured,
             certify(mesh, {.detail = Detail::all}).measured));
}

TEST_CASE("every kernel agrees with the scalar one, in every lane") {
  for (const Shape shape : checked_shapes) {
    for (int p = 1; p <= (shape == Shape::pyramid ? 2 : 3); ++p) {
      CAPTURE(name(shape));
      CAPTURE(p);
      const Mesh mesh = rough_grid(shape, p);
      const Report scalar = certify(mesh, {.detail = Detail::all}, supported_kernels().back());
      for (const Kernel& kernel : supported_kernels()) {
        CAPTURE(kernel.name);
        CHECK(std::ranges::equal(certify(mesh, {.detail = Detail::worst}, kernel).verdicts,
                                 scalar.verdicts));
        CHECK(std::ranges::equal(certify(mesh, {.detail = Detail::all}, kernel).measured,
                                 scalar.measured, [](const Measurement& a, const Measurement& b) {
                                   return overlap(a.min, b.min) && overlap(a.max, b.max);
                                 }));
      }
    }
  }
}

TEST_CASE("so does each kernel on the largest pinned layouts") {
  for (const int p : {5, 6}) {
    const Mesh mesh = jiggled(one_element(element_type(Shape::hexahedron, p), wavy()), 1e-5, 2);
    const CertifyOptions options{.detail = Detail::all, .tolerance = 1e-5};
    const Measurement scalar = certify(mesh, options, supported_kernels().back()).measured[0];
    for (const Kernel& kernel : supported_kernels()) {
      const Measurement found = certify(mesh, options, kernel).measured[0];
      CHECK(overlap(found.min, scalar.min));
      CHECK(overlap(found.max, scalar.max));
    }
  }
}

TEST_CASE("a report is the same on any number of threads, and its worst at any detail") {
  const Mesh mesh = jiggled(grid(element_type(Shape::quadrilateral, 2), 70), 0.002, 9);
  Report all;
  with_threads(1, [&] { all = certify(mesh, {.detail = Detail::all}); });
  REQUIRE(all.failing.size() > 100);
  with_threads(3,
               [&] { CHECK(same(certify(mesh, {.detail = Detail::all}).measured, all.measured)); });

  const Report failing = certify(mesh, {.detail = Detail::failing});
  const Report worst = certify(mesh, {.detail = Detail::worst});
  CHECK(failing.failing == all.failing);
  CHECK(failing.measured.size() == all.failing.size());
  CHECK(worst.measured.size() < all.failing.size());
  CHECK(same(failing.worst, all.worst));
  CHECK(same(worst.worst, all.worst));
}

TEST_CASE("what one piece of a mesh learns from another changes no report") {
  // Rough in its first half, where the screen gives up. Many pieces of each half remain.
  const Mesh smooth = grid(element_type(Shape::quadrilateral, 4), 70, wavy());
  for (const double noise : {0.0, 0.00015, 0.0007}) {
    CAPTURE(noise);
    const Mesh rough = jiggled(smooth, noise, 9);
    std::vector<Point> points(smooth.nodes.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      points[i] = (smooth.nodes[i][1] < 0.5 ? rough : smooth).nodes[i];
    Mesh mesh = smooth;
    mesh.nodes = Column<Point>(std::move(points));

    const Report whole = certify(mesh, {.detail = Detail::all});
    CHECK(whole.passed() == (noise < 0.0005));
    std::vector<double> ratios;
    for (const Measurement& each : whole.measured) ratios.push_back(each.ratio);
    std::ranges::sort(ratios);
    const Report brief = certify(mesh, {.detail = Detail::all, .keep_passing = false});
    CHECK(same(brief.worst, whole.worst));
    CHECK(brief.worst.back().ratio == ratios[brief.worst.size() - 1]);
    CHECK(std::ranges::equal(certify(mesh).verdicts, whole.verdicts));
  }
}

TEST_CASE("what cannot be checked is refused") {
  CHECK_THROWS_AS((void)certify(Mesh{}), std::invalid_argument);
  Mesh mesh = one_element(element_type(Shape::hexahedron, 1));
  CHECK_THROWS_AS((void)certify(mesh, {.tolerance = 0}), std::invalid_argument);
  mesh.blocks[0].type = element_type(Shape::hexahedron, 2);
  CHECK_THROWS_WITH((void)certify(mesh),
                    "a block of hexahedron elements has the wrong number of nodes");
  mesh.blocks[0].type = element_type(Shape::hexahedron, max_degree_3d + 1);
  CHECK_THROWS_AS((void)certify(mesh), std::invalid_argument);
}

}  // namespace meshcheck::test
