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

/// What is known of M.
template <int dim>
struct Turned {
  Square inverse;  ///< A
  Square bounds;   ///< d_a on the diagonal and o_ab off it, but for rounding
  V tops[dim];     ///< D_a likewise

  /// `sum` is about four times the mean of J; any matrix would be sound.
  HWY_INLINE explicit Turned(const Square& sum) {
    const V scale = splat(4) / checked_determinant<dim>(sum)[0];
    for (int a = 0; a < dim; ++a) {
      tops[a] = hn::Zero(tag);
      for (int c = 0; c < dim; ++c) {
        inverse[a][c] = cofactor<dim>(sum, c, a)[0] * scale;
        bounds[a][c] = splat(a == c ? 2 : 0);
      }
    }
  }

  /// Row a of A times a vector, whose components are `pitch` apart.
  [[nodiscard]] HWY_INLINE V turn(int a, Vectors x, int pitch) const {
    V sum = inverse[a][0] * x[0];
    for (int c = 1; c < dim; ++c) sum = hn::MulAdd(inverse[a][c], x[c * pitch], sum);
    return sum;
  }

  HWY_INLINE void include(int a, int b, V coefficient) {
    bounds[a][b] =
        a == b ? hn::Min(bounds[a][b], coefficient) : hn::Max(bounds[a][b], hn::Abs(coefficient));
    if (a == b) tops[a] = hn::Max(tops[a], coefficient);
  }
};

template <int dim>
HWY_INLINE Turned<dim> turn_columns(const BatchLayout& layout, const Columns& columns) {
  Square sum;
  for (int c = 0; c < dim; ++c) {
    for (int a = 0; a < dim; ++a) {
      const Vectors entry = columns.entry(layout, c, a);
      const int n = volume(layout.columns[a]);
      const int row = layout.columns[a][0];
      sum[c][a] = entry[0] + entry[n - 1] + (entry[row - 1] + entry[n - row]);
    }
  }
  Turned<dim> m(sum);
  repeat<dim>(dim, [&](int b) MESHCHECK_INLINED {
    for (int i = 0; i < volume(layout.columns[b]); ++i) {
      const Vectors coefficient = columns.entry(layout, 0, b).from(i);
      for (int a = 0; a < dim; ++a)
        m.include(a, b, m.turn(a, coefficient, layout.column_offset(dim)));
    }
  });
  return m;
}

/// A tensor-product element has fewer nodes than its J has coefficients, so it is they that are
/// turned. The rounding of that passes through the same maps as the nodes do.
template <class Sizes, int dim>
HWY_INLINE Turned<dim> turn_nodes(const BatchPlan& plan, Vectors x) {
  const BatchLayout& layout = Sizes::of(plan);
  const int count = volume(layout.net);
  Square sum;
  for (int c = 0; c < dim; ++c) {
    const Vectors own = x.from(c * count);
    for (int a = 0; a < dim; ++a) {  // two opposite edges, of which one starts at the origin
      const int edge = (layout.net[a] - 1) * layout.net_step(a);
      sum[c][a] = (own[edge] + own[count - 1] - own[count - 1 - edge]) * splat(2);
    }
  }
  Turned<dim> m(sum);
  for (int node = 1; node < count; ++node) {
    V turned[dim];
    for (int a = 0; a < dim; ++a) turned[a] = m.turn(a, x.from(node), count);
    for (int a = 0; a < dim; ++a) x.set(a * count + node, turned[a]);
  }
  if (plan.converts) control_net<Sizes>(plan, x);
  const auto include = [&](int b) MESHCHECK_INLINED {
    return [&, b](int, int from, int to) MESHCHECK_INLINED {
      for (int a = 0; a < dim; ++a) m.include(a, b, x[a * count + to] - x[a * count + from]);
    };
  };
  for_each_step<0>(layout, include(0));
  for_each_step<1>(layout, include(1));
  if constexpr (dim == 3) for_each_step<2>(layout, include(2));
  return m;
}

template <class Sizes, int dim>
HWY_INLINE V screen_curved(const BatchPlan& plan, const Nodes& nodes) {
  const BatchLayout& layout = Sizes::of(plan);
  const auto [inverse, bounds, tops] =
      layout.net[0] != 0 ? turn_nodes<Sizes, dim>(plan, nodes.offsets)
                         : turn_columns<dim>(layout, form_columns<Sizes>(plan, nodes));
  Square m;
  V top = splat(1);
  for (int a = 0; a < dim; ++a) {
    V reach = hn::Abs(inverse[a][0]) * nodes.extent[0];
    for (int c = 1; c < dim; ++c)
      reach = hn::MulAdd(hn::Abs(inverse[a][c]), nodes.extent[c], reach);
    for (int b = 0; b < dim; ++b) {
      // column_error leaves room for the product with A. 2^-40 keeps what follows from underflow.
      const V error = hn::MulAdd(reach, splat(plan.column_error[b]), splat(0x1p-40));
      m[a][b] = a == b ? bounds[a][b] - error : bounds[a][b] + error;
      if (a == b) top = top * (tops[a] + error);
    }
  }
  V diagonal = m[0][0] * m[1][1];
  V others = m[0][1] * m[1][0];
  if constexpr (dim == 3) {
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
    const V found = layout.dimension == 2 ? screen_curved<Sizes, 2>(plan, nodes)
                                          : screen_curved<Sizes, 3>(plan, nodes);
    ratio = hn::IfThenElse(open, found, ratio);
  }
  hn::StoreU(ratio, tag, ratios);
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
