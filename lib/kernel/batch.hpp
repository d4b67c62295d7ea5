// What the kernel needs to work on a batch of elements, one in each vector lane.
#pragma once

#include <array>
#include <vector>

#include "lib/kernel/normal.hpp"
#include "lib/kernel/tensor.hpp"
#include "meshcheck/interval.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// The array sizes of one element type.
struct BatchLayout {
  int dimension = 0;
  bool surface = false;              ///< a 2D element that is seen along its own normal
  Extents net{};                     ///< nodes per axis of a tensor-product element, else zeros
  std::array<Extents, 3> columns{};  ///< Bernstein coefficients of x_u, x_v and x_w

  [[nodiscard]] constexpr int components() const { return surface ? 3 : dimension; }
  /// From one node to the next along an axis.
  [[nodiscard]] constexpr int net_step(int axis) const {
    return axis == 0 ? 1 : axis == 1 ? net[0] : net[0] * net[1];
  }
  /// The coefficients of the first `count` columns, for one component.
  [[nodiscard]] constexpr int column_offset(int count) const {
    int sum = 0;
    for (int a = 0; a < count; ++a) sum += volume(columns[a]);
    return sum;
  }
  /// The extents of the product of the first `count` columns.
  [[nodiscard]] constexpr Extents product(int count) const {
    Extents n{1, 1, 1};
    for (int a = 0; a < count; ++a) {
      for (int axis = 0; axis < 3; ++axis) n[axis] += columns[a][axis] - 1;
    }
    return n;
  }
  [[nodiscard]] constexpr Extents determinant() const { return product(dimension); }

  /// Whether det J is formed on planes w = constant, and interpolated.
  [[nodiscard]] constexpr bool by_planes() const { return dimension == 3 && determinant()[2] >= 9; }
  /// Of one such plane.
  [[nodiscard]] constexpr BatchLayout plane() const {
    BatchLayout flat = *this;
    for (Extents& n : flat.columns) n[2] = 1;
    return flat;
  }
  /// The numbers that are kept on the way from the columns to det J.
  [[nodiscard]] constexpr int product_size() const {
    if (!by_planes()) return 3 * volume(product(2));
    return 3 * (determinant()[2] * plane().column_offset(3) + volume(plane().product(2)));
  }

  friend constexpr bool operator==(const BatchLayout&, const BatchLayout&) = default;
};

/// The longest axis of det J that a batch may have.
inline constexpr int max_batch_extent = 24;

/// How to compare an element with the affine one on its first corner and that corner's edges.
struct StraightPlan {
  struct Node {
    int node;
    Point place;  ///< in the reference cell
  };

  std::array<int, 3> corners{};  ///< the nodes at u = 1, v = 1 and w = 1; node 0 is at the origin
  std::vector<Node> others;
  double gain = 0;      ///< bounds the change in J per unit by which nodes move
  double rounding = 0;  ///< bounds all other error in J, per unit of the element's extent

  [[nodiscard]] bool applies() const { return gain > 0; }
};

/// A matrix that is the same with its rows and its columns both reversed. Applied to the sums and
/// the differences of opposite entries, it takes half of the work.
struct MirroredMatrix {
  int rows = 0;
  int columns = 0;
  /// [column][row][2], up to the middle of each: the factors of that sum and that difference.
  std::vector<double> parts;
};

/// The constants of one element type.
struct BatchPlan {
  struct Term {
    int node;
    double factor;
  };

  BatchLayout layout;
  std::size_t pinned = 0;  ///< the layout's index in pinned_layouts, or their number
  int nodes = 0;

  /// Tensor products: nodes to control points, per axis; empty where they are the same. The
  /// columns are then differences of control points, which leaves out a factor of the degree.
  std::array<Matrix<double>, 3> to_control;
  bool converts = false;  ///< whether any is not empty
  bool closed = false;    ///< whether the first and last node of an axis are control points already
  /// Others: each column coefficient is a sum of terms, up to the next end.
  std::vector<Term> terms;
  std::vector<int> ends;
  /// Bounds the error of a column coefficient, per unit of the element's extent in that component.
  std::array<double, 3> column_error{};

  /// In the basis t^i (1-t)^(n-i) a product is a convolution. These binomials lead there for the
  /// columns, and back for det J or one plane of it, with `scale` included.
  std::vector<double> to_scaled;
  std::vector<double> from_scaled;
  std::array<MirroredMatrix, 3> to_planes;  ///< for each column, that basis along w at each plane
  MirroredMatrix from_planes;               ///< to Bernstein coefficients
  double scale = 1;                         ///< the factors that the columns leave out
  double product_error = 0;   ///< of det J as a function, relative to the sum of magnitudes
  std::vector<double> means;  ///< surfaces: each coefficient's share of the mean of det J
  StraightPlan straight;

  /// Doubles of working memory, for max_lanes elements.
  [[nodiscard]] std::size_t scratch_size() const {
    const int rows = nodes + layout.column_offset(layout.dimension);
    return static_cast<std::size_t>(max_lanes) *
           (3 * rows + layout.product_size() + volume(layout.determinant()) + 1);
  }
};

/// Up to Kernel::lanes elements of a block.
struct BatchInput {
  const BatchPlan* plan;
  const Column<Point>& points;
  const Connectivity& nodes;
  std::span<const std::size_t> rows;
  double* scratch;                          ///< aligned to a vector
  std::span<const std::size_t> upcoming{};  ///< the next batch, if its points are to be prefetched
};

/// An interval in each lane. Its ends are NaN if the element is out of range.
struct BatchBrackets {
  std::array<double, max_lanes> lower;
  std::array<double, max_lanes> upper;

  [[nodiscard]] Interval operator[](std::size_t lane) const { return {lower[lane], upper[lane]}; }
};

/// det J in Bernstein form.
struct BatchDeterminants {
  using Lanes = std::array<double, max_lanes>;

  const double* coefficients;  ///< [k][j][i][lane], in the scratch memory
  Extents extents;             ///< of those
  /// det J is within this of their polynomial. Not finite if the element is out of range.
  Lanes radius;
  /// Brackets of its extremes. Their inner ends are from the corners, whose coefficients are
  /// values.
  BatchBrackets min;
  BatchBrackets max;
  Lanes least_corner;  ///< bit a is its coordinate on axis a

  /// What det J was made from: for each component, [column][k][j][i][lane] times to_scaled.
  std::array<const double*, 3> columns;
  std::array<Lanes, 3> extent;            ///< by component; see BatchPlan::column_error
  std::array<Normal, max_lanes> normals;  ///< surfaces only
};

}  // namespace meshcheck
