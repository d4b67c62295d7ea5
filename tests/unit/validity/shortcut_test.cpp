// The stages that never form det J, and the least ratio, against the exact method.

#include "lib/bounding/bounder.hpp"
#include "lib/jacobian/batch_plan.hpp"
#include "lib/support/parallel.hpp"
#include "tests/unit/validity/cases.hpp"

namespace meshcheck::test {
namespace {

/// Where an element is put: squeezed along one axis, turned, scaled and moved.
struct Placing {
  double thickness = 1;
  double size = 1;
  double distance = 0;  ///< in sizes

  [[nodiscard]] Mesh operator()(const Mesh& mesh) const {
    const Map turn = turned(mesh.dimension());
    return mapped(mesh, [&](const Point& p) {
      const Point q = turn({p[0] * thickness + 0.3 * p[1] * thickness, p[1], p[2]});
      return Point{size * (q[0] + distance), size * (q[1] - 0.7 * distance), size * q[2]};
    });
  }
};

const std::vector<Placing> placings{{},
                                    {.size = 1e29},
                                    {.size = 1e-29},
                                    {.size = 1e80},
                                    {.size = 1e-80},
                                    {.distance = 1e9},
                                    {.thickness = 1e-7, .distance = 3},
                                    {.thickness = 1e-13},
                                    {.thickness = 1e-16},
                                    {.thickness = -1}};

/// What the kernel finds for a mesh's first element.
struct Shortcuts {
  double ratio;
  Interval det{-infinity, infinity};
};

Shortcuts shortcuts(const Mesh& mesh, const Kernel& kernel) {
  const BatchPlan* plan = batch_plan(mesh.blocks[0].type, false);
  REQUIRE(plan != nullptr);
  Buffer<double> scratch(plan->scratch_size());
  const std::array<std::size_t, 1> rows{0};
  const BatchInput input{plan, mesh.nodes, mesh.blocks[0].nodes, rows, scratch.data()};
  std::array<double, max_lanes> ratios{};
  kernel.screen(input, 1, ratios.data());
  if (!plan->straight.applies()) return {ratios[0]};
  BatchBrackets found{};
  kernel.straight(input, found);
  return {ratios[0], {found.lower[0], found.upper[0]}};
}

Report exact_report(const Mesh& mesh, double tolerance) {
  return certify(mesh,
                 {.detail = Detail::all, .tolerance = tolerance, .bounding = {Method::exact}});
}

/// Returns the screen's bound on the ratio.
double check_shortcuts(const Mesh& mesh) {
  const Report exact = exact_report(mesh, 1e-4);
  const Measurement& truth = exact.measured[0];
  for (const Kernel& kernel : supported_kernels()) {
    CAPTURE(kernel.name);
    const Shortcuts found = shortcuts(mesh, kernel);
    // The inner ends of the exact brackets are values that det J takes.
    CHECK_FALSE(found.det.lower > truth.min.upper);
    CHECK_FALSE(found.det.upper < truth.max.lower);
    if (found.ratio == 0) continue;
    CHECK(exact.verdicts[0] == Verdict::valid);
    CHECK(found.ratio <= truth.min.upper / truth.max.lower);
  }
  return shortcuts(mesh, default_kernel()).ratio;
}

std::vector<ElementType> straight_types() {
  std::vector<ElementType> types{{Shape::prism, {2, 2, 1}},
                                 element_type(Shape::tetrahedron, 2, Basis::bernstein),
                                 element_type(Shape::tetrahedron, 3),
                                 element_type(Shape::triangle, 5)};
  for (const Shape shape : {Shape::triangle, Shape::tetrahedron, Shape::prism}) {
    types.push_back(element_type(shape, 1));
    types.push_back(element_type(shape, 2));
  }
  return types;
}

}  // namespace

TEST_CASE("the bracket of a nearly straight element holds det J, wherever the element lies") {
  std::uint32_t seed = 0;
  for (const ElementType& type : straight_types()) {
    CAPTURE(name(type.shape));
    CAPTURE(order(type));
    for (const double noise : {0.0, 1e-14, 1e-8, 1e-3}) {
      for (const Placing& place : placings) {
        CAPTURE(++seed);
        check_shortcuts(place(jiggled(one_element(type), noise, seed)));
      }
    }
    const Interval det = shortcuts(Placing{}(one_element(type)), default_kernel()).det;
    CHECK(det.upper - det.lower < 1e-10);
  }
}

TEST_CASE("no node escapes the test of straightness") {
  for (const ElementType& type : straight_types()) {
    const Mesh mesh = one_element(type);
    for (std::size_t node = 0; node < mesh.nodes.size(); ++node) {
      for (int axis = 0; axis < mesh.dimension(); ++axis) {
        Point place = mesh.nodes[node];
        place[axis] += 1e-6;
        check_shortcuts(with_node_at(mesh, node, place));
        place[axis] = std::numeric_limits<double>::quiet_NaN();
        const Shortcuts found = shortcuts(with_node_at(mesh, node, place), default_kernel());
        CHECK(found.ratio == 0);
        CHECK_FALSE(found.det.lower > 0);
      }
    }
  }
}

TEST_CASE("the screen's ratio is at most the exact one, from mild elements to folded ones") {
  std::uint32_t seed = 1000;
  for (const Shape shape : checked_shapes) {
    CAPTURE(name(shape));
    int low = 0;
    for (int p = 1; p <= 2; ++p) {
      const Mesh sound = one_element(element_type(shape, p));
      for (const Placing& place : placings) {
        for (const double noise : {0.03, 0.15, 0.3, 0.5}) {
          CAPTURE(++seed);
          const double ratio = check_shortcuts(place(jiggled(sound, noise / (p * p), seed)));
          low += ratio > 0 && ratio < 0.5 ? 1 : 0;
        }
      }
      CHECK(check_shortcuts(jiggled(sound, 1e-4, ++seed)) > 0.97);
    }
    CHECK(low > 3);
  }
}

TEST_CASE("the screen's ratio is tight where det J varies along one axis") {
  // x = u + u^2 / 2 has det J = 1 + u.
  const Mesh mesh = one_element(element_type(Shape::hexahedron, 2), [](const Point& p) {
    return Point{p[0] + p[0] * p[0] / 2, p[1], p[2]};
  });
  CHECK(check_shortcuts(mesh) == doctest::Approx(0.5).epsilon(1e-5));
  CHECK(certify(mesh, {.min_ratio = 0.4999}).passed());
  CHECK_FALSE(certify(mesh, {.min_ratio = 0.5001}).passed());
}

TEST_CASE("the screen's ratio stays tight where a sheared element turns") {
  // det J is the radius, so the ratio is 10 / 10.1.
  for (const ElementType& type :
       {element_type(Shape::quadrilateral, 3), element_type(Shape::hexahedron, 2),
        ElementType{Shape::hexahedron, {2, 3, 1}}}) {
    const Mesh mesh = one_element(type, [](const Point& p) {
      const double radius = 10 + 0.1 * p[0];
      const double angle = 0.1 * p[1] + 0.03 * p[0];
      return Point{radius * std::cos(angle), radius * std::sin(angle), p[2]};
    });
    CHECK(check_shortcuts(mesh) > 0.8);
    for (std::uint32_t seed = 0; seed < 6; ++seed) check_shortcuts(jiggled(mesh, 0.002, seed));
  }
}

TEST_CASE("a gate on the ratio passes what the exact method does, however an element is settled") {
  for (const Shape shape : {Shape::quadrilateral, Shape::tetrahedron, Shape::hexahedron}) {
    const int cells = shape == Shape::quadrilateral ? 8 : shape == Shape::hexahedron ? 3 : 2;
    const Mesh mesh = jiggled(grid(element_type(shape, 2), cells), 0.05 / cells, 8);
    const Report exact = exact_report(mesh, 1e-5);
    for (const double gate : {0.05, 0.2, 0.4, 0.6}) {
      const Report report = certify(mesh, {.detail = Detail::worst, .min_ratio = gate});
      for (const Measurement& truth : exact.measured) {
        if (std::abs(truth.ratio - gate) < 3e-5) continue;
        CHECK(std::ranges::binary_search(report.failing, truth.index) == (truth.ratio < gate));
      }
    }
  }
}

TEST_CASE("the least ratio is proved, and is that of the worst element if it is low") {
  for (const Shape shape : {Shape::triangle, Shape::quadrilateral, Shape::tetrahedron}) {
    for (const double noise : {0.0, 0.004, 0.04}) {
      CAPTURE(name(shape));
      CAPTURE(noise);
      const int cells = dimension(shape) == 2 ? 12 : 3;
      const Mesh mesh = jiggled(grid(element_type(shape, 2), cells), noise / cells, 3);
      const Report exact = exact_report(mesh, 1e-4);
      REQUIRE(exact.passed());
      const double truth = exact.worst.front().ratio;
      for (const Detail detail : {Detail::worst, Detail::all}) {
        const LeastRatio found =
            certify(mesh, {.detail = detail, .find_least_ratio = true}).least_ratio.value();
        CHECK(found.bound <= truth);
        CHECK(found.bound > 3 * truth - 2.01);
        CHECK((found.element || (found.bound >= 0.5 && detail != Detail::all)));
        if (found.element) CHECK(exact.measured[*found.element].ratio < found.bound + 2.3e-3);
      }
      CHECK((truth < 0.5) == (noise == 0.04));
    }
  }
}

TEST_CASE("the least ratio of a mesh is the least of those of its parts") {
  const Mesh mesh = jiggled(grid(element_type(Shape::quadrilateral, 2), 70), 0.0009, 4);
  const auto least_of = [&](std::size_t first, std::size_t rows) {
    Mesh part = mesh;
    part.blocks = {mesh.blocks[0].slice(first, rows)};
    const LeastRatio found = certify(part, {.find_least_ratio = true}).least_ratio.value();
    return std::pair(found.bound, first + found.element.value());
  };
  const auto whole = least_of(0, 4900);
  CHECK(whole == std::min({least_of(0, 1001), least_of(1001, 2002), least_of(3003, 1897)}));
  with_threads(1, [&] { CHECK(least_of(0, 4900) == whole); });
  CHECK_FALSE(certify(mesh, {.min_ratio = 0.9, .find_least_ratio = true}).least_ratio);
}

}  // namespace meshcheck::test
