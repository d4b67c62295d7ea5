#include "lib/exact/basis.hpp"

#include <algorithm>

#include "lib/element/bubbles.hpp"
#include "lib/element/spaces.hpp"
#include "lib/support/memo.hpp"

namespace meshcheck::exact {
namespace {

/// Barycentric coordinate m of the simplex on d axes from `first`; m = d is the one at the origin.
Polynomial barycentric(int first, int d, int m) {
  Polynomial product = constant(1);
  for (int n = 0; n < d; ++n) {
    const bool falls = m == d || n > m;
    product = product * linear(first + n, n == m ? 0 : 1, falls ? 0 : 1);  // t, 1 - t or 1
  }
  return product;
}

/// A segment, triangle or tetrahedron. The node with barycentric indices i_m lies at
/// l_m = (2 i_m + s) / (2 p + (d + 1) s), so its function is the product over m and r < i_m of
/// ((2 p + (d + 1) s) l_m - s - 2 r) / (2 (r + 1)). A Bernstein polynomial has l_m / (r + 1) there,
/// and p! in front.
Factor simplex_factor(Shape shape, int first, int p, Basis basis) {
  const int d = dimension(shape);
  const int s = basis == Basis::open_equispaced ? 2 : basis == Basis::midpoints ? 1 : 0;
  const bool nodal = basis != Basis::bernstein;
  const Integer all_orders = Integer::factorial(p);
  Factor factor{.denominator = nodal ? Integer(all_orders << p) : Integer(1)};
  for (const LatticePoint& at : node_lattice(element_type(shape, p))) {
    Polynomial function = constant(1);
    Integer multinomial = all_orders;
    for (int m = 0; m <= d; ++m) {
      for (int r = 0; r < (m < d ? at[m] : p - at[0] - at[1] - at[2]); ++r) {
        Polynomial term = barycentric(first, d, m);  // in its degrees, 1 has only coefficients 1
        if (nodal) {
          for (Integer& c : term.coefficients) c = (2 * p + (d + 1) * s) * c - s - 2 * r;
        }
        function = term * function;
        multinomial /= r + 1;
      }
    }
    factor.functions.push_back(constant(multinomial) * function);
  }
  return factor;
}

/// What a pyramid or an incomplete element spans, in common degrees. The list of monomials, with
/// its small whole coefficients, is the element's definition; both paths read it.
std::vector<Polynomial> spanning_polynomials(const ElementType& type) {
  const std::vector<Mode> listed = modes(type);
  Degrees degrees{};
  for (const Mode& mode : listed) {
    for (const auto& [coefficient, powers] : mode.value) {
      for (int a = 0; a < 3; ++a)
        degrees[a] = std::max(degrees[a], powers[2 * a] + powers[2 * a + 1]);
    }
  }
  std::vector<Polynomial> span(listed.size());
  for (std::size_t m = 0; m < listed.size(); ++m) {
    for (const auto& [coefficient, e] : listed[m].value) {
      Polynomial monomial{{e[0] + e[1], e[2] + e[3], e[4] + e[5]}};
      monomial.coefficients.resize(size_of(monomial.degrees));
      monomial.coefficients[offset_of(monomial.degrees, {e[0], e[2], e[4]})] = 1;
      add_product(span[m], constant(coefficient.value()), elevated(monomial, degrees));
    }
  }
  return span;
}

/// Those types have equispaced nodes; see node_lattice() for the two exceptions.
std::array<Rational, 3> node_place(const ElementType& type, const LatticePoint& at) {
  const int p = has_face_bubbles(type) ? bubble_lattice : order(type);
  const auto [i, j, k] = at;
  if (k > p) return {fraction(i, p), fraction(j, p), fraction(k - p, p)};
  return in_cube(type.shape, {fraction(i, p), fraction(j, p), fraction(k, p)});
}

/// Gauss-Jordan elimination on the rows (values of function m at the nodes | unit vector m) leaves
/// in row n the combination that is 1 at node n and 0 at the others.
Factor interpolating_factor(const ElementType& type) {
  const std::vector<Polynomial> span = spanning_polynomials(type);
  const std::vector<LatticePoint> nodes = node_lattice(type);
  const std::size_t n = nodes.size();
  std::vector rows(n, std::vector<Rational>(2 * n));
  for (std::size_t m = 0; m < n; ++m) {
    for (std::size_t i = 0; i < n; ++i) rows[m][i] = value_at(span[m], node_place(type, nodes[i]));
    rows[m][n + m] = 1;
  }
  for (std::size_t i = 0; i < n; ++i) {
    std::size_t pivot = i;
    while (rows.at(pivot)[i] == 0) ++pivot;
    std::swap(rows[i], rows[pivot]);
    for (std::size_t c = 2 * n; c-- > i;) rows[i][c] /= rows[i][i];
    for (std::size_t m = 0; m < n; ++m) {
      if (m == i || rows[m][i] == 0) continue;
      for (std::size_t c = 2 * n; c-- > i;) rows[m][c] -= rows[m][i] * rows[i][c];
    }
  }
  std::vector<Rational> inverse;
  for (const auto& row : rows) inverse.insert(inverse.end(), &row[n], row.data() + 2 * n);
  const Fractions shares(inverse);
  Factor factor{std::vector<Polynomial>(n), shares.denominator};
  for (std::size_t at = 0; at < n * n; ++at)
    add_product(factor.functions[at / n], constant(shares.numerators[at]), span[at % n]);
  return factor;
}

std::vector<Factor> make_factors(const ElementType& type) {
  if (type.space != Space::complete || type.shape == Shape::pyramid)
    return {interpolating_factor(type)};
  const Shape base = type.shape == Shape::prism ? Shape::triangle
                     : is_tensor(type)          ? Shape::segment
                                                : type.shape;
  std::vector<Factor> product{simplex_factor(base, 0, type.degree[0], type.basis)};
  for (int axis = dimension(base); axis < dimension(type.shape); ++axis)
    product.push_back(simplex_factor(Shape::segment, axis, type.degree[axis], type.basis));
  return product;
}

}  // namespace

const std::vector<Factor>& factors(const ElementType& type) {
  static Memo<ElementType, std::vector<Factor>> memo;
  return memo.get(type, [&] { return make_factors(type); });
}

/// The recurrence of Cox and de Boor: function j of degree r - 1 lives on [low, high], and gives
/// the share (x - low) / (high - low) to function j + 1 of degree r, and the rest to function j.
Factor spline_factor(int axis, std::span<const double> knots) {
  const std::size_t p = knots.size() / 2;
  Factor factor{{constant(1)}};
  for (std::size_t r = 1; r <= p; ++r) {
    std::vector<Rational> at_ends;
    for (std::size_t j = 0; j < r; ++j) {
      const Rational low = knots[p - r + j];
      const Rational high = knots[p + j];
      for (const double x : {knots[p - 1], knots[p]})
        at_ends.emplace_back((x - low) / (high - low));
    }
    const auto [shares, whole] = Fractions(at_ends);
    Factor next{std::vector<Polynomial>(r + 1), factor.denominator * whole};
    for (std::size_t j = 0; j < r; ++j) {
      const Integer& left = shares[2 * j];
      const Integer& right = shares[2 * j + 1];
      add_product(next.functions[j], linear(axis, whole - left, whole - right),
                  factor.functions[j]);
      add_product(next.functions[j + 1], linear(axis, left, right), factor.functions[j]);
    }
    factor = std::move(next);
  }
  return factor;
}

std::array<Rational, 3> in_cube(Shape shape, std::array<Rational, 3> point, const Point& free) {
  for (int axis = 1; axis >= 0; --axis) {
    Rational width = 1;
    for (int by = axis + 1; by < 3; ++by) {
      if (shrinks(shape, axis, by)) width *= 1 - point[by];
    }
    point[axis] = width == 0 ? Rational(free[axis]) : Rational(point[axis] / width);
  }
  return point;
}

}  // namespace meshcheck::exact
