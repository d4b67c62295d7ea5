// The sign of det J from the entries of J, without forming the determinant.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

// Let A be any matrix, and M = A J. Each column of J lies in the convex hull of its coefficients,
// so the products of A with those bound M: say m_aa >= d_a > 0 and |m_ab| <= o_ab. Expanding,
//   det M / (m_00 m_11 m_22) >= 1 - sum of o_ab o_ba / (d_a d_b) - sum of o_ab o_bc o_ca / (d_0 d_1
//   d_2)
// over the three pairs and two cycles. If that is positive, det J has the sign of det A throughout.
// A is about the inverse of the mean of J, so that M is near the identity on a mild element.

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

template <int dim>
HWY_INLINE Square inverse_of_mean(const BatchLayout& layout, const Columns& columns) {
  Square mean;
  for (int c = 0; c < dim; ++c) {
    for (int a = 0; a < dim; ++a) {
      // Opposite corners stand in for the mean; any matrix would be sound.
      const Vectors entry = columns.entry(layout, c, a);
      const int n = volume(layout.columns[a]);
      const int row = layout.columns[a][0];
      mean[c][a] = entry[0] + entry[n - 1] + (entry[row - 1] + entry[n - row]);
    }
  }
  const V scale = splat(4) / checked_determinant<dim>(mean)[0];
  Square inverse;
  for (int a = 0; a < dim; ++a) {
    for (int c = 0; c < dim; ++c) inverse[a][c] = cofactor<dim>(mean, c, a)[0] * scale;
  }
  return inverse;
}

/// Sets column b of `bounds`: d_b on the diagonal, o_ab off it. reach[a] is |A_a| . extent.
template <int dim, int b>
HWY_INLINE void bound_column(const BatchPlan& plan, const BatchLayout& layout,
                             const Columns& columns, const Square& inverse, const V* reach,
                             Square& bounds) {
  V bound[dim];
  for (int a = 0; a < dim; ++a) bound[a] = splat(a == b ? 2 : 0);
  for (int i = 0; i < volume(layout.columns[b]); ++i) {
    for (int a = 0; a < dim; ++a) {
      V m = inverse[a][0] * columns.entry(layout, 0, b)[i];
      for (int c = 1; c < dim; ++c)
        m = hn::MulAdd(inverse[a][c], columns.entry(layout, c, b)[i], m);
      bound[a] = a == b ? hn::Min(bound[a], m) : hn::Max(bound[a], hn::Abs(m));
    }
  }
  for (int a = 0; a < dim; ++a) {
    // column_error leaves room for the product with A. 2^-40 keeps what follows from underflow.
    const V error = hn::MulAdd(reach[a], splat(plan.column_error[b]), splat(0x1p-40));
    bounds[a][b] = a == b ? bound[a] - error : bound[a] + error;
  }
}

template <int dim>
HWY_INLINE unsigned screen_columns(const BatchPlan& plan, const BatchLayout& layout,
                                   const Columns& columns) {
  const Square inverse = inverse_of_mean<dim>(layout, columns);
  V reach[dim];
  for (int a = 0; a < dim; ++a) {
    reach[a] = hn::Zero(tag);
    for (int c = 0; c < dim; ++c)
      reach[a] = hn::MulAdd(hn::Abs(inverse[a][c]), columns.extent[c], reach[a]);
  }
  Square m;
  bound_column<dim, 0>(plan, layout, columns, inverse, reach, m);
  bound_column<dim, 1>(plan, layout, columns, inverse, reach, m);
  V diagonal = m[0][0] * m[1][1];
  V others = m[0][1] * m[1][0];
  if constexpr (dim == 3) {
    bound_column<dim, 2>(plan, layout, columns, inverse, reach, m);
    diagonal = diagonal * m[2][2];
    others = others * m[2][2] + m[0][2] * (m[2][0] * m[1][1] + m[1][0] * m[2][1]) +
             m[1][2] * (m[2][1] * m[0][0] + m[0][1] * m[2][0]);
  }
  // The margin covers the rounding of these few operations. A NaN in A or an extent reaches m_aa
  // through the error, and fails here; so does an entry of A above 2^200.
  auto proved = others < diagonal * splat(1 - 0x1p-20);
  for (int a = 0; a < dim; ++a) proved = hn::And(proved, m[a][a] > splat(0x1p-20));
  const std::array<V, 2> det = checked_determinant<dim>(inverse);
  return lane_bits(hn::And(proved, det[0] > det[1]));
}

template <class Sizes>
HWY_NOINLINE unsigned screen(const BatchInput& batch) {
  const BatchLayout& layout = Sizes::of(*batch.plan);
  const Columns columns = form_columns<Sizes>(batch);
  return layout.dimension == 2 ? screen_columns<2>(*batch.plan, layout, columns)
                               : screen_columns<3>(*batch.plan, layout, columns);
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
