// The paper's bound: piecewise multilinear functions below and above a polynomial.
#pragma once

#include <vector>

#include "lib/bounding/polynomial.hpp"

namespace meshcheck {

/// What bounding one axis of n values at m control nodes needs. With Q the boxes as midpoints
/// Qm and radii Qr, and r = v - (the linear fit of v), the polynomial with values v lies within
/// Qr |r| of fit + Qm r at the control nodes, and within the interpolant of that between them.
struct BoxAxis {
  /// An axis of degree 0 or 1 is its own enclosure, and has m = n.
  [[nodiscard]] static const BoxAxis& of(int n, int m);
  BoxAxis(int n, int m);

  std::vector<Ball> nodes;  ///< the control nodes, on [0,1]
  AxisMap residual;         ///< v to r
  AxisMap middle;           ///< v to fit + Qm r
  AxisMap spread;           ///< Qr
  AxisMap carry;            ///< |Qm| + Qr, which bounds what an uncertainty in v becomes
  AxisMap at_nodes;         ///< v to the polynomial's values at the control nodes
};

/// The polynomial with these values, taken as exact, lies between the multilinear interpolants of
/// middle - spread - rounding and middle + spread + rounding.
struct Enclosure {
  Tensor<double> middle;
  Tensor<double> spread;
  double rounding = 0;

  /// `size` is at least the magnitude of every value.
  void enclose(const Kernel& kernel, const Tensor<double>& values, double size,
               const std::array<const BoxAxis*, 3>& axes);

 private:
  std::array<Tensor<double>, 2> scratch_;
};

}  // namespace meshcheck
