// The basis is that of Karniadakis and Sherwin, written in barycentric coordinates.
#include "formats/nektar/modes.hpp"

#include <algorithm>
#include <numeric>
#include <string_view>

namespace meshcheck::nektar {
namespace {

Part part_from(std::string_view digits) {
  Part part;
  for (const char digit : digits) part.push_back(digit - '0');
  return part;
}

Cell cell_from(std::string_view corners, std::initializer_list<std::string_view> faces) {
  Cell cell{part_from(corners), {}, {}};
  if (corners.size() == 2) cell.edges.push_back({0, 1});
  for (const std::string_view digits : faces) {
    const Part& f = cell.faces.emplace_back(part_from(digits));
    std::vector<Part> rim{{f[0], f[1]}, {f[1], f[2]}, {f[0], f.back()}};
    if (f.size() == 4) rim.push_back({f[3], f[2]});
    for (const Part& edge : rim) {
      if (std::ranges::count(cell.edges, edge) == 0) cell.edges.push_back(edge);
    }
  }
  return cell;
}

/// s^n P_n(x / s), for Jacobi's polynomial with the parameters (alpha, 1).
double scaled_jacobi(int n, double alpha, double x, double s) {
  double before = 0;
  double value = 1;
  for (int i = 1; i <= n; ++i) {
    const double c = 2 * i + alpha + 1;
    const double next = (c - 1) * (c * (c - 2) * x + (alpha * alpha - 1) * s) * value -
                        2 * (i + alpha - 1) * i * c * s * s * before;
    before = value;
    value = next / (2 * i * (i + alpha + 1) * (c - 2));
  }
  return value;
}

using Barycentric = std::array<double, 4>;

/// The factor by which a function rises towards vertex b of a simplex.
double towards(const Barycentric& x, int b, int n, double alpha) {
  const double s = std::accumulate(x.begin(), x.begin() + b + 1, 0.0);
  return x[b] * scaled_jacobi(n, alpha, 2 * x[b] - s, s);
}

/// Each shape is a product of simplices, and so is each level of a pyramid, at its own scale.
std::array<Barycentric, 3> factors(Shape shape, const Point& at) {
  const auto [u, v, w] = at;
  switch (shape) {
    case Shape::triangle:
    case Shape::tetrahedron: return {{{1 - u - v - w, u, v, w}, {1}, {1}}};
    case Shape::prism: return {{{1 - u - v, v, u}, {1 - w, w}, {1}}};
    case Shape::pyramid: return {{{1 - w - u, u}, {1 - w - v, v}, {1}}};
    default: return {{{1 - u, u}, {1 - v, v}, {1 - w, w}}};
  }
}

double product_mode(Shape shape, std::span<const int> part, int k, int m, const Point& at) {
  // Which vertex of each factor one of the part's vertices is.
  const auto vertex_in = [&](int vertex, std::size_t factor) {
    const LatticePoint& c = corners(shape)[cell_of(shape).corners[vertex]];
    const Barycentric x = factors(shape, {1.0 * c[0], 1.0 * c[1], 1.0 * c[2]})[factor];
    return static_cast<int>(std::ranges::max_element(x) - x.begin());
  };
  double value = 1;
  const std::array<Barycentric, 3> x = factors(shape, at);
  for (std::size_t f = 0; f < x.size(); ++f) {
    const int a = vertex_in(part[0], f);
    const int b = part.size() > 1 ? vertex_in(part[1], f) : a;
    const int c = part.size() > 2 ? vertex_in(part.back(), f) : a;
    value *= x[f][a];
    if (b != a) value *= towards(x[f], b, k, 1);
    if (c != a) value *= towards(x[f], c, m, part.size() == 3 ? 2 * k + 3 : 1);
  }
  return value;
}

double pyramid_mode(std::span<const int> part, int k, int m, const Point& at) {
  constexpr int apex = 4;
  const double scale = 1 - at[2];
  if (part.back() != apex) {
    if (scale <= 0) return 0;
    return product_mode(Shape::pyramid, part, k, m, at) /
           (part.size() == 4 ? scale * scale : scale);
  }
  if (part.size() == 1) return at[2];
  const Barycentric height{scale, at[2]};
  return pyramid_mode(part.first(part.size() - 1), k, 0, at) *
         (part.size() == 2 ? towards(height, 1, k, 1) : towards(height, 1, m, 2 * k + 3));
}

}  // namespace

const Cell& cell_of(Shape shape) {
  static const std::array<Cell, 8> cells{
      cell_from("0", {}),
      cell_from("01", {}),
      cell_from("012", {"012"}),
      cell_from("0123", {"0123"}),
      cell_from("0123", {"012", "013", "123", "023"}),
      cell_from("01234567", {"0123", "0154", "1265", "3267", "0374", "4567"}),
      cell_from("025314", {"0123", "014", "1254", "325", "0354"}),
      cell_from("01234", {"0123", "014", "124", "324", "034"})};
  return cells.at(static_cast<std::size_t>(shape));
}

double mode(Shape shape, std::span<const int> part, int k, int m, const Point& at) {
  return shape == Shape::pyramid ? pyramid_mode(part, k, m, at)
                                 : product_mode(shape, part, k, m, at);
}

}  // namespace meshcheck::nektar
