// The sign of det J and a bound on its ratio from the entries of J, without forming det J.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

// Let A be any matrix, and M = A J. Each column of J lies in the convex hull of its coefficients,
// so the products of A with those bound M: say 0 < d_a <= m_aa <= D_a and |m_ab| <= o_ab.
// Expanding, det M / (m_00 m_11 m_22) differs from 1 by at most
//   s = sum of o_ab o_ba / (d_a d_b) + sum of o_ab o_bc o_ca / (d_0 d_1 d_2)
// over the three pairs and two cycles. If s < 1, det J has the sign of det A throughout, and
//   min det J / max det J >= (1 - s) d_0 d_1 d_2 / ((1 + s) D_0 D_1 D_2).
// A is about the inverse of the mean of J, so that M is near the identity on a mild element.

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

/// Sets column b of `bounds`: d_b on the diagonal, o_ab off it. Returns D_b. reach[a] is
/// |A_a| . extent.
template <int dim, int b>
HWY_INLINE V bound_column(const BatchPlan& plan, const BatchLayout& layout, const Columns& columns,
                          const Square& inverse, const V* reach, Square& bounds) {
  V bound[dim];
  V top = hn::Zero(tag);
  for (int a = 0; a < dim; ++a) bound[a] = splat(a == b ? 2 : 0);
  for (int i = 0; i < volume(layout.columns[b]); ++i) {
    for (int a = 0; a < dim; ++a) {
      V m = inverse[a][0] * columns.entry(layout, 0, b)[i];
      for (int c = 1; c < dim; ++c)
        m = hn::MulAdd(inverse[a][c], columns.entry(layout, c, b)[i], m);
      bound[a] = a == b ? hn::Min(bound[a], m) : hn::Max(bound[a], hn::Abs(m));
      if (a == b) top = hn::Max(top, m);
    }
  }
  for (int a = 0; a < dim; ++a) {
    // column_error leaves room for the product with A. 2^-40 keeps what follows from underflow.
    const V error = hn::MulAdd(reach[a], splat(plan.column_error[b]), splat(0x1p-40));
    bounds[a][b] = a == b ? bound[a] - error : bound[a] + error;
    if (a == b) top = top + error;
  }
  return top;
}

template <int dim>
HWY_INLINE V screen_columns(const BatchPlan& plan, const BatchLayout& layout,
                            const Columns& columns) {
  const Square inverse = inverse_of_mean<dim>(layout, columns);
  V reach[dim];
  for (int a = 0; a < dim; ++a) {
    reach[a] = hn::Zero(tag);
    for (int c = 0; c < dim; ++c)
      reach[a] = hn::MulAdd(hn::Abs(inverse[a][c]), columns.extent[c], reach[a]);
  }
  Square m;
  V top = bound_column<dim, 0>(plan, layout, columns, inverse, reach, m);
  top = top * bound_column<dim, 1>(plan, layout, columns, inverse, reach, m);
  V diagonal = m[0][0] * m[1][1];
  V others = m[0][1] * m[1][0];
  if constexpr (dim == 3) {
    top = top * bound_column<dim, 2>(plan, layout, columns, inverse, reach, m);
    diagonal = diagonal * m[2][2];
    others = others * m[2][2] + m[0][2] * (m[2][0] * m[1][1] + m[1][0] * m[2][1]) +
             m[1][2] * (m[2][1] * m[0][0] + m[0][1] * m[2][0]);
  }
  // The margins cover the rounding of these few operations. A NaN in A or an extent reaches m_aa
  // through the error, and fails here; so does an entry of A above 2^200. Where m_aa passes, the
  // error is below 2 and at least 4 u of every |m|, so nothing leaves the range of doubles.
  others = others * splat(1 + 0x1p-20);
  const V ratio = (diagonal - others) * diagonal * splat(1 - 0x1p-20) / ((diagonal + others) * top);
  const std::array<V, 2> det = checked_determinant<dim>(inverse);
  auto proved = hn::And(others<diagonal, det[0]> det[1]);
  for (int a = 0; a < dim; ++a) proved = hn::And(proved, m[a][a] > splat(0x1p-20));
  return hn::IfThenElseZero(proved, ratio);
}

/// The ratio of the lanes that are straight and valid, and zero in the others.
HWY_INLINE V screen_straight(const BatchPlan& plan, int dimension, const Nodes& nodes) {
  const auto [lower, upper] =
      dimension == 2 ? bracket_straight<2>(plan, nodes) : bracket_straight<3>(plan, nodes);
  const V ratio = lower * splat(1 - 4 * unit_roundoff) / upper;
  return hn::IfThenElseZero(hn::And(lower > hn::Zero(tag), ratio > splat(1 - 0x1p-10)), ratio);
}

template <class Sizes>
HWY_NOINLINE void screen(const BatchInput& batch, double* ratios) {
  const BatchPlan& plan = *batch.plan;
  const BatchLayout& layout = Sizes::of(plan);
  const Nodes nodes = gather_nodes(batch);
  V ratio = hn::Zero(tag);
  if (layout.net[0] == 0 && plan.straight.applies())
    ratio = screen_straight(plan, layout.dimension, nodes);
  if (const auto open = ratio == hn::Zero(tag); !hn::AllFalse(tag, open)) {
    const Columns columns = form_columns<Sizes>(plan, nodes);
    ratio = hn::IfThenElse(open,
                           layout.dimension == 2 ? screen_columns<2>(plan, layout, columns)
                                                 : screen_columns<3>(plan, layout, columns),
                           ratio);
  }
  hn::StoreU(ratio, tag, ratios);
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
