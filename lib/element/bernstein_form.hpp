// The Bernstein coefficients, on the cube, of an element's function and its derivatives.
#pragma once

#include <array>

#include "lib/basis/matrix.hpp"
#include "meshcheck/element.hpp"

namespace meshcheck {

/// A linear map from an element's nodal data to a polynomial on the cube.
struct BernsteinForm {
  std::array<int, 3> extents;  ///< coefficients per axis
  Matrix<Ball> matrix;         ///< [k][j][i] by [node]
};

/// Stands for the function itself where an axis to differentiate along is expected.
inline constexpr int no_derivative = 3;

/// The derivative by u, v or w (0, 1, 2), or no_derivative, for a type that is no tensor product.
[[nodiscard]] const BernsteinForm& bernstein_form(const ElementType& type, int derivative);

/// The extents of that polynomial, for any type.
[[nodiscard]] std::array<int, 3> form_extents(const ElementType& type, int derivative);

}  // namespace meshcheck
