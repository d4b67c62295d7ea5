// The order of a cell's points. Every type lists corners, edges, faces and interior as the
// Lagrange cell of its shape does, and the incomplete ones stop early.
#include <algorithm>
#include <initializer_list>
#include <utility>

#include "formats/vtk/cell_types.hpp"

namespace meshcheck::vtk {
namespace {

using Lattice = std::vector<LatticePoint>;

/// from + steps * direction
LatticePoint moved(LatticePoint from, const LatticePoint& direction, int steps = 1) {
  for (std::size_t axis = 0; axis < 3; ++axis) from[axis] += steps * direction[axis];
  return from;
}

/// The lattice steps along an edge.
struct Steps {
  LatticePoint direction;
  int count = 0;

  Steps(const LatticePoint& from, const LatticePoint& to) : direction(moved(to, from, -1)) {
    for (const int change : direction) count = std::max(count, std::abs(change));
    for (int& change : direction) change /= std::max(count, 1);
  }
};

/// Lists the points inside parts of a cell, which are named by their corners.
class Lister {
 public:
  Lister(Lattice corners, Lattice& listed) : corners_(std::move(corners)), listed_(listed) {
    listed_.insert(listed_.end(), corners_.begin(), corners_.end());
  }

  void edges(std::initializer_list<std::array<int, 2>> ends) {
    for (const auto& [from, to] : ends) {
      const Steps along = steps(from, to);
      for (int i = 1; i < along.count; ++i) {
        listed_.push_back(moved(corners_[from], along.direction, i));
      }
    }
  }

  /// Parallelograms, row by row: the origin, then the far ends of the fast and the slow axis.
  void quadrilaterals(std::initializer_list<std::array<int, 3>> faces) {
    for (const auto& [origin, fast, slow] : faces) {
      rows(corners_[origin], steps(origin, fast), steps(origin, slow), false);
    }
  }

  /// Layer k of a hexahedron or, with `triangular`, of a wedge.
  void layer(int k, int slow_corner, bool triangular) {
    rows({0, 0, k}, steps(0, 1), steps(0, slow_corner), triangular);
  }

  /// The inside of a triangle or tetrahedron is a smaller one, listed likewise.
  void simplex(std::initializer_list<int> of) {
    Lattice inner;
    for (const int corner : of) {
      inner.push_back(corners_[corner]);
      for (const int other : of) inner.back() = moved(inner.back(), steps(corner, other).direction);
    }
    const int degree = steps(0, 1).count - static_cast<int>(of.size());
    if (degree == 0) listed_.push_back(inner.front());
    if (degree <= 0) return;
    Lister lister(std::move(inner), listed_);
    of.size() == 3 ? lister.triangle() : lister.tetrahedron();
  }

  void triangle() {
    edges({{0, 1}, {1, 2}, {2, 0}});
    simplex({0, 1, 2});
  }

  void tetrahedron() {
    edges({{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}});
    simplex({0, 1, 3});
    simplex({2, 3, 1});
    simplex({0, 3, 2});
    simplex({0, 2, 1});
    simplex({0, 1, 2, 3});
  }

  void hexahedron(int layers, bool old_order) {
    edges({{0, 1}, {1, 2}, {3, 2}, {0, 3}, {4, 5}, {5, 6}, {7, 6}, {4, 7}, {0, 4}, {1, 5}});
    old_order ? edges({{3, 7}, {2, 6}}) : edges({{2, 6}, {3, 7}});
    quadrilaterals({{0, 3, 4}, {1, 2, 5}, {0, 1, 4}, {3, 2, 7}, {0, 1, 3}, {4, 5, 7}});
    for (int k = 1; k < layers; ++k) layer(k, 3, false);
  }

  void wedge(int layers) {
    edges({{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}});
    layer(0, 2, true);
    layer(layers, 2, true);
    quadrilaterals({{0, 1, 3}, {1, 2, 4}, {2, 0, 5}});
    for (int k = 1; k < layers; ++k) layer(k, 2, true);
  }

  void pyramid() {
    edges({{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 4}, {2, 4}, {3, 4}});
    quadrilaterals({{0, 1, 3}});
  }

 private:
  [[nodiscard]] Steps steps(int from, int to) const { return {corners_[from], corners_[to]}; }

  void rows(const LatticePoint& origin, const Steps& fast, const Steps& slow, bool triangular) {
    for (int j = 1; j < slow.count; ++j) {
      for (int i = 1; i < fast.count - (triangular ? j : 0); ++i) {
        listed_.push_back(moved(moved(origin, fast.direction, i), slow.direction, j));
      }
    }
  }

  Lattice corners_;
  Lattice& listed_;
};

Lattice lagrange_points(const ElementType& type, bool old_hexahedra) {
  Lattice scaled;
  for (const auto& [i, j, k] : corners(type.shape)) {
    scaled.push_back({i * type.degree[0], j * type.degree[1], k * type.degree[2]});
  }
  Lattice listed;
  Lister lister(std::move(scaled), listed);
  switch (type.shape) {
    case Shape::point: break;
    case Shape::segment: lister.edges({{0, 1}}); break;
    case Shape::triangle: lister.triangle(); break;
    case Shape::quadrilateral:
      lister.edges({{0, 1}, {1, 2}, {3, 2}, {0, 3}});
      lister.layer(0, 3, false);
      break;
    case Shape::tetrahedron: lister.tetrahedron(); break;
    case Shape::hexahedron: lister.hexahedron(type.degree[2], old_hexahedra); break;
    case Shape::prism: lister.wedge(type.degree[2]); break;
    case Shape::pyramid: lister.pyramid(); break;
  }
  return listed;
}

/// Adds the centres of triangles and of the cell to a quadratic cell's points.
void add_bubbles(Shape shape, Lattice& listed) {
  static_assert(bubble_lattice == 24);
  for (LatticePoint& point : listed) point = moved({}, point, bubble_lattice / 2);
  if (shape == Shape::triangle) {
    listed.push_back({8, 8, 0});
  } else if (shape == Shape::tetrahedron) {
    listed.insert(listed.end(), {{8, 8, 0}, {8, 0, 8}, {8, 8, 8}, {0, 8, 8}, {6, 6, 6}});
  } else if (shape == Shape::prism) {
    listed.insert(listed.end() - 3, {{8, 8, 0}, {8, 8, 24}});
    listed.push_back({8, 8, 12});
  } else {
    listed.insert(listed.end(), {{8, 0, 8}, {16, 8, 8}, {8, 16, 8}, {0, 8, 8}, {9, 9, 6}});
  }
}

}  // namespace

std::vector<int> point_order(CellCode code, const ElementType& type, Conventions conventions) {
  Lattice listed = node_lattice(type);
  if (code != CellCode::pixel && code != CellCode::voxel) {
    const bool has_old_order =
        code == CellCode::lagrange_hexahedron || code == CellCode::bezier_hexahedron;
    const std::size_t count = listed.size();
    listed = lagrange_points(type, has_old_order && conventions.old_hexahedra);
    if (type.space == Space::bubble) add_bubbles(type.shape, listed);
    listed.resize(count);
  }
  if (conventions.mirrored_wedges && is_two_handed(code)) {
    for (LatticePoint& point : listed) std::swap(point[0], point[1]);
  }
  return canonical_order(type, listed);
}

}  // namespace meshcheck::vtk
