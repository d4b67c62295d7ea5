// The functions that boxes enclose: a polynomial basis on [-1,1].
#pragma once

#include <span>
#include <vector>

#include "lib/basis/matrix.hpp"
#include "meshcheck/element.hpp"

namespace meshcheck {

/// n functions of degree n - 1, each a constant times linear factors. Function n - 1 - i is the
/// mirror image of function i.
class BasisFunctions {
 public:
  /// Basis::lobatto stands for two bases at once: that on the true Gauss-Lobatto points, and that
  /// on lobatto_doubles(n). Basis::bspline is not allowed.
  BasisFunctions(Basis basis, int n);

  [[nodiscard]] int size() const { return static_cast<int>(scales_.size()); }

  /// [function][point], approximately.
  [[nodiscard]] Matrix<double> values(std::span<const double> at) const;

  /// [function][coefficient]: encloses the Bernstein coefficients on [a,b].
  [[nodiscard]] Matrix<Ball> bernstein(double a, double b) const;

  /// How many interpolation points lie in [a,b]. Bernstein coefficients exceed the values on an
  /// interval by a factor that is exponential in this number.
  [[nodiscard]] int points_within(double a, double b) const;

 private:
  /// Function i is scales_[i] times the product of x - points_[k] over k != i. The Bernstein
  /// basis has no points: its function i is scales_[i] (1 + x)^i (1 - x)^(n-1-i).
  std::vector<Ball> points_;
  std::vector<Ball> scales_;
  std::vector<Ball> inverse_binomials_;
};

}  // namespace meshcheck
