// The weights of a field's nodes in an element's mean.
#pragma once

#include <span>
#include <vector>

#include "lib/element/shape_functions.hpp"
#include "lib/validity/jacobian.hpp"

namespace meshcheck {

/// Integrates a field's basis functions times det J on the elements of one block. The rule is exact
/// but for rational elements.
class MeanRule {
 public:
  MeanRule(const Mesh& mesh, std::size_t block, const ElementType& field);

  /// The integrals, in any unit; zeros if det J is not finite. `weights` make the basis rational.
  [[nodiscard]] std::vector<double> shares(std::size_t row, std::span<const double> weights) const;

 private:
  /// Replaces a polynomial's values on its grid by those at the rule's points.
  void resample(Tensor<double>& values) const;

  const Kernel& kernel_;
  const Mesh& mesh_;
  std::size_t block_;
  const JacobianFormer& former_;
  int points_;  // along each axis
  Quadrature rule_;
  ShapeTable table_;
};

}  // namespace meshcheck
