#include "lib/fit/geometry/face_form.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <stdexcept>

#include "lib/basis/univariate.hpp"
#include "lib/element/bernstein_form.hpp"
#include "lib/element/shape_functions.hpp"
#include "lib/element/sides.hpp"
#include "lib/element/spaces.hpp"
#include "lib/fit/geometry/patch.hpp"
#include "lib/support/memo.hpp"

namespace meshcheck::fit {
namespace {

/// [n][m]: from m Bernstein coefficients to the n of the same polynomial.
Matrix<Ball> elevation(int n, int m) {
  Matrix<Ball> matrix(n, m);
  for (int i = 0; i < n; ++i) {
    for (int j = std::max(0, i - n + m); j <= std::min(i, m - 1); ++j)
      matrix(i, j) = n == m ? 1 : binomial(m - 1, j) * binomial(n - m, i - j) / binomial(n - 1, i);
  }
  return matrix;
}

/// The element's corners at those of a face of the cube.
std::array<int, 4> corners_under(Shape shape, const CubeFace& face) {
  std::array<int, 4> found{};
  for (int c = 0; c < 4; ++c) {
    LatticePoint at = face.origin;
    if (c == 1 || c == 2) at[face.axes[0]] ^= 1;
    if (c >= 2 && face.axes[1] >= 0) at[face.axes[1]] ^= 1;
    const Point x = collapse(shape, {1.0 * at[0], 1.0 * at[1], 1.0 * at[2]});
    const LatticePoint corner{static_cast<int>(x[0]), static_cast<int>(x[1]),
                              static_cast<int>(x[2])};
    found[c] = std::ranges::find(corners(shape), corner) - corners(shape).begin();
  }
  return found;
}

/// The face of the cube that covers a side and turns as it does, with any collapse at its rim 2.
CubeFace cube_face(Shape shape, const Side& side) {
  const int d = dimension(shape);
  const int m = static_cast<int>(side.corners.size());
  for (int bits = 0; bits < 1 << d; ++bits) {
    for (int pair = 0; pair < d * d; ++pair) {
      const CubeFace face{{bits & 1, bits >> 1 & 1, bits >> 2}, {pair % d, m == 2 ? -1 : pair / d}};
      if (face.axes[0] == face.axes[1]) continue;
      const std::array<int, 4> under = corners_under(shape, face);
      for (int shift = 0; shift < (m == 2 ? 1 : m); ++shift) {
        bool same = m != 3 || under[3] == under[2];
        for (int c = 0; c < m; ++c) same = same && under[c] == side.corners[(c + shift) % m];
        if (same) return face;
      }
    }
  }
  throw std::logic_error("a side is no face of the cube");
}

/// [control point][canonical node]
Matrix<Ball> from_all_nodes(const ElementType& type, const CubeFace& face, int n) {
  const std::array<int, 3> extents = form_extents(type, no_derivative);
  const bool nodal = is_tensor(type) && type.basis != Basis::bernstein;
  std::array<Matrix<Ball>, 3> to_bernstein;
  for (int axis = 0; axis < 3; ++axis) {
    const int m = extents[axis];
    to_bernstein[axis] =
        nodal && m > 1 ? lagrange_to_bernstein(basis_points(type.basis, m)) : elevation(m, m);
  }
  Matrix<Ball> matrix = face_matrix(face, n, to_bernstein);
  if (is_tensor(type)) return matrix;
  return matrix * bernstein_form(type, no_derivative).matrix;
}

void find_rims(const ElementType& type, bool curve, FaceForm& form) {
  for (int r = 0; r < (curve ? 1 : 4); ++r) {
    const int from = form.corners[r];
    const int to = form.corners[(r + 1) % 4];
    if (from == to) {
      form.rims[r] = {corner_nodes(type)[from]};
      continue;
    }
    form.rims[r] = nodes_along(type, Side{Shape::segment, {from, to}});
  }
}

/// Whether no other node enters a control point. The spaces make such entries exactly zero, or
/// far from it.
bool depends_only_on(std::span<const Ball> row, std::vector<int> nodes) {
  std::ranges::sort(nodes);
  for (int node = 0; node < static_cast<int>(row.size()); ++node) {
    if (!std::ranges::binary_search(nodes, node) && std::abs(row[node].value()) > row[node].error())
      return false;
  }
  return true;
}

FaceForm make_form(const ElementType& type, const Side& side, int n) {
  FaceForm form;
  form.cube = cube_face(type.shape, side);
  form.pointed = side.shape == Shape::triangle;
  form.corners = corners_under(type.shape, form.cube);
  form.nodes.resize(node_lattice(type).size());
  std::iota(form.nodes.begin(), form.nodes.end(), 0);
  find_rims(type, side.shape == Shape::segment, form);
  if (type.basis == Basis::bspline) return form;

  const Matrix<Ball> all = from_all_nodes(type, form.cube, n);
  if (has_nodes_on_sides(type.basis) || type.basis == Basis::bernstein) {
    const bool whole = dimension(side.shape) == dimension(type.shape);
    const std::vector<int> own = whole ? form.nodes : nodes_on(type, side);
    bool self_contained = true;
    for (int row = 0; row < all.rows(); ++row)
      self_contained = self_contained && depends_only_on(all.row(row), own);
    if (self_contained) form.nodes = own;
    form.nodal_rims = true;
    for (int r = 0; r < 4 && !form.rims[r].empty(); ++r) {
      for (int i = 0; i < n; ++i)
        form.nodal_rims &= depends_only_on(all.row(Patch::index(n, r, i, 0)), form.rims[r]);
    }
  }
  const int m = static_cast<int>(form.nodes.size());
  form.matrix = Matrix<Ball>(all.rows(), m);
  form.terms.resize(all.rows());
  for (int row = 0; row < all.rows(); ++row) {
    double error = 0;  // the entries' own, and (m + 2) u |entry| for x, the product and the sum
    for (int j = 0; j < m; ++j) {
      const Ball& entry = form.matrix(row, j) = all(row, form.nodes[j]);
      if (j > 0 && entry.value() != 0)
        form.terms[row].push_back({static_cast<std::size_t>(j), entry.value()});
      error += entry.error() + (m + 2) * unit_roundoff * entry.magnitude();
    }
    form.rounding = std::max(form.rounding, inflate(error));
  }
  return form;
}

/// The same triangle pointed at the next corner, if its nodes and its space, P_p, allow the turn.
std::optional<FaceForm> turned_triangle(const ElementType& type, const FaceForm& form) {
  const int p = static_cast<int>(form.rims[0].size()) - 1;
  if (!form.pointed || !form.nodal_rims ||
      (type.space != Space::complete && type.space != Space::serendipity) ||
      static_cast<int>(form.nodes.size()) != (p + 1) * (p + 2) / 2) {
    return std::nullopt;
  }
  const std::vector<LatticePoint> lattice = node_lattice(type);
  const auto node_at = [&](int to_second, int to_third) {
    const auto corner = [&](int c) { return corners(type.shape)[form.corners[c]]; };
    LatticePoint at = lattice[form.rims[0].front()];
    for (int c = 0; c < 3; ++c)
      at[c] += to_second * (corner(1)[c] - corner(0)[c]) + to_third * (corner(2)[c] - corner(0)[c]);
    return static_cast<int>(std::ranges::find(lattice, at) - lattice.begin());
  };
  FaceForm result = form;
  for (int b = 0; b <= p; ++b) {
    for (int c = 0; b + c <= p; ++c) {
      const auto column = std::ranges::find(form.nodes, node_at(b, c)) - form.nodes.begin();
      result.nodes.at(column) = node_at(p - b - c, b);
    }
  }
  result.corners = {form.corners[1], form.corners[2], form.corners[0], form.corners[0]};
  find_rims(type, false, result);
  return result;
}

std::vector<FaceForm> choices_for(const ElementType& type, const Side& side, int n) {
  std::vector<FaceForm> choices{make_form(type, side, n)};
  while (choices.size() < 3) {
    std::optional<FaceForm> next = turned_triangle(type, choices.back());
    if (!next) break;
    choices.push_back(std::move(*next));
  }
  return choices;
}

}  // namespace

int control_points(const ElementType& type) {
  return std::ranges::max(form_extents(type, no_derivative));
}

const std::vector<std::vector<FaceForm>>& face_forms(const ElementType& type, int n) {
  static Memo<std::pair<ElementType, int>, std::vector<std::vector<FaceForm>>> memo;
  return memo.get({type, n}, [&] {
    std::vector<std::vector<FaceForm>> all(1);
    if (dimension(type.shape) == 2) {
      Side whole{type.shape, std::vector<int>(corners(type.shape).size())};
      std::iota(whole.corners.begin(), whole.corners.end(), 0);
      all[0] = choices_for(type, whole, n);
    }
    for (const Side& side : faces(type.shape)) all.push_back(choices_for(type, side, n));
    return all;
  });
}

Matrix<Ball> face_matrix(const CubeFace& face, int n,
                         const std::array<Matrix<Ball>, 3>& to_bernstein) {
  std::array<Matrix<Ball>, 3> factors = to_bernstein;
  for (const int axis : face.axes) {
    if (axis >= 0) factors[axis] = elevation(n, factors[axis].rows()) * factors[axis];
  }
  const std::array m{factors[0].columns(), factors[1].columns(), factors[2].columns()};
  Matrix<Ball> matrix(face.axes[1] < 0 ? n : n * n, m[0] * m[1] * m[2]);
  for (int row = 0; row < matrix.rows(); ++row) {
    std::array<std::span<const Ball>, 3> along;
    for (int axis = 0; axis < 3; ++axis) {
      const int steps = axis == face.axes[0] ? row % n : axis == face.axes[1] ? row / n : 0;
      along[axis] =
          factors[axis].row(face.origin[axis] == 0 ? steps : factors[axis].rows() - 1 - steps);
    }
    for (int at = 0; at < matrix.columns(); ++at)
      matrix(row, at) =
          along[0][at % m[0]] * along[1][at / m[0] % m[1]] * along[2][at / m[0] / m[1]];
  }
  return matrix;
}

}  // namespace meshcheck::fit
