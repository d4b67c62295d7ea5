// The linear map from an element's nodes to the Bezier control points of one of its faces.
#pragma once

#include <array>
#include <vector>

#include "lib/basis/matrix.hpp"
#include "meshcheck/element.hpp"

namespace meshcheck::fit {

/// Stands for a 2D element itself where one of its sides is expected.
inline constexpr int whole_element = -1;

/// A face of the cube that collapse() maps onto the element.
struct CubeFace {
  LatticePoint origin{};
  std::array<int, 2> axes{};  ///< along u and v; the second is -1 for an edge
};

struct FaceForm {
  CubeFace cube;
  bool pointed = false;
  std::array<int, 4> corners{};  ///< the element's corner at each of Patch's
  std::vector<int> nodes;        ///< the canonical nodes that the face depends on
  Matrix<Ball> matrix;           ///< [control point][position in `nodes`]; empty for a spline
  /// The same in doubles, less its zeros and its first column: a control point's offset from node 0
  /// is the sum of its terms' weights times the offsets of their nodes.
  struct Term {
    std::size_t node;  ///< a position in `nodes`
    double weight;
  };
  std::vector<std::vector<Term>> terms;
  /// Such a sum over some x, in doubles, errs by at most this times max |x|.
  double rounding = 0;
  /// The canonical nodes along each of Patch's rims, or along a curve as rim 0.
  std::array<std::vector<int>, 4> rims;
  bool nodal_rims = false;  ///< whether each rim is the polynomial that those nodes alone give

  [[nodiscard]] bool is_curve() const { return cube.axes[1] < 0; }
};

/// The fewest control points per axis that hold every face of the type.
[[nodiscard]] int control_points(const ElementType& type);

/// [side + 1][choice], with n control points per axis. There are three choices for most triangles,
/// each pointed at another corner. Made on first use.
[[nodiscard]] const std::vector<std::vector<FaceForm>>& face_forms(const ElementType& type, int n);

/// [control point][coefficient] for a tensor product, given each axis's map to Bernstein form.
[[nodiscard]] Matrix<Ball> face_matrix(const CubeFace& face, int n,
                                       const std::array<Matrix<Ball>, 3>& to_bernstein);

}  // namespace meshcheck::fit
