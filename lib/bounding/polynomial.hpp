// A polynomial on the unit cube, with an error radius: what the bounding engine works on.
#pragma once

#include <cstdint>
#include <vector>

#include "lib/kernel/kernel.hpp"
#include "lib/support/memo.hpp"
#include "meshcheck/interval.hpp"

namespace meshcheck {

enum class Form : std::uint8_t {
  values,    ///< at grid_points() on each axis
  bernstein  ///< coefficients
};

/// The function meant is within `radius` of the one that the data define, everywhere on the cube.
/// Treating the data as exact keeps a badly conditioned change of basis from inflating the radius.
struct Polynomial {
  Form form = Form::values;
  Tensor<double> data;
  double radius = 0;
};

/// The longest axis of a Polynomial.
inline constexpr int max_extent = 100;

/// At least one double down or up: applied to a rounded result, it bounds the exact one.
[[nodiscard]] inline double down(double x) { return x - (std::abs(x) * 0x1p-52 + 0x1p-1022); }
[[nodiscard]] inline double up(double x) { return x + (std::abs(x) * 0x1p-52 + 0x1p-1022); }

/// Holds the sum of a value and anything of magnitude at most `radius`.
[[nodiscard]] inline Interval around(double value, double radius) {
  return {down(value - radius), up(value + radius)};
}

[[nodiscard]] inline Interval operator-(const Interval& x) { return {-x.upper, -x.lower}; }

/// At least max |p| / max |data| over the cube, for any polynomial in this form.
[[nodiscard]] double lebesgue_bound(Form form, const Extents& extents);

/// The point that each entry of an axis belongs to, to the nearest double.
[[nodiscard]] const std::vector<double>& entry_points(Form form, int n);

/// [point][entry]: the basis of one axis at some points.
[[nodiscard]] Matrix<Ball> basis_values(Form form, int n, std::span<const Ball> at);

/// Encloses the function at a point of the cube.
[[nodiscard]] Interval value_at(const Kernel& kernel, const Polynomial& polynomial,
                                const Point& at);

/// How far a function with |p| <= 1 can move when a point's coordinates move by one. Markov's
/// inequality gives 2 n^2 along an axis of degree n; Wilhelmsen's gives 12 n^2 for a function of
/// total degree n on the unit simplex, whose coordinates are the ones that users see.
[[nodiscard]] inline double slope_bound(const Extents& extents) {
  double sum = 0;
  for (const int n : extents) sum += 8.0 * (n - 1) * (n - 1);
  return sum;
}

/// Bounds the rounding of a point's coordinates, from a cell to the reference element.
inline constexpr double point_rounding = 8 * unit_roundoff;

/// Rewrites values as Bernstein coefficients.
void to_bernstein(const Kernel& kernel, Polynomial& polynomial, Tensor<double>& scratch);

/// At least the magnitude of every entry, by a plain loop.
template <class T>
[[nodiscard]] double magnitude(const Tensor<T>& tensor) {
  double size = 0;
  for (std::size_t i = 0; i < tensor.size(); ++i)
    size = std::max(size, std::abs(static_cast<double>(tensor[i])));
  return inflate(size);
}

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

namespace detail {
template <class T>
[[gnu::noinline]] const T& shared_for_extent(int n) {
  static Memo<int, T> memo;
  return memo.get(n, [n] { return T(n); });
}
}  // namespace detail

/// The object T(n), made on first use. Asking again takes no lock.
template <class T>
[[nodiscard]] const T& for_extent(int n) {
  thread_local std::array<const T*, max_extent + 1> known{};
  if (known.at(n) == nullptr) known[n] = &detail::shared_for_extent<T>(n);
  return *known[n];
}

}  // namespace meshcheck
