// From an element's nodal data to values on the engine's grid, by sum factorisation.
#pragma once

#include <span>
#include <vector>

#include "lib/bounding/polynomial.hpp"
#include "lib/element/bernstein_form.hpp"

namespace meshcheck {

/// Evaluates a function on an element, or one of its derivatives, straight from the element's own
/// basis. Splines must have been turned into Bernstein coefficients.
class Sampler {
 public:
  /// Made on first use. `derivative` is as for bernstein_form().
  [[nodiscard]] static const Sampler& of(const ElementType& type, int derivative,
                                         const Extents& grid);
  /// Gives the function's Bernstein coefficients instead of values.
  [[nodiscard]] static const Sampler& to_bernstein(const ElementType& type);

  /// At least max |result| / max |nodal value|.
  [[nodiscard]] double norm() const;

  /// Returns a bound on the error of each value. T is double, which runs on the kernel, or
  /// DoubleDouble, which runs on plain loops and so is also the kernel's reference.
  template <class T>
  double operator()(const Kernel& kernel, std::span<const T> nodes, Accuracy accuracy,
                    Tensor<T>& values) const;

 private:
  /// `table(axis, n)` is the matrix for an axis of n entries of the source; an empty one skips it.
  template <class Table>
  Sampler(const ElementType& type, int derivative, const Table& table);

  Extents source_{};
  const Matrix<Ball>* to_source_ = nullptr;  // null where the nodes are a tensor already
  std::array<AxisMap, 3> axes_;

  /// For to_source_ and each axis: its norm, and its product_error in double and in DoubleDouble.
  struct Step {
    double norm = 1;
    std::array<double, 2> error{};
  };
  std::array<Step, 4> steps_;
};

}  // namespace meshcheck
