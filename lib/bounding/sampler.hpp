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
  Sampler(const ElementType& type, int derivative, const Extents& grid);

  /// Returns a bound on the error of each value. T is double, which runs on the kernel, or
  /// DoubleDouble, which runs on plain loops and so is also the kernel's reference.
  template <class T>
  double operator()(const Kernel& kernel, std::span<const T> nodes, Accuracy accuracy,
                    Tensor<T>& values) const;

 private:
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

/// Kernel::contract in plain loops.
template <class T>
void contract_plainly(const Matrix<Ball>& matrix, int axis, const Tensor<T>& in, Tensor<T>& out) {
  Extents n = in.extents();
  n[axis] = matrix.rows();
  out.assign(n, [&](int index) {
    std::array<int, 3> at{index % n[0], index / n[0] % n[1], index / (n[0] * n[1])};
    const std::span<const Ball> row = matrix.row(std::exchange(at[axis], 0));
    const T* line = in.data() + at[0] + at[1] * in.stride(1) + at[2] * in.stride(2);
    T sum = 0.0;
    for (std::size_t i = 0; i < row.size(); ++i)
      sum = sum + centre<T>(row[i]) * line[i * in.stride(axis)];
    return sum;
  });
}

}  // namespace meshcheck
