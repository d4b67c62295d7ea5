// The engine's bounds without its search, so that the methods can be compared step for step.
#pragma once

#include <optional>
#include <vector>

#include "lib/bounding/bounder.hpp"
#include "lib/bounding/enclosure.hpp"

namespace meshcheck::paper {

/// det J of each element. Throws std::invalid_argument for a rational one.
[[nodiscard]] std::vector<Polynomial> determinants(const Mesh& mesh);

/// The minimum and maximum, to 1e-9 of the greater magnitude.
[[nodiscard]] Interval true_range(const Polynomial& polynomial);

[[nodiscard]] double least_entry(const Tensor<double>& tensor);

/// For M = N + extra.
[[nodiscard]] std::array<const BoxAxis*, 3> box_axes(const Polynomial& polynomial, int extra);

/// The lower bound at each control node. The next call overwrites it.
[[nodiscard]] const Tensor<double>& lower_values(const Polynomial& polynomial,
                                                 const std::array<const BoxAxis*, 3>& axes);

/// By boxes with M = N + extra, or without `extra` by Bernstein coefficients.
[[nodiscard]] double lower_bound(const Polynomial& polynomial, std::optional<int> extra);

/// From a triangle's polynomial in collapsed coordinates to one row of values at its equispaced
/// nodes.
[[nodiscard]] Polynomial on_triangle_lattice(const Polynomial& collapsed);

/// The paper's bound from boxes on the triangle, on the same vector kernel as the engine's.
class TriangleBound {
 public:
  /// For n nodes and m control nodes along an edge.
  TriangleBound(int n, int m);

  /// A lower bound, but for rounding.
  double operator()(const Polynomial& on_lattice);

 private:
  // As in BoxAxis.
  AxisMap residual_;
  AxisMap middle_;
  AxisMap spread_;
  std::array<Tensor<double>, 3> scratch_;
};

}  // namespace meshcheck::paper
