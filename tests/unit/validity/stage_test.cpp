// det J formed by planes, and the search in single precision, against the exact method.
#include <random>

#include "lib/basis/univariate.hpp"
#include "lib/bounding/quick_search.hpp"
#include "lib/jacobian/batch_plan.hpp"
#include "tests/unit/validity/cases.hpp"
#include "tests/unit/validity/exact.hpp"

namespace meshcheck::test {
namespace {

/// A polynomial's value, from coefficients that lie `stride` apart.
Rational exact_value(const double* coefficients, int stride, const Extents& n, const Point& at) {
  std::vector<Rational> values(volume(n));
  for (int i = 0; i < volume(n); ++i) values[i] = coefficients[i * stride];
  for (int axis = 2; axis >= 0; --axis) {
    const Rational t(at[axis]);
    const std::size_t step = values.size() / n[axis];
    while (values.size() > step) {
      for (std::size_t i = 0; i + step < values.size(); ++i)
        values[i] += t * (values[i + step] - values[i]);
      values.resize(values.size() - step);
    }
  }
  return values[0];
}

Mesh thin_and_oblique(const Mesh& mesh, double thickness) {
  return mapped(mesh, [&](const Point& p) {
    return turned(3)({thickness * (p[0] + 0.3 * p[1]), p[1] + 7, p[2]});
  });
}

}  // namespace

TEST_CASE("det J formed by planes is within its radius of the exact one") {
  std::uint32_t seed = 0;
  for (const ElementType& type :
       {element_type(Shape::hexahedron, 3), element_type(Shape::hexahedron, 4),
        ElementType{Shape::hexahedron, {1, 2, 6}}}) {
    const BatchPlan& plan = *batch_plan(type, false);
    REQUIRE(plan.layout.by_planes());
    Buffer<double> scratch(plan.scratch_size());
    const std::array<std::size_t, 1> rows{0};
    for (const double thickness : {1.0, 1e-6}) {
      const Mesh mesh = thin_and_oblique(jiggled(one_element(type), 0.02, ++seed), thickness);
      for (const Point& at : {Point{1, 0, 1}, Point{0.25, 0.875, 0.375}}) {
        const Rational truth = exact_determinant(mesh, at);
        for (const Kernel& kernel : supported_kernels()) {
          BatchDeterminants found;
          kernel.determinants({&plan, mesh.nodes, mesh.blocks[0].nodes, rows, scratch.data()},
                              found);
          const Rational value =
              exact_value(found.coefficients, kernel.lanes, plan.layout.determinant(), at);
          CHECK((abs(value - truth) <= Rational(found.radius[0])));
          if (thickness == 1) CHECK(found.radius[0] < 1e-5 * found.max.lower[0]);
        }
      }
    }
  }
}

TEST_CASE("every kernel halves in single precision within n roundings") {
  std::mt19937 random(11);
  std::uniform_real_distribution<float> any(-1, 1);
  for (int trial = 3; trial < 3 * max_single_extent; ++trial) {
    const int n = 1 + trial / 3;
    const int axis = trial % 3;
    Extents extents{9, 2, 3};
    extents[axis] = n;
    Tensor<double> whole;
    whole.assign(extents, [&](int) { return any(random); });
    std::array<Matrix<Ball>, 2> means{Matrix<Ball>(n, n), Matrix<Ball>(n, n)};
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j <= i; ++j)
        means[0](i, j) = means[1](n - 1 - i, n - 1 - j) = binomial(i, j) * std::ldexp(1.0, -i);
    }
    for (const Kernel& kernel : supported_kernels()) {
      std::array halves{Buffer<float>(whole.size()), Buffer<float>(whole.size())};
      std::copy_n(whole.data(), whole.size(), halves[0].data());
      const auto least = kernel.single.halve({halves[0].data(), extents}, axis, halves[1].data());
      for (int half = 0; half < 2; ++half) {
        Tensor<double> expected;
        contract_plainly(means[half], axis, whole, expected);
        double error = 0;
        for (std::size_t i = 0; i < whole.size(); ++i)
          error = std::max(error, std::abs(expected[i] - halves[half][i]));
        CHECK(error <= n * 0x1p-24);
        CHECK(least[half] == std::ranges::min(halves[half]));
      }
    }
  }
}

TEST_CASE("the quick search brackets a minimum, on every kernel and for every length of an axis") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> any(-1, 1);
  for (int trial = 0; trial < 3 * max_single_extent; ++trial) {
    Extents n{3, 1 + trial % 4, 1 + trial % 5};
    n[trial % 3] = 1 + trial / 3;
    CAPTURE(trial);
    const double size = std::ldexp(1.0, 30 * (trial - 18));
    Polynomial polynomial;
    polynomial.form = Form::bernstein;
    std::vector<double> entries(volume(n));
    for (double& entry : entries) entry = size * any(random);
    polynomial.data.assign(n, [&](int i) { return entries[i]; });

    for (const Extreme extreme : {Extreme::least, Extreme::greatest}) {
      Minimum truth;
      Bounder(default_kernel(), {})
          .narrow(polynomial, extreme, {.tolerance = 1e-9, .scale = size}, truth);
      for (const Kernel& kernel : supported_kernels()) {
        CAPTURE(kernel.name);
        std::vector<double> lanes((entries.size() + 1) * kernel.lanes, 9 * size);
        for (std::size_t i = 0; i < entries.size(); ++i) lanes[i * kernel.lanes] = entries[i];
        QuickSearch search;
        search.load(n, lanes.data(), size, 0);
        Minimum found;
        const Goal goal{.tolerance = 1e-3, .scale = size};
        search.narrow(kernel, extreme, goal, found);
        CHECK(goal.met_by(found.value));
        CHECK(found.value.lower <= truth.value.upper);
        const Rational value = exact_value(entries.data(), 1, n, found.at);
        CHECK((static_cast<int>(extreme) * value <= Rational(found.value.upper)));
        if (extreme == Extreme::greatest) continue;
        search.polish(kernel, found);
        CHECK((value <= Rational(found.value.upper)));
        CHECK(found.value.upper - value.get_d() < 1e-11 * size);
      }
    }
  }
}

TEST_CASE("the quick search claims no sign that single precision hides") {
  // (3 t - 1)^2 + least, whose coefficients round to floats that may have no zero.
  for (const double least : {-1e-9, 1e-9}) {
    for (const Kernel& kernel : supported_kernels()) {
      std::vector<double> lanes(4 * kernel.lanes);
      for (const int i : {0, 1, 2}) lanes[i * kernel.lanes] = std::array{1, -2, 4}[i] + least;
      QuickSearch search;
      search.load({3, 1, 1}, lanes.data(), 4.1, 1e-15);
      Minimum found;
      search.narrow(kernel, Extreme::least, {.level = 0.0}, found);
      CHECK(found.value.lower < 0);
      CHECK(found.value.upper > 0);
      CHECK(found.value.upper - found.value.lower < 1e-3);
    }
  }
}

TEST_CASE("at the default tolerance, rough elements get the exact method's verdicts and brackets") {
  std::uint32_t seed = 100;
  for (const ElementType& type :
       {element_type(Shape::hexahedron, 2), element_type(Shape::hexahedron, 3),
        element_type(Shape::prism, 3), element_type(Shape::tetrahedron, 4),
        element_type(Shape::quadrilateral, 5)}) {
    for (const double noise : {0.3, 0.9}) {
      CAPTURE(++seed);
      const Mesh mesh = jiggled(one_element(type), noise / std::pow(order(type), 3), seed);
      const Report exact = certify(mesh, {.detail = Detail::all, .bounding = {Method::exact}});
      const Measurement& truth = exact.measured[0];
      for (const Kernel& kernel : supported_kernels()) {
        const Report report = certify(mesh, {.detail = Detail::all}, kernel);
        CHECK(report.verdicts[0] == exact.verdicts[0]);
        CHECK(report.loose == 0);
        for (const auto bracket : {&Measurement::min, &Measurement::max}) {
          CHECK((report.measured[0].*bracket).lower <= (truth.*bracket).upper);
          CHECK((report.measured[0].*bracket).upper >= (truth.*bracket).lower);
        }
      }
    }
  }
}

TEST_CASE("leaving passing elements out of a report changes nothing else in it") {
  for (const auto& [shape, cells] : {std::pair(Shape::quadrilateral, 20), {Shape::pyramid, 2}}) {
    const Mesh mesh = jiggled(grid(element_type(shape, 2), cells), 0.02 / cells, 2);
    for (const double tolerance : {1e-3, 0.09}) {
      CertifyOptions options{.detail = Detail::all,
                             .tolerance = tolerance,
                             .min_ratio = 0.05,
                             .find_least_ratio = true};
      const Report whole = certify(mesh, options);
      options.keep_passing = false;
      const Report brief = certify(mesh, options);
      CHECK(brief.counts == whole.counts);
      CHECK(brief.least_ratio.value().bound == whole.least_ratio.value().bound);
      CHECK(std::ranges::equal(brief.worst, whole.worst, {}, &Measurement::index,
                               &Measurement::index));
    }
    CHECK_FALSE(certify(mesh, {.min_ratio = NAN}).passed());
  }
}

}  // namespace meshcheck::test
