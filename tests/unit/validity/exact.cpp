#include "tests/unit/validity/exact.hpp"

#include <algorithm>
#include <map>

namespace meshcheck::test {
namespace {

/// A value with its derivatives by u, v and w.
struct Dual {
  Rational value;
  std::array<Rational, 3> slope{};
};

Dual operator*(const Dual& a, const Dual& b) {
  Dual product{a.value * b.value};
  for (int i = 0; i < 3; ++i) product.slope[i] = a.slope[i] * b.value + a.value * b.slope[i];
  return product;
}

/// a + factor b
Dual add(Dual a, const Rational& factor, const Dual& b) {
  a.value += factor * b.value;
  for (int i = 0; i < 3; ++i) a.slope[i] += factor * b.slope[i];
  return a;
}

Dual power(Dual base, int exponent) {
  if (exponent < 0) {
    base.value = 1 / base.value;
    for (Rational& slope : base.slope) slope *= -base.value * base.value;
  }
  Dual result{1};
  for (int i = 0; i < std::abs(exponent); ++i) result = result * base;
  return result;
}

using Coordinates = std::array<Dual, 3>;

Coordinates coordinates(const std::array<Rational, 3>& at) {
  return {Dual{at[0], {1, 0, 0}}, Dual{at[1], {0, 1, 0}}, Dual{at[2], {0, 0, 1}}};
}

Dual axis_function(Basis basis, int p, int i, const Dual& t) {
  Dual product{1};
  for (int k = 0; k <= p; ++k) {
    if (k == i) continue;
    if (basis == Basis::equispaced) {
      product = product * add({Rational(k) / (k - i)}, Rational(p) / (i - k), t);
    } else {
      product = product * (k < i ? add({0}, Rational(p - k) / (k + 1), t) : add({1}, -1, t));
    }
  }
  return product;
}

/// u^i v^j w^k, and on a pyramid over (1 - w)^min(i,j), for each lattice point.
std::vector<Dual> monomials(const ElementType& type, const Coordinates& x) {
  std::vector<Dual> values;
  for (const auto& [i, j, k] : node_lattice(type)) {
    Dual value = power(x[0], i) * power(x[1], j) * power(x[2], k);
    if (type.shape == Shape::pyramid && x[2].value != 1)
      value = value * power(add({1}, -1, x[2]), -std::min(i, j));
    values.push_back(value);
  }
  return values;
}

/// [node][monomial]: the Lagrange basis, by Gauss-Jordan elimination.
const std::vector<std::vector<Rational>>& lagrange_basis(const ElementType& type) {
  static std::map<ElementType, std::vector<std::vector<Rational>>> known;
  std::vector<std::vector<Rational>>& rows = known[type];
  if (!rows.empty()) return rows;
  const std::vector<LatticePoint> lattice = node_lattice(type);
  const std::size_t n = lattice.size();
  rows.assign(n, std::vector<Rational>(2 * n));  // [monomial] by [its own column, then nodes]
  for (std::size_t node = 0; node < n; ++node) {
    std::array<Rational, 3> at;
    for (int a = 0; a < dimension(type.shape); ++a)
      at[a] = Rational(lattice[node][a]) / type.degree[a];
    const std::vector<Dual> values = monomials(type, coordinates(at));
    for (std::size_t m = 0; m < n; ++m) rows[m][n + node] = values[m].value;
    rows[node][node] = 1;
  }
  for (std::size_t k = 0; k < n; ++k) {
    const auto pivot = std::find_if(rows.begin() + static_cast<long>(k), rows.end(),
                                    [&](const auto& row) { return row[n + k] != 0; });
    std::swap(rows[k], *pivot);
    const Rational scale = rows[k][n + k];
    for (Rational& entry : rows[k]) entry /= scale;
    for (std::size_t i = 0; i < n; ++i) {
      const Rational factor = rows[i][n + k];
      if (i == k || factor == 0) continue;
      for (std::size_t j = 0; j < 2 * n; ++j) rows[i][j] -= factor * rows[k][j];
    }
  }
  return rows;
}

std::vector<Dual> exact_basis(const ElementType& type, const Coordinates& x) {
  std::vector<Dual> basis;
  if (type.shape == Shape::quadrilateral || type.shape == Shape::hexahedron) {
    std::array<std::vector<Dual>, 3> axes;
    for (int a = 0; a < 3; ++a) {
      for (int i = 0; i <= type.degree[a]; ++i)
        axes[a].push_back(axis_function(type.basis, type.degree[a], i, x[a]));
    }
    for (const auto& [i, j, k] : node_lattice(type))
      basis.push_back(axes[0][i] * axes[1][j] * axes[2][k]);
    return basis;
  }
  const std::vector<Dual> values = monomials(type, x);
  for (const std::vector<Rational>& row : lagrange_basis(type)) {
    Dual& sum = basis.emplace_back();
    for (std::size_t m = 0; m < values.size(); ++m) {
      if (row[m] != 0) sum = add(sum, row[m], values[m]);
    }
  }
  return basis;
}

}  // namespace

Rational exact_determinant(const Mesh& mesh, const Point& at) {
  const Block& block = mesh.blocks[0];
  const std::vector<Dual> basis = exact_basis(block.type, coordinates({at[0], at[1], at[2]}));
  Coordinates x;
  Dual total;
  for (std::size_t i = 0; i < basis.size(); ++i) {
    const std::size_t node = block.nodes(0, i);
    const Rational weight = mesh.weights.empty() ? 1 : mesh.weights[node];
    total = add(total, weight, basis[i]);
    for (int c = 0; c < 3; ++c) x[c] = add(x[c], weight * Rational(mesh.nodes[node][c]), basis[i]);
  }
  for (Dual& component : x) component = component * power(total, -1);
  if (mesh.dimension() == 2) x[2].slope = {0, 0, 1};
  Rational sum;
  for (int a = 0; a < 3; ++a) {
    const int b = (a + 1) % 3;
    const int c = (a + 2) % 3;
    sum += x[0].slope[a] * (x[1].slope[b] * x[2].slope[c] - x[1].slope[c] * x[2].slope[b]);
  }
  return sum;
}

}  // namespace meshcheck::test
