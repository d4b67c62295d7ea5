#include "lib/jacobian/batch_plan.hpp"

#include <optional>

#include "lib/basis/univariate.hpp"
#include "lib/bounding/polynomial.hpp"
#include "lib/element/bernstein_form.hpp"
#include "lib/element/shape_functions.hpp"
#include "lib/element/sides.hpp"
#include "lib/element/spaces.hpp"
#include "lib/jacobian/mean.hpp"
#include "lib/kernel/pinned.hpp"
#include "lib/support/memo.hpp"

namespace meshcheck {
namespace {

/// Coordinates less those of the first node, per unit of the greatest: rounded once.
constexpr Accuracy translated{1, inflate(unit_roundoff)};

/// The screen multiplies a column, or the nodes, by a row of three numbers: three more roundings.
double column_error(const Accuracy& column) {
  return inflate(column.error + 4 * unit_roundoff * column.size);
}

void plan_tensor_columns(const ElementType& type, BatchPlan& plan) {
  Accuracy net = translated;
  plan.closed = has_nodes_on_sides(type.basis);
  for (int a = 0; a < plan.layout.dimension; ++a) {
    const int n = type.degree[a] + 1;
    plan.scale *= n - 1;
    if (type.basis == Basis::bernstein || (n == 2 && basis_points(type.basis, n)[0].is_zero()))
      continue;
    const AxisMap map(lagrange_to_bernstein(basis_points(type.basis, n)));
    plan.to_control[a] = map.entries;
    plan.converts = true;
    net = net.through(map);
  }
  plan.column_error.fill(column_error(net.through(2, 2 * unit_roundoff)));
}

void plan_general_columns(const ElementType& type, BatchPlan& plan) {
  for (int a = 0; a < plan.layout.dimension; ++a) {
    const Matrix<Ball>& matrix = bernstein_form(type, a).matrix;
    double worst = 0;
    for (int row = 0; row < matrix.rows(); ++row) {
      // Many entries are zero but for the ball's radius. Leaving one out errs by its magnitude.
      const std::size_t start = plan.terms.size();
      double error = 0;
      double size = 0;
      for (int node = 0; node < plan.nodes; ++node) {
        const Ball& entry = matrix(row, node);
        const bool negligible = std::abs(entry.value()) < 0x1p-60;
        if (!negligible) plan.terms.push_back({node, entry.value()});
        error += negligible ? entry.magnitude() : entry.error();
        size += entry.magnitude();
      }
      plan.ends.push_back(static_cast<int>(plan.terms.size()));
      worst = std::max(
          worst, error + static_cast<double>(plan.terms.size() - start) * unit_roundoff * size);
    }
    plan.column_error[a] = column_error(translated.through(norm(matrix), inflate(worst)));
  }
}

// With P the nodes' places and E the edges as computed, the nodes are x = P E + d. If G takes nodes
// to the coefficients of column a, then
//   G x = E_a + (G P - I_a) E + G d.
// G P - I_a is zero but for the rounding of P. It is enclosed here, so any P would be sound.
StraightPlan plan_straight(const ElementType& type) {
  const int dim = dimension(type.shape);
  const std::vector<Point> places = reference_nodes(type);
  StraightPlan plan;
  Matrix<Ball> affine(static_cast<int>(places.size()), dim);
  for (int node = 1; node < affine.rows(); ++node) {
    const Point& place = places[node];
    const auto axis = std::ranges::max_element(place) - place.begin();
    const bool corner = place[axis] > 1 - 0x1p-40 && place[0] + place[1] + place[2] < 1 + 0x1p-40;
    if (corner && plan.corners[axis] == 0) {
      plan.corners[axis] = node;
    } else {
      plan.others.push_back({node, place});
    }
  }
  for (int a = 0; a < dim; ++a) {
    affine(plan.corners[a], a) = 1.0;
    for (const auto& [node, place] : plan.others) affine(node, a) = place[a];
  }
  double defect = 0;
  for (int a = 0; a < dim; ++a) {
    const Matrix<Ball>& matrix = bernstein_form(type, a).matrix;
    Matrix<Ball> rest = matrix * affine;
    for (int row = 0; row < rest.rows(); ++row) rest(row, a) += -1.0;
    defect = std::max(defect, norm(rest));
    plan.gain = std::max(plan.gain, norm(matrix));
  }
  // Such as a basis with no nodes on the corners.
  if (!(defect < 0x1p-30) || std::ranges::count(plan.corners, 0) > 3 - dim) return {};
  // d is a sum of four products, of an offset that is rounded itself. The last 3 u pay for det E,
  // whose terms are rounded five times, and for adding its radius: they make that radius
  // 3 dim u times the sum of the terms' magnitudes.
  const double of_distance = unit_roundoff * (1 + 4 * (1 + norm(affine)));
  plan.rounding = inflate(defect + plan.gain * of_distance + 3 * unit_roundoff);
  return plan;
}

/// C(n0-1, i) C(n1-1, j) C(n2-1, k) for each coefficient.
std::vector<Ball> binomials(const Extents& n) {
  std::vector<Ball> products(volume(n));
  for (int at = 0; at < volume(n); ++at) {
    products[at] = binomial(n[0] - 1, at % n[0]) * binomial(n[1] - 1, at / n[0] % n[1]) *
                   binomial(n[2] - 1, at / (n[0] * n[1]));
  }
  return products;
}

// A term meets a rounded binomial and a product for each column and for the way back. In each
// convolution it meets its own product, and at most one sum per term of the result.
int roundings_of_product(const BatchLayout& layout) {
  const int sums =
      2 * volume(layout.columns[1]) + (layout.dimension == 3 ? 3 * volume(layout.columns[2]) : 0);
  return 2 * (layout.dimension + 1) + sums + 2;
}

MirroredMatrix mirrored(const Matrix<Ball>& matrix) {
  MirroredMatrix result{matrix.rows(), matrix.columns(), {}};
  for (int k = 0, opposite = matrix.columns() - 1; k <= opposite; ++k, --opposite) {
    const double share = k == opposite ? 0.25 : 0.5;
    for (int row = 0; 2 * row < matrix.rows(); ++row) {
      result.parts.push_back(((matrix(row, k) + matrix(row, opposite)) * share).value());
      result.parts.push_back(((matrix(row, k) - matrix(row, opposite)) * share).value());
    }
  }
  return result;
}

// With h pairs of columns, a term is rounded in its two factors, at most h times in its sum, and
// once at the end. One more covers the balls' radii. The two factors of a pair add up to the
// greater of its entries, and each meets a number of at most twice the size. So the error is at
// most this many u of the matrix's norm times the size. Opposite coefficients have one binomial,
// which cancels within their pair: the bound is that of the plain Bernstein basis, with norm 1.
int roundings_of(const MirroredMatrix& matrix) { return 2 * ((matrix.columns + 1) / 2 + 4); }

// On a plane, a column's coefficient is a convex combination of others. So the coefficients of
// det J there err by at most r of the permanent of the columns' sizes, and are at most 1 + r of it.
// Interpolation turns the first into a polynomial that is at most the Lebesgue constant times as
// large, and adds its own rounding of the second, and two more for the binomials that come last.
void plan_planes(BatchPlan& plan) {
  const int planes = plan.layout.determinant()[2];
  const std::vector<Ball> heights = grid_points(planes);  // exactly symmetric
  int roundings = roundings_of_product(plan.layout.plane());
  for (int a = 0; a < 3; ++a) {
    const int n = plan.layout.columns[a][2];
    Matrix<Ball> basis = bernstein_values(n, heights);
    for (int at = 0; at < planes; ++at) {
      for (int k = 0; k < n; ++k) basis(at, k) = basis(at, k) / binomial(n - 1, k);
    }
    plan.to_planes[a] = mirrored(basis);
    roundings += roundings_of(plan.to_planes[a]);
  }
  const Matrix<Ball> back = lagrange_to_bernstein(heights);
  plan.from_planes = mirrored(back);
  const double r = inflate(roundings * unit_roundoff);
  const double of_back = (roundings_of(plan.from_planes) + 2) * unit_roundoff * norm(back);
  plan.product_error =
      inflate(r * lebesgue_bound(Form::values, {1, 1, planes}) + (1 + r) * of_back);
}

void plan_products(const ElementType& type, BatchPlan& plan) {
  const BatchLayout& layout = plan.layout;
  for (int a = 0; a < layout.dimension; ++a) {
    for (const Ball& factor : binomials(layout.columns[a]))
      plan.to_scaled.push_back(factor.value());
  }
  const BatchLayout convolved = layout.by_planes() ? layout.plane() : layout;
  for (const Ball& factor : binomials(convolved.determinant()))
    plan.from_scaled.push_back((Ball(plan.scale) / factor).value());
  plan.product_error = inflate(roundings_of_product(layout) * unit_roundoff);
  if (layout.by_planes()) plan_planes(plan);
  if (layout.surface) {
    for (const Ball& share : mean_shares(type.shape, Form::bernstein, layout.determinant())) {
      plan.means.push_back(share.value());
    }
  }
}

std::optional<BatchPlan> make_batch_plan(const ElementType& type, bool surface) {
  if (order(type) > (dimension(type.shape) == 3 ? 6 : 12)) return std::nullopt;
  BatchPlan plan;
  plan.nodes = static_cast<int>(node_lattice(type).size());
  plan.layout = {dimension(type.shape), surface};
  for (int a = 0; a < plan.layout.dimension; ++a) plan.layout.columns[a] = form_extents(type, a);
  if (std::ranges::max(plan.layout.determinant()) > max_batch_extent) return std::nullopt;

  if (is_tensor(type)) {
    plan.layout.net = form_extents(type, no_derivative);
    plan_tensor_columns(type, plan);
  } else {
    plan_general_columns(type, plan);
    // Meshers seldom make the other shapes affine, and the test would cost more than it saves.
    const bool often_affine = type.shape == Shape::triangle || type.shape == Shape::tetrahedron ||
                              type.shape == Shape::prism;
    if (often_affine && !surface) plan.straight = plan_straight(type);
  }
  if (std::ranges::max(plan.column_error) > 1e-8) return std::nullopt;
  plan_products(type, plan);
  plan.pinned = std::ranges::find(pinned_layouts, plan.layout) - pinned_layouts.begin();
  return plan;
}

}  // namespace

const BatchPlan* batch_plan(const ElementType& type, bool surface) {
  static Memo<std::pair<ElementType, bool>, std::optional<BatchPlan>> memo;
  const std::optional<BatchPlan>& plan =
      memo.get({type, surface}, [&] { return make_batch_plan(type, surface); });
  return plan ? &*plan : nullptr;
}

}  // namespace meshcheck
