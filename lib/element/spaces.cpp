#include "lib/element/spaces.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "lib/basis/univariate.hpp"
#include "lib/element/bubbles.hpp"
#include "lib/support/memo.hpp"

namespace meshcheck {
namespace {

// Spaces are written in six linear functions of (u,v,w): u, u', v, v', w, w'. A primed one
// vanishes on the side opposite the unprimed one: on a simplex u' is 1 - u - v - w, and on a
// pyramid it is 1 - u - w. A pyramid's w' may have a negative exponent.
using Function = std::vector<Monomial>;

struct SideFunction {
  Powers in_cube;
  std::array<int, 3> gradient;
};

std::array<SideFunction, 6> side_functions(Shape shape) {
  std::array<SideFunction, 6> sides{{{{1, 0, 0, 0, 0, 0}, {1, 0, 0}},
                                     {{0, 1, 0, 0, 0, 0}, {-1, 0, 0}},
                                     {{0, 0, 1, 0, 0, 0}, {0, 1, 0}},
                                     {{0, 0, 0, 1, 0, 0}, {0, -1, 0}},
                                     {{0, 0, 0, 0, 1, 0}, {0, 0, 1}},
                                     {{0, 0, 0, 0, 0, 1}, {0, 0, -1}}}};
  // Collapsing along `axis` shrinks the axes up to `last` by that axis's 1 - t.
  const auto shrink = [&](int last, int axis) {
    for (int side = 0; side < 2 * (last + 1); ++side) {
      sides[side].in_cube[2 * axis + 1] = 1;
      if (side % 2 == 1) sides[side].gradient[axis] = -1;
    }
  };
  if (shape == Shape::triangle || shape == Shape::prism || shape == Shape::tetrahedron)
    shrink(0, 1);
  if (shape == Shape::tetrahedron || shape == Shape::pyramid) shrink(1, 2);
  return sides;
}

Mode to_mode(Shape shape, const Function& function) {
  const std::array<SideFunction, 6> sides = side_functions(shape);
  const auto in_cube = [&](const Powers& powers) {
    Powers result{};
    for (int side = 0; side < 6; ++side) {
      for (int i = 0; i < 6; ++i) result[i] += powers[side] * sides[side].in_cube[i];
    }
    if (std::ranges::min(result) < 0) throw std::logic_error("a mode is not a polynomial");
    return result;
  };
  Mode mode;
  for (const auto& [coefficient, powers] : function) {
    mode.value.push_back({coefficient, in_cube(powers)});
    for (int side = 0; side < 6; ++side) {
      Powers lowered = powers;
      --lowered[side];
      for (int axis = 0; axis < 3; ++axis) {
        if (const int factor = powers[side] * sides[side].gradient[axis]; factor != 0) {
          mode.gradient[axis].push_back({coefficient * factor, in_cube(lowered)});
        }
      }
    }
  }
  return mode;
}

Function monomial(const Powers& powers) { return {{1.0, powers}}; }

/// The Bernstein polynomial of a lattice point. On a pyramid these span Bergot's space.
Function bernstein_function(const ElementType& type, const LatticePoint& at) {
  const auto [i, j, k] = at;
  const auto [p, q, r] = type.degree;
  switch (type.shape) {
    case Shape::tetrahedron:
      return {{binomial(p, k) * binomial(p - k, j) * binomial(p - k - j, i),
               {i, p - i - j - k, j, 0, k, 0}}};
    case Shape::pyramid:
      return {{binomial(p, k) * binomial(p - k, j) * binomial(p - k, i),
               {i, p - k - i, j, p - k - j, k, k - p}}};
    default:
      return {
          {binomial(r, k) * binomial(p, j) * binomial(p - j, i), {i, p - i - j, j, 0, k, r - k}}};
  }
}

/// Whether u^i v^j w^k is in the span of Gmsh's incomplete element.
bool in_serendipity(Shape shape, int p, const LatticePoint& exponents) {
  const auto on_simplex = [p](int i, int j, int k) {
    const int variables = (i > 0 ? 1 : 0) + (j > 0 ? 1 : 0) + (k > 0 ? 1 : 0);
    return variables <= 1 || (variables == 2 && i + j + k == p);
  };
  const auto [i, j, k] = exponents;
  switch (shape) {
    case Shape::triangle:
    case Shape::tetrahedron: return on_simplex(i, j, k);
    case Shape::prism: return (on_simplex(i, j, 0) && k <= 1) || i + j <= 1;
    default: return std::ranges::count_if(exponents, [](int e) { return e > 1; }) <= 1;
  }
}

/// u u' v v' w / w'^3, which vanishes on every face of the pyramid.
constexpr Powers pyramid_bubble{1, 1, 1, 1, 1, -3};

/// The functions with first exponents (i,j,k) in a space that is listed by its monomials.
void add_functions(const ElementType& type, const LatticePoint& at, std::vector<Function>& span) {
  const auto [i, j, k] = at;
  const int p = order(type);
  const Function plain = monomial({i, 0, j, 0, k, 0});
  // (u/w')^i (v/w')^j w'^k
  const Function rational = monomial({i, 0, j, 0, 0, k - i - j});
  if (type.space == Space::fuentes) {
    if (i < 2 || j < 2) {
      if (k >= std::max(i, j)) span.push_back(rational);
    } else if (k >= 1) {
      span.push_back(monomial({i - 1, 1, j - 1, 1, 0, k - i - j}));
    }
  } else if (type.space == Space::side_faces) {
    if (i < 2 || j < 2) span.push_back(plain);
  } else if (type.shape == Shape::pyramid) {
    if (k < std::max(i, j) || (i == 2 && j == 2)) return;
    span.push_back(rational);
    // VTK's 13 nodes differ from Gmsh's in what stands for u^2 and v^2.
    if (type.space == Space::collapsed && std::max(i, j) == 2) {
      span.back().push_back({std::min(i, j) == 0 ? -4.0 : -2.0, pyramid_bubble});
    }
  } else if (in_serendipity(type.shape, p, at)) {
    span.push_back(plain);
  }
}

std::vector<Function> bubble_functions(Shape shape) {
  switch (shape) {
    case Shape::triangle: return {monomial({1, 1, 1, 0, 0, 0})};
    case Shape::prism:
      return {monomial({1, 1, 1, 0, 0, 0}), monomial({1, 1, 1, 0, 1, 0}),
              monomial({1, 1, 1, 0, 2, 0})};
    case Shape::tetrahedron:
      return {monomial({1, 1, 1, 0, 0, 0}), monomial({1, 1, 0, 0, 1, 0}),
              monomial({0, 1, 1, 0, 1, 0}), monomial({1, 0, 1, 0, 1, 0}),
              monomial({1, 1, 1, 0, 1, 0})};
    case Shape::pyramid:
      // A face's cubic bubble times (v - v') / w' or the like, which is 1 on that face.
      return {{{1.0, {1, 1, 1, 0, 1, -1}}, {-2.0, {1, 1, 1, 1, 1, -2}}},
              {{1.0, {1, 1, 0, 1, 1, -1}}, {-2.0, {1, 1, 1, 1, 1, -2}}},
              {{1.0, {1, 0, 1, 1, 1, -1}}, {-2.0, {1, 1, 1, 1, 1, -2}}},
              {{1.0, {0, 1, 1, 1, 1, -1}}, {-2.0, {1, 1, 1, 1, 1, -2}}},
              monomial(pyramid_bubble)};
    default: return {};
  }
}

std::vector<Function> spanning_functions(const ElementType& type) {
  std::vector<Function> span;
  if (type.space == Space::complete || has_face_bubbles(type)) {
    for (const LatticePoint& at : node_lattice({type.shape, type.degree})) {
      span.push_back(bernstein_function(type, at));
    }
    if (has_face_bubbles(type)) {
      for (const Function& bubble : bubble_functions(type.shape)) span.push_back(bubble);
      if (type.space == Space::side_faces) span.pop_back();  // the cell's own
    }
  } else {
    for (const LatticePoint& at : node_lattice({Shape::hexahedron, type.degree})) {
      add_functions(type, at, span);
    }
  }
  return span;
}

/// [node][mode]
Matrix<Ball> vandermonde(const ElementType& type, const std::vector<Mode>& modes) {
  const std::vector<std::array<Ball, 3>> places = node_places(type);
  if (places.size() != modes.size()) throw std::logic_error("nodes and modes differ in number");
  const int n = static_cast<int>(modes.size());
  Matrix<Ball> values(n, n);
  Matrix<Ball> powers(6, 3 * order(type) + 2);
  for (int node = 0; node < n; ++node) {
    const std::array<Ball, 3> cube = uncollapse(type.shape, places[node]);
    for (int factor = 0; factor < 6; ++factor) {
      const Ball base = factor % 2 == 0 ? cube[factor / 2] : Ball(1.0) - cube[factor / 2];
      powers(factor, 0) = 1.0;
      for (int e = 1; e < powers.columns(); ++e) powers(factor, e) = powers(factor, e - 1) * base;
    }
    for (int mode = 0; mode < n; ++mode) {
      for (auto [term, exponents] : modes[mode].value) {
        for (int factor = 0; factor < 6; ++factor) term *= powers(factor, exponents[factor]);
        values(node, mode) += term;
      }
    }
  }
  return values;
}

/// A complete prism is a triangle times a segment, which saves inverting a large matrix.
Matrix<Ball> prism_combination(const ElementType& type) {
  const Matrix<Ball> base = modal_basis(element_type(Shape::triangle, type.degree[0], type.basis))
                                .combination.enclosure();
  const Matrix<Ball> height = lagrange_to_bernstein(basis_points(type.basis, type.degree[2] + 1));
  const int n = base.rows();
  Matrix<Ball> product(n * height.rows(), n * height.rows());
  for (int i = 0; i < product.rows(); ++i) {
    for (int j = 0; j < product.rows(); ++j)
      product(i, j) = base(i % n, j % n) * height(i / n, j / n);
  }
  return product;
}

ModalBasis make_modal_basis(const ElementType& type) {
  require_defined(type);
  ModalBasis basis;
  basis.modes = modes(type);
  const int n = static_cast<int>(basis.modes.size());
  if (type.basis == Basis::bernstein) {
    basis.combination = {Matrix<Ball>(n, n), std::vector<double>(n)};
    for (int i = 0; i < n; ++i) basis.combination.approximate(i, i) = 1.0;
  } else if (type.shape == Shape::prism && type.space == Space::complete) {
    basis.combination = {prism_combination(type), std::vector<double>(n)};
  } else {
    basis.combination = inverse(vandermonde(type, basis.modes));
  }
  return basis;
}

bool is_box(Shape shape) {
  return shape == Shape::point || shape == Shape::segment || shape == Shape::quadrilateral ||
         shape == Shape::hexahedron;
}

bool space_exists(const ElementType& type) {
  const int p = order(type);
  const bool uniform = type.degree == element_type(type.shape, p).degree;
  const bool closed = type.basis == Basis::equispaced || type.basis == Basis::lobatto ||
                      type.basis == Basis::closed_legendre;
  if (type.space == Space::complete) {
    if (is_box(type.shape)) return true;
    if (type.basis == Basis::bspline) return false;
    if (type.shape == Shape::pyramid)
      return uniform && (p == 0 || (closed && p <= 2) || type.basis == Basis::equispaced);
    return uniform || (type.shape == Shape::prism && type.degree[0] == type.degree[1]);
  }
  if (!uniform || !closed || p == 0) return false;
  switch (type.space) {
    case Space::serendipity: return type.shape != Shape::pyramid || p <= 2;
    case Space::fuentes: return type.shape == Shape::pyramid && p <= 8;  // its cost grows as p^9
    case Space::bubble: return p == 2 && !bubble_functions(type.shape).empty();
    case Space::collapsed: return p == 2 && type.shape == Shape::pyramid;
    case Space::side_faces:
      return p == 2 && (type.shape == Shape::hexahedron || type.shape == Shape::tetrahedron);
    default: return false;
  }
}

}  // namespace

bool is_tensor(const ElementType& type) {
  return is_box(type.shape) && (type.space == Space::complete || dimension(type.shape) < 2);
}

void require_defined(const ElementType& type) {
  const int dim = dimension(type.shape);
  const int limit = dim == 3 ? max_degree_3d : max_degree_2d;
  for (int axis = 0; axis < 3; ++axis) {
    if (type.degree[axis] < 0 || type.degree[axis] > (axis < dim ? limit : 0)) {
      throw std::invalid_argument(fmt::format("a {} of order {} cannot be checked; the limit is {}",
                                              name(type.shape), order(type), limit));
    }
  }
  if (!space_exists(type)) {
    throw std::invalid_argument(fmt::format("this kind of {} of order {} cannot be checked",
                                            name(type.shape), order(type)));
  }
}

std::vector<Mode> modes(const ElementType& type) {
  std::vector<Mode> span;
  for (const Function& function : spanning_functions(type))
    span.push_back(to_mode(type.shape, function));
  return span;
}

const ModalBasis& modal_basis(const ElementType& type) {
  static Memo<ElementType, ModalBasis> memo;
  return memo.get(type, [&] { return make_modal_basis(type); });
}

std::vector<std::array<Ball, 3>> node_places(const ElementType& type) {
  const int dim = dimension(type.shape);
  const int p = type.degree[0];
  std::array<std::vector<Ball>, 3> g;
  for (int axis = 0; axis < 3; ++axis) {
    g[axis] = axis < dim ? basis_points(type.basis, type.degree[axis] + 1) : std::vector<Ball>(1);
  }
  const auto on_triangle = [&](int i, int j) {
    return g[0][i] / (g[0][i] + g[0][j] + g[0][p - i - j]);
  };
  const auto place = [&](int i, int j, int k) -> std::array<Ball, 3> {
    if (has_face_bubbles(type)) {
      return {Ball(i) / bubble_lattice, Ball(j) / bubble_lattice, Ball(k) / bubble_lattice};
    }
    if (is_box(type.shape)) return {g[0][i], g[1][j], g[2][k]};
    if (type.shape == Shape::tetrahedron) {
      const Ball sum = g[0][i] + g[0][j] + g[0][k] + g[0][p - i - j - k];
      return {g[0][i] / sum, g[0][j] / sum, g[0][k] / sum};
    }
    if (type.shape != Shape::pyramid) return {on_triangle(i, j), on_triangle(j, i), g[2][k]};
    if (k > p) return {g[0][i] * g[0][2 * p - k], g[0][j] * g[0][2 * p - k], g[0][k - p]};
    if (k == 0) return {g[0][i], g[0][j], 0.0};
    // A node of a triangular face lies as on any triangle. Equispaced interior nodes fit too.
    const int along = i == 0 || i == p - k ? j : i;
    const Ball w = on_triangle(k, along);
    const auto across = [&](int index) {
      return index == 0 ? Ball() : index == p - k ? Ball(1.0) - w : on_triangle(index, k);
    };
    return {across(i), across(j), w};
  };
  std::vector<std::array<Ball, 3>> places;
  for (const auto& [i, j, k] : node_lattice(type)) places.push_back(place(i, j, k));
  return places;
}

}  // namespace meshcheck
