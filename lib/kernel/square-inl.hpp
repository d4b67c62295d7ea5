// A small square matrix in each lane.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

using Square = std::array<std::array<V, 3>, 3>;

/// The cofactor of entry (i, j), and the sum of the magnitudes of its terms.
template <int dim>
HWY_INLINE std::array<V, 2> cofactor(const Square& m, int i, int j) {
  if constexpr (dim == 2) {
    const V other = m[1 - i][1 - j];
    return {i == j ? other : hn::Neg(other), hn::Abs(other)};
  } else {
    const V plus = m[(i + 1) % 3][(j + 1) % 3] * m[(i + 2) % 3][(j + 2) % 3];
    const V minus = m[(i + 1) % 3][(j + 2) % 3] * m[(i + 2) % 3][(j + 1) % 3];
    return {plus - minus, hn::Abs(plus) + hn::Abs(minus)};
  }
}

/// The determinant, and a bound on its error: no term is rounded more than five times. 2^-800
/// exceeds what underflow adds, for entries below 2^200.
template <int dim>
HWY_INLINE std::array<V, 2> checked_determinant(const Square& m) {
  V value = hn::Zero(tag);
  V size = hn::Zero(tag);
  for (int j = 0; j < dim; ++j) {
    const std::array<V, 2> minor = cofactor<dim>(m, 0, j);
    value = hn::MulAdd(m[0][j], minor[0], value);
    size = hn::MulAdd(hn::Abs(m[0][j]), minor[1], size);
  }
  return {value, hn::MulAdd(size, splat(6 * unit_roundoff), splat(0x1p-800))};
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
