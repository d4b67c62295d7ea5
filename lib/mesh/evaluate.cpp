#include "lib/mesh/evaluate.hpp"

#include "lib/element/shape_functions.hpp"
#include "lib/element/spline.hpp"

namespace meshcheck {
namespace {

/// The basis of one element at one point. Each thread reuses its own.
struct BasisAtPoint {
  std::vector<double> values;
  std::vector<Point> gradients;
};

/// Turns Bernstein polynomials into the B-splines of the element's span, along one axis.
void to_splines(const Matrix<double>& extraction, std::size_t stride, BasisAtPoint& basis) {
  const BasisAtPoint bernstein = basis;
  const int n = extraction.rows();
  for (std::size_t node = 0; node < basis.values.size(); ++node) {
    const int own = static_cast<int>(node / stride % n);
    basis.values[node] = 0;
    basis.gradients[node] = {};
    for (int i = 0; i < n; ++i) {
      const std::size_t from = node - own * stride + i * stride;
      basis.values[node] += extraction(i, own) * bernstein.values[from];
      for (int axis = 0; axis < 3; ++axis) {
        basis.gradients[node][axis] += extraction(i, own) * bernstein.gradients[from][axis];
      }
    }
  }
}

/// R = w N / W with W = sum of w N, so grad R = (w grad N - R grad W) / W.
void to_rational(const Mesh& mesh, const Connectivity& nodes, std::size_t row,
                 BasisAtPoint& basis) {
  double total = 0;
  Point slope{};
  for (std::size_t node = 0; node < basis.values.size(); ++node) {
    const double weight = mesh.weights[nodes(row, node)];
    total += basis.values[node] *= weight;
    for (int axis = 0; axis < 3; ++axis) slope[axis] += basis.gradients[node][axis] *= weight;
  }
  for (std::size_t node = 0; node < basis.values.size(); ++node) {
    basis.values[node] /= total;
    for (int axis = 0; axis < 3; ++axis) {
      double& gradient = basis.gradients[node][axis];
      gradient = (gradient - basis.values[node] * slope[axis]) / total;
    }
  }
}

const BasisAtPoint& basis_at(const Mesh& mesh, ElementPlace element, const Point& reference,
                             Gradients gradients) {
  const Block& block = mesh.blocks[element.block];
  const bool spline = block.type.basis == Basis::bspline;
  ElementType type = block.type;
  if (spline) type.basis = Basis::bernstein;

  thread_local BasisAtPoint basis;
  const ShapeFunctions& functions = ShapeFunctions::of(type);
  const bool slopes = gradients == Gradients::yes || spline || is_rational(mesh, block);
  basis.values.resize(functions.size());
  basis.gradients.resize(slopes ? functions.size() : 0);
  functions.evaluate(reference, basis.values, basis.gradients);

  std::size_t stride = 1;
  for (int axis = 0; spline && axis < dimension(type.shape); ++axis) {
    to_splines(bezier_extraction<double>(span_knots(block, element.row, axis)), stride, basis);
    stride *= type.degree[axis] + 1;
  }
  if (is_rational(mesh, block)) to_rational(mesh, block.nodes, element.row, basis);
  return basis;
}

/// The sum of share(node) times each node's offset from the first, which keeps far meshes accurate.
template <class Share>
Point combine_offsets(const Mesh& mesh, ElementPlace element, const Share& share) {
  const Connectivity& nodes = mesh.blocks[element.block].nodes;
  const Point origin = mesh.nodes[nodes(element.row, 0)];
  Point sum{};
  for (std::size_t node = 1; node < nodes.nodes_per_element(); ++node) {
    const Point at = mesh.nodes[nodes(element.row, node)];
    for (int c = 0; c < 3; ++c) sum[c] += share(node) * (at[c] - origin[c]);
  }
  return sum;
}

}  // namespace

bool is_rational(const Mesh& mesh, const Block& block) {
  return !mesh.weights.empty() &&
         (block.type.basis == Basis::bernstein || block.type.basis == Basis::bspline);
}

std::vector<double> span_knots(const Block& block, std::size_t row, int axis) {
  const auto [p, q, r] = block.type.degree;
  std::size_t first = row * 2 * (p + q + r);
  for (int before = 0; before < axis; ++before) first += 2 * block.type.degree[before];
  std::vector<double> knots(2 * block.type.degree[axis]);
  for (std::size_t i = 0; i < knots.size(); ++i) knots[i] = block.knots[first + i];
  return knots;
}

Point position(const Mesh& mesh, ElementPlace element, const Point& reference) {
  const BasisAtPoint& basis = basis_at(mesh, element, reference, Gradients::no);
  const Point origin = mesh.nodes[mesh.blocks[element.block].nodes(element.row, 0)];
  const Point offset =
      combine_offsets(mesh, element, [&](std::size_t n) { return basis.values[n]; });
  return {origin[0] + offset[0], origin[1] + offset[1], origin[2] + offset[2]};
}

std::array<Point, 3> jacobian(const Mesh& mesh, ElementPlace element, const Point& reference) {
  const BasisAtPoint& basis = basis_at(mesh, element, reference, Gradients::yes);
  std::array<Point, 3> columns{};
  for (int axis = 0; axis < 3; ++axis) {
    columns[axis] =
        combine_offsets(mesh, element, [&](std::size_t n) { return basis.gradients[n][axis]; });
  }
  return columns;
}

}  // namespace meshcheck
