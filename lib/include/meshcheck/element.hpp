// Reference elements: what kind an element is, and the order of its nodes.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace meshcheck {

using Point = std::array<double, 3>;

/// Unit reference cells: [0,1]^d, the unit simplex, unit triangle x [0,1], and the pyramid over
/// [0,1]^2 with its apex at (0,0,1).
enum class Shape : std::uint8_t {
  point,
  segment,
  triangle,
  quadrilateral,
  tetrahedron,
  hexahedron,
  prism,
  pyramid
};

/// What an element's nodes mean. A nodal basis of degree p interpolates at points g_0 .. g_p of
/// [0,1]. Lattice point (i,j) lies at (g_i, g_j) on a quadrilateral and at
/// (g_i, g_j) / (g_i + g_j + g_(p-i-j)) on a triangle; likewise in 3D.
enum class Basis : std::uint8_t {
  equispaced,       ///< i / p
  lobatto,          ///< Gauss-Lobatto points
  legendre,         ///< Gauss-Legendre points
  open_equispaced,  ///< (i + 1) / (p + 2)
  midpoints,        ///< (i + 1/2) / (p + 1)
  closed_legendre,  ///< 0, 1, and halfway between neighbours of the p Gauss-Legendre points
  bernstein,        ///< control points
  bspline           ///< control points of one knot span; see Block::knots
};

/// The functions that an element spans.
enum class Space : std::uint8_t {
  complete,     ///< P_p, Q_p, P_p x P_q on a prism, Bergot's rational space on a pyramid
  serendipity,  ///< nodes on corners and edges only, spanning what Gmsh's incomplete elements do
  fuentes,      ///< the pyramid of Fuentes et al., with p^3 + 3p + 1 nodes
  bubble,       ///< quadratic, with face and cell bubbles: 7, 15, 21 or (pyramid) 19 nodes
  side_faces,  ///< quadratic, with nodes on four faces: the hexahedron of 24, the tetrahedron of 14
  collapsed    ///< VTK's 13-node pyramid, triquadratic in collapsed coordinates
};

struct ElementType {
  Shape shape = Shape::point;
  /// Per axis; 0 past the shape's dimension. Axes that share a triangle have one degree.
  std::array<int, 3> degree{};
  Basis basis = Basis::equispaced;
  Space space = Space::complete;

  friend auto operator<=>(const ElementType&, const ElementType&) = default;
};

/// The highest degree that can be checked, for 2D and for 3D elements.
inline constexpr int max_degree_2d = 24;
inline constexpr int max_degree_3d = 12;

[[nodiscard]] int dimension(Shape shape);
[[nodiscard]] std::string_view name(Shape shape);

/// The type with one degree on every axis.
[[nodiscard]] ElementType element_type(Shape shape, int degree, Basis basis = Basis::equispaced,
                                       Space space = Space::complete);
/// The highest degree of any axis.
[[nodiscard]] int order(const ElementType& type);

using LatticePoint = std::array<int, 3>;

/// Corners in the usual numbering: around the base, then around the top.
[[nodiscard]] std::span<const LatticePoint> corners(Shape shape);

/// The element's nodes in canonical order: its lattice points (i,j,k), i fastest, k slowest.
/// Corner c is at corners(shape)[c] times the degree, with two exceptions for nodes that fall
/// between lattice points: Space::bubble and the tetrahedron of 14 count in steps of 1 /
/// bubble_lattice, and the interior node (i,j,k) of Space::fuentes, with each index in 1 .. p-1, is
/// listed as (i, j, p + k).
[[nodiscard]] std::vector<LatticePoint> node_lattice(const ElementType& type);
inline constexpr int bubble_lattice = 24;

/// For each canonical node, its position in `listed`: the same lattice points in another order.
/// Throws std::invalid_argument if they are not the same points.
[[nodiscard]] std::vector<int> canonical_order(const ElementType& type,
                                               std::span<const LatticePoint> listed);

/// For each corner, the canonical node at its lattice point.
[[nodiscard]] std::vector<int> corner_nodes(const ElementType& type);

}  // namespace meshcheck
