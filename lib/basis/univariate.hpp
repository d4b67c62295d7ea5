// Polynomial bases on [0,1], in ball arithmetic.
#pragma once

#include <span>
#include <vector>

#include "lib/basis/matrix.hpp"
#include "meshcheck/element.hpp"

namespace meshcheck {

/// Encloses the n points of a nodal basis on [0,1], ascending. One point is 1/2. Control points
/// get the equispaced ones.
[[nodiscard]] std::vector<Ball> basis_points(Basis basis, int n);

/// The n Gauss-Lobatto points of [-1,1], rounded to doubles and symmetric.
[[nodiscard]] const std::vector<double>& lobatto_doubles(int n);

/// Those doubles moved exactly to [0,1]. The bounding engine's Lagrange basis interpolates at
/// these, and not at the irrational points that they stand for.
[[nodiscard]] std::vector<Ball> grid_points(int n);

[[nodiscard]] Ball binomial(int n, int k);

/// 1 / prod over k != i of (x_i - x_k), for each i.
[[nodiscard]] std::vector<Ball> barycentric_weights(std::span<const Ball> nodes);

/// [point][function]: the Lagrange basis on `nodes`, or its derivative, at some points.
[[nodiscard]] Matrix<Ball> lagrange_values(std::span<const Ball> nodes, std::span<const Ball> at);
[[nodiscard]] Matrix<Ball> lagrange_slopes(std::span<const Ball> nodes, std::span<const Ball> at);

/// [point][function]: the n Bernstein polynomials of degree n - 1, or their derivatives.
[[nodiscard]] Matrix<Ball> bernstein_values(int n, std::span<const Ball> at);
[[nodiscard]] Matrix<Ball> bernstein_slopes(int n, std::span<const Ball> at);

/// [coefficient][function]: the Bernstein coefficients of the Lagrange basis on `nodes`. For its
/// coefficients on [a,b], pass (nodes - a) / (b - a).
[[nodiscard]] Matrix<Ball> lagrange_to_bernstein(std::span<const Ball> nodes);

}  // namespace meshcheck
