// What optimize() minimises: the shape metric, and a barrier on small ratios.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lib/optimize/optimize.hpp"
#include "lib/optimize/patch.hpp"

namespace meshcheck::opt {

/// With T = J W^-1 for the target W, the energy is the integral over each reference cell of
///
///     |T|^2 / (d det(T)^(2/d)) - 1,
///
/// which is TMOP's metric 2 in 2D and 303 in 3D. The rule has order + 2 points along each axis.
class Energy {
 public:
  /// Adds strength * (reach / r - 1)^2 for each sample where r = det J / max det J < reach.
  struct Barrier {
    Samples samples;
    double reach = 0;  ///< 0: there is none
    double strength = 0;
  };

  struct Value {
    double shape = 0;  ///< infinite if det J <= 0 at a quadrature point
    double barrier = 0;
    std::vector<Point> slopes{};     ///< [slot]: the derivatives of their sum
    std::vector<Point> stiffness{};  ///< [slot]: about the diagonal of its Hessian; positive

    [[nodiscard]] double total() const { return shape + barrier; }
  };

  /// The patch must outlive it.
  Energy(const Patch& patch, Target target);

  [[nodiscard]] Barrier& barrier(std::size_t element) { return barriers_[element]; }
  [[nodiscard]] Value evaluate(std::span<const Point> motion) const;

 private:
  const Patch& patch_;
  std::vector<std::vector<Columns>> inverse_targets_;  // [element][point]; empty for the ideal
  std::vector<Barrier> barriers_;
};

}  // namespace meshcheck::opt
