// The linear maps that take one element's nodal values to those of another type.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

struct TransferTerm {
  int node;
  double factor;
};

/// For each node of `to`, the nodes of `from` that make up its value. The factors sum to 1, and a
/// node that both types have is one term. Neither type is a spline.
[[nodiscard]] std::vector<std::vector<TransferTerm>> transfer(const ElementType& to,
                                                              const ElementType& from);

/// One element of a spline block.
class KnotSpan {
 public:
  /// `knots` is as in Block::knots, for this element alone.
  KnotSpan(const ElementType& type, const Column<double>& knots);

  /// Turns the values [node][component] at its control points into Bernstein coefficients.
  void to_bernstein(std::span<double> values, std::size_t components) const;
  /// The control points that decide the value at a corner. Spans that meet there have the same.
  [[nodiscard]] std::vector<int> corner_support(const LatticePoint& corner) const;

 private:
  std::array<int, 3> degree_;
  std::array<std::vector<double>, 3> knots_;
};

}  // namespace meshcheck
