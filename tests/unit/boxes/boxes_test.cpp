// The proofs here are in exact arithmetic, and share no code with the generator's.
#include "lib/boxes/boxes.hpp"

#include <doctest/doctest.h>
#include <gmpxx.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "lib/basis/univariate.hpp"
#include "lib/boxes/fit.hpp"
#include "lib/boxes/generate.hpp"
#include "lib/boxes/proof.hpp"
#include "tables/lobatto.hpp"

namespace meshcheck {
namespace {

using Rationals = std::vector<mpq_class>;

/// scale times the product of x - root.
struct Factored {
  mpq_class scale = 1;
  Rationals roots;
};

std::vector<Factored> exact_lagrange(const Rationals& points) {
  std::vector<Factored> basis(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const mpq_class& point : points) {
      if (point == points[i]) continue;
      basis[i].scale /= points[i] - point;
      basis[i].roots.push_back(point);
    }
  }
  return basis;
}

std::vector<Factored> exact_lobatto(int n) {
  return exact_lagrange({lobatto_doubles(n).begin(), lobatto_doubles(n).end()});
}

mpz_class choose(unsigned long n, unsigned long k) {
  mpz_class result;
  mpz_bin_uiui(result.get_mpz_t(), n, k);
  return result;
}

/// Multiplies by the least common denominator, and returns it.
mpz_class clear_denominators(const Rationals& values, std::vector<mpz_class>& integers) {
  mpz_class common = 1;
  for (const mpq_class& value : values) common = lcm(common, value.get_den());
  for (const mpq_class& value : values) {
    integers.emplace_back(value.get_num() * (common / value.get_den()));
  }
  return common;
}

/// Bernstein coefficients on [a,b], by way of the powers of t = (x - a) / (b - a).
Rationals exact_bernstein(const Factored& function, const mpq_class& a, const mpq_class& b) {
  const std::size_t degree = function.roots.size();
  std::vector<mpz_class> powers(degree + 1);
  powers[0] = 1;
  mpq_class scale = function.scale;
  for (const mpq_class& root : function.roots) {
    std::vector<mpz_class> line;
    scale /= clear_denominators({a - root, b - a}, line);
    for (std::size_t k = degree; k > 0; --k) {
      powers[k] = powers[k] * line[0] + powers[k - 1] * line[1];
    }
    powers[0] *= line[0];
  }
  Rationals coefficients;
  for (std::size_t k = 0; k <= degree; ++k) {
    mpz_class sum;
    for (std::size_t l = 0; l <= k; ++l) sum += choose(degree - l, k - l) * powers[l];
    coefficients.emplace_back(scale * sum / choose(degree, k));
  }
  return coefficients;
}

/// Whether a polynomial is proved non-negative on its interval.
bool is_non_negative(std::vector<mpz_class> right, int depth = 0) {
  if (std::ranges::all_of(right, [](const mpz_class& c) { return c >= 0; })) return true;
  if (right.front() < 0 || right.back() < 0 || depth == 60) return false;
  const std::size_t degree = right.size() - 1;
  std::vector<mpz_class> left;
  for (std::size_t level = 0; level <= degree; ++level) {  // both halves, times 2^degree
    left.emplace_back(right[0] << (degree - level));
    for (std::size_t k = 0; k + level < degree; ++k) right[k] += right[k + 1];
    right[degree - level] <<= degree - level;
  }
  return is_non_negative(left, depth + 1) && is_non_negative(right, depth + 1);
}

/// Whether every function stays at least `clearance` inside its box on all of [-1,1].
bool encloses(const Boxes& boxes, const std::vector<Factored>& basis, double clearance = 0) {
  if (boxes.nodes.front() != -1 || boxes.nodes.back() != 1) return false;
  const int degree = static_cast<int>(basis.size()) - 1;
  for (int j = 0; j + 1 < std::ssize(boxes.nodes); ++j) {
    if (boxes.nodes[j] >= boxes.nodes[j + 1]) return false;
    for (int i = 0; i <= degree; ++i) {
      const Rationals function = exact_bernstein(basis[i], boxes.nodes[j], boxes.nodes[j + 1]);
      for (const int side : {-1, 1}) {
        const auto bound = (side < 0 ? boxes.lower : boxes.upper).row(i);
        Rationals gap;
        for (int k = 0; k <= degree; ++k) {
          const mpq_class line =
              (mpq_class(bound[j]) * (degree - k) + mpq_class(bound[j + 1]) * k) / degree;
          gap.emplace_back(side * (line - function[k]) - clearance);
        }
        std::vector<mpz_class> integers;
        clear_denominators(gap, integers);
        if (!is_non_negative(integers)) return false;
      }
    }
  }
  return true;
}

/// The sign of P_(n-2) - x P_(n-1), whose roots are the n Gauss-Lobatto points.
int lobatto_sign(int n, const mpq_class& x) {
  mpq_class previous = 1;
  mpq_class current = x;
  for (int k = 1; k < n - 1; ++k) {
    previous = ((2 * k + 1) * x * current - k * previous) / (k + 1);
    swap(previous, current);
  }
  return sgn(mpq_class(previous - x * current));
}

TEST_CASE("every shipped box encloses its function on every segment") {
  // Let the true points be within e of the doubles, and the boxes within [-2,2]. By Markov's
  // inequality a true function f moves by at most e n^2 max|f| between a point and its double, so
  // it differs from its rounded twin by at most 2 e n^3 max|f|, which is less than 8 e n^3.
  constexpr double e = 0x1p-52;
  REQUIRE(tables::lobatto().size() == 29);
  for (const tables::Table& table : tables::lobatto()) {
    const int n = table.n;
    CAPTURE(n);
    CAPTURE(table.m);
    const Boxes& boxes = lobatto_boxes(n, table.m);
    REQUIRE(boxes.upper(0, 0) == table.numbers[2 * table.m]);
    for (int i = 0; i < n; ++i) {
      const mpq_class point = lobatto_doubles(n)[i];
      CHECK(lobatto_sign(n, point - e) * lobatto_sign(n, point + e) < 0);
      CHECK(std::ranges::min(boxes.lower.row(i)) >= -2);
      CHECK(std::ranges::max(boxes.upper.row(i)) <= 2);
    }
    CHECK(encloses(boxes, exact_lobatto(n), 8 * e * n * n * n));
  }
}

TEST_CASE("the exact proof notices a box that cuts its function between control nodes") {
  Boxes boxes = lobatto_boxes(3, 3);
  // Function 1 is 1 - x^2, and the line through (0, 5/4) and (1, 1/4) touches it at x = 1/2.
  boxes.upper(1, 0) = boxes.upper(1, 2) = 0.25;
  boxes.upper(1, 1) = 1.25;
  CHECK(encloses(boxes, exact_lobatto(3)));
  boxes.upper(1, 2) = std::nextafter(0.25, 0.0);
  CHECK_FALSE(encloses(boxes, exact_lobatto(3)));
}

TEST_CASE("shipped boxes are tighter than the paper's") {
  constexpr std::array<std::array<double, 5>, 3> published{
      {{0.42896, 0.59347, 0.79049, 0.97470, 1.15722},
       {0.19066, 0.37143, 0.51322, 0.66246, 0.81777},
       {0.10724, 0.22534, 0.37048, 0.48336, 0.61356}}};
  for (int n = 3; n <= 7; ++n) {
    for (int extra = 0; extra <= 2; ++extra) {
      CHECK(box_error({Basis::lobatto, n}, lobatto_boxes(n, n + extra)) < published[extra][n - 3]);
    }
  }
}

TEST_CASE("boxes made on demand enclose their functions") {
  for (const auto& size : {std::pair{2, 2}, {2, 9}, {4, 2}, {5, 20}, {12, 24}, {21, 3}}) {
    const int n = size.first;
    const int m = size.second;
    CAPTURE(n);
    CAPTURE(m);
    CHECK(encloses(lobatto_boxes(n, m), exact_lobatto(n)));
  }
}

TEST_CASE("the error of boxes made on demand is of second order") {
  const BasisFunctions functions(Basis::lobatto, 8);
  for (const int m : {33, 65}) {
    const double ratio = box_error(functions, lobatto_boxes(8, m)) /
                         box_error(functions, lobatto_boxes(8, 2 * m - 1));
    CHECK(ratio == doctest::Approx(4).epsilon(0.03));
  }
}

TEST_CASE("boxes for other bases enclose them on every kind of node") {
  constexpr int n = 6;
  Rationals equispaced;
  std::vector<Factored> bernstein(n);
  for (int i = 0; i < n; ++i) {
    equispaced.emplace_back(mpq_class(2 * i) / (n - 1) - 1);
    bernstein[i].scale = mpq_class(choose(n - 1, i)) / (1 << (n - 1));
    for (int k = 0; k < n - 1; ++k) {
      bernstein[i].roots.emplace_back(k < i ? -1 : 1);
      if (k >= i) bernstein[i].scale *= -1;
    }
  }
  const double gauss = std::sqrt(0.6);
  for (const NodeKind kind : {NodeKind::optimal, NodeKind::lobatto, NodeKind::legendre,
                              NodeKind::chebyshev, NodeKind::equispaced}) {
    CHECK(encloses(generate_boxes({Basis::equispaced, n}, 5, kind), exact_lagrange(equispaced)));
    CHECK(encloses(generate_boxes({Basis::bernstein, n}, 4, kind), bernstein));
    CHECK(encloses(generate_boxes({Basis::legendre, 3}, 6, kind),
                   exact_lagrange({-gauss, 0, gauss}), box_clearance / 2));
  }
}

TEST_CASE("the generator's proof repairs any symmetric candidate, and refuses others") {
  const BasisFunctions functions(Basis::lobatto, 7);
  Boxes boxes{{-1, -0.3, 0.3, 1}, {7, 4}, {7, 4}};
  CHECK(encloses(widen_until_proved(functions, boxes, 1e-9), exact_lobatto(7)));
  boxes.upper(0, 0) = 1;
  CHECK_THROWS_AS((void)widen_until_proved(functions, boxes, 1e-9), std::invalid_argument);
}

TEST_CASE("the error's gradient agrees with a finite difference") {
  const BasisFunctions functions(Basis::lobatto, 5);
  const auto at = [&](double x) { return fit_error(functions, {{-1, -x, -0.2, 0.2, x, 1}}, 64); };
  const std::vector<double> gradient = at(0.6).gradient;
  CHECK(gradient[4] - gradient[1] ==
        doctest::Approx((at(0.601).value - at(0.599).value) / 0.002).epsilon(0.01));
}

}  // namespace
}  // namespace meshcheck
