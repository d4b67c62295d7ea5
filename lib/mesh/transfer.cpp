#include "lib/mesh/transfer.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "lib/element/shape_functions.hpp"
#include "lib/element/spaces.hpp"
#include "lib/element/spline.hpp"

namespace meshcheck {
namespace {

using TransferRows = std::vector<std::vector<TransferTerm>>;

/// Factors below this are the rounding errors of an exact zero.
constexpr double negligible_factor = 1e-13;

/// Interpolates at the nodes of `to`, or, for control points, at well-spread ones.
TransferRows interpolation(const ElementType& to, const ElementType& from) {
  using Dense = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  ElementType nodal = to;
  if (to.basis == Basis::bernstein) nodal.basis = Basis::lobatto;
  const std::vector<Point> points = reference_nodes(nodal);
  const auto values_of = [&](const ElementType& type) -> Dense {
    const ShapeTable table = tabulate(type, points);
    return Eigen::Map<const Dense>(table.values.data(), std::ssize(points),
                                   static_cast<Eigen::Index>(table.nodes));
  };
  Dense factors = values_of(from);
  if (to.basis == Basis::bernstein) factors = values_of(to).partialPivLu().solve(factors).eval();

  TransferRows rows(points.size());
  for (int row = 0; row < factors.rows(); ++row) {
    for (int node = 0; node < factors.cols(); ++node) {
      const double factor = factors(row, node);
      if (std::abs(factor) > negligible_factor) rows[row].push_back({node, factor});
    }
  }
  return rows;
}

/// The map on a tensor product, given those on its factors. `inner` reads `stride` nodes.
TransferRows kronecker(const TransferRows& outer, const TransferRows& inner, int stride) {
  TransferRows rows;
  for (const auto& slow : outer) {
    for (const auto& fast : inner) {
      auto& row = rows.emplace_back();
      for (const TransferTerm& a : slow) {
        for (const TransferTerm& b : fast) {
          row.push_back({a.node * stride + b.node, a.factor * b.factor});
        }
      }
    }
  }
  return rows;
}

}  // namespace

TransferRows transfer(const ElementType& to, const ElementType& from) {
  if (to == from || to.shape == Shape::point) {
    TransferRows rows(node_lattice(to).size());
    for (int node = 0; node < std::ssize(rows); ++node) rows[node] = {{node, 1}};
    return rows;
  }
  if (to.shape == Shape::segment || !is_tensor(to) || !is_tensor(from)) {
    return interpolation(to, from);
  }
  TransferRows rows{{{0, 1}}};
  for (int axis = 0, stride = 1; axis < dimension(to.shape); ++axis) {
    const auto along = [&](const ElementType& type) {
      return element_type(Shape::segment, type.degree[axis], type.basis);
    };
    rows = kronecker(transfer(along(to), along(from)), rows, stride);
    stride *= from.degree[axis] + 1;
  }
  return rows;
}

KnotSpan::KnotSpan(const ElementType& type, const Column<double>& knots) : degree_(type.degree) {
  for (std::size_t axis = 0, next = 0; axis < 3; ++axis) {
    for (int i = 0; i < 2 * degree_[axis]; ++i) knots_[axis].push_back(knots[next++]);
  }
}

void KnotSpan::to_bernstein(std::span<double> values, std::size_t components) const {
  std::vector<double> line;
  for (std::size_t axis = 0, stride = components; axis < 3; ++axis, stride *= line.size()) {
    line.resize(degree_[axis] + 1);
    if (line.size() == 1) continue;
    const Matrix<double> extraction = bezier_extraction<double>(knots_[axis]);
    for (std::size_t slab = 0; slab < values.size(); slab += stride * line.size()) {
      for (std::size_t first = slab; first < slab + stride; ++first) {
        for (std::size_t i = 0; i < line.size(); ++i) line[i] = values[first + i * stride];
        for (int i = 0; i < extraction.rows(); ++i) {
          values[first + i * stride] =
              std::inner_product(line.begin(), line.end(), extraction.row(i).begin(), 0.0);
        }
      }
    }
  }
}

std::vector<int> KnotSpan::corner_support(const LatticePoint& corner) const {
  // At a knot of multiplicity m, the m control points furthest from it have no say.
  LatticePoint low{};
  LatticePoint high = degree_;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const int p = degree_[axis];
    if (p == 0) continue;
    const double knot = knots_[axis][p - 1 + corner[axis]];
    const auto multiplicity = static_cast<int>(std::ranges::count(knots_[axis], knot));
    if (corner[axis] == 0) high[axis] -= multiplicity;
    if (corner[axis] == 1) low[axis] += multiplicity;
  }
  std::vector<int> nodes;
  for (int k = low[2]; k <= high[2]; ++k) {
    for (int j = low[1]; j <= high[1]; ++j) {
      for (int i = low[0]; i <= high[0]; ++i) {
        nodes.push_back(i + (degree_[0] + 1) * (j + (degree_[1] + 1) * k));
      }
    }
  }
  return nodes;
}

}  // namespace meshcheck
