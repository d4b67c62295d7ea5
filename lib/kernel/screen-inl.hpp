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

/// The sum of the terms of a determinant but the diagonal one, each with a plus sign.
template <int dim>
HWY_INLINE V other_terms(const Square& m) {
  if constexpr (dim == 2) return m[0][1] * m[1][0];
  return m[0][1] * m[1][0] * m[2][2] + m[0][2] * (m[2][0] * m[1][1] + m[1][0] * m[2][1]) +
         m[1][2] * (m[2][1] * m[0][0] + m[0][1] * m[2][0]);
}

// Where a sheared element turns, one m_aa grows as another shrinks, and the bound above counts
// both. The trace does not. Let N be M with each column times its degree, and |n_aa - 1| <= q_a.
//   |det N - (trace N - dim + 1)| <= sum of the products of two or more q_a + other_terms(|N|).
// The trace's coefficients are those of the n_aa, each raised by one degree along its own axis.
// `m` holds d_a and o_ab, and `x` the turned control points, whose differences err by `errors`.
// The lanes that count have passed the test above, so their numbers are in range.
template <int dim>
HWY_NOINLINE V screen_trace(const BatchLayout& layout, Vectors x, const Square& m, const V* tops,
                            const V* errors) {
  const Extents& net = layout.net;
  const int count = volume(net);
  const Vectors trace = x.from(dim * count);
  for (int node = 0; node < count; ++node) trace.set(node, hn::Zero(tag));
  Square n;
  V q[3] = {hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)};
  V doubt = hn::Zero(tag);
  for (int a = 0; a < dim; ++a) {
    const int p = net[a] - 1;
    const int step = layout.net_step(a);
    const Vectors own = x.from(a * count);
    for (int first = 0; first < count; first += net[a] * step) {
      for (int i = 0; i < p; ++i) {
        for (int at = first + i * step; at < first + (i + 1) * step; ++at) {
          const V slope = own[at + step] - own[at];
          trace.set(at, hn::MulAdd(splat(p - i), slope, trace[at]));
          trace.set(at + step, hn::MulAdd(splat(i + 1), slope, trace[at + step]));
        }
      }
    }
    q[a] = hn::Max(splat(p) * tops[a] - splat(1), splat(1) - splat(p) * m[a][a]) + splat(0x1p-40);
    for (int b = 0; b < dim; ++b) n[b][a] = a == b ? splat(1) + q[a] : splat(p) * m[b][a];
    // The trace meets 2 dim roundings of the sum of the |n_aa|.
    doubt = doubt + splat(p) * errors[a] + splat(0x1p-20) * n[a][a];
  }
  V least = trace[0];
  V greatest = least;
  for (int node = 1; node < count; ++node) {
    least = hn::Min(least, trace[node]);
    greatest = hn::Max(greatest, trace[node]);
  }
  const V products = q[0] * q[1] + q[2] * (q[0] + q[1] + q[0] * q[1]);
  doubt = (doubt + products + other_terms<dim>(n)) * splat(1 + 0x1p-20);
  const V lower = least - splat(dim - 1) - doubt;
  const V ratio = lower * splat(1 - 0x1p-20) / (greatest - splat(dim - 1) + doubt);
  return hn::IfThenElseZero(lower > hn::Zero(tag), ratio);
}

template <class Sizes, int dim>
HWY_INLINE V screen_curved(const BatchPlan& plan, const Nodes& nodes, double enough) {
  const BatchLayout& layout = Sizes::of(plan);
  const bool tensor = layout.net[0] != 0;
  const Turned<dim> turned =
      tensor ? turn_nodes<Sizes, dim>(plan, nodes.offsets)
             : turn_columns<dim>(layout, form_columns<Sizes>(plan, nodes.offsets));
  Square m;
  V tops[dim];
  V errors[dim];
  V diagonal = splat(1);
  V top = splat(1);
  for (int a = 0; a < dim; ++a) {
    V reach = hn::Abs(turned.inverse[a][0]) * nodes.extent[0];
    for (int c = 1; c < dim; ++c)
      reach = hn::MulAdd(hn::Abs(turned.inverse[a][c]), nodes.extent[c], reach);
    for (int b = 0; b < dim; ++b) {
      // column_error leaves room for the product with A. 2^-40 keeps what follows from underflow.
      const V error = hn::MulAdd(reach, splat(plan.column_error[b]), splat(0x1p-40));
      m[a][b] = a == b ? turned.bounds[a][b] - error : turned.bounds[a][b] + error;
      if (a == b) errors[a] = error;
    }
    tops[a] = turned.tops[a] + errors[a];
    diagonal = a == 0 ? m[a][a] : diagonal * m[a][a];
    top = a == 0 ? tops[a] : top * tops[a];
  }
  // The margins cover the rounding of these few operations. A NaN in A or an extent reaches m_aa
  // through the error, and fails here; so does an entry of A above 2^200. Where m_aa passes, the
  // error is below 2 and at least 4 u of every |m|, so nothing leaves the range of doubles.
  const V others = other_terms<dim>(m) * splat(1 + 0x1p-20);
  const std::array<V, 2> det = checked_determinant<dim>(turned.inverse);
  auto applies = hn::Gt(det[0], det[1]);
  for (int a = 0; a < dim; ++a) applies = hn::And(applies, m[a][a] > splat(0x1p-20));
  applies = hn::And(applies, others < diagonal);
  const V ratio = hn::IfThenElseZero(
      applies, (diagonal - others) * diagonal * splat(1 - 0x1p-20) / ((diagonal + others) * top));
  const auto wanting = hn::And(applies, ratio < splat(enough));
  if (!tensor || hn::AllFalse(tag, wanting)) return ratio;
  const V by_trace = screen_trace<dim>(layout, nodes.offsets, m, tops, errors);
  return hn::IfThenElse(wanting, hn::Max(ratio, by_trace), ratio);
}

/// The ratio of the lanes that are straight and valid, and zero in the others.
HWY_INLINE V screen_straight(const BatchPlan& plan, int dimension, const Nodes& nodes) {
  const auto [lower, upper] =
      dimension == 2 ? bracket_straight<2>(plan, nodes) : bracket_straight<3>(plan, nodes);
  const V ratio = lower * splat(1 - 4 * unit_roundoff) / upper;
  return hn::IfThenElseZero(hn::And(lower > hn::Zero(tag), ratio > splat(1 - 0x1p-10)), ratio);
}

template <class Sizes>
HWY_NOINLINE void screen(const BatchInput& batch, double enough, double* ratios) {
  const BatchPlan& plan = *batch.plan;
  const BatchLayout& layout = Sizes::of(plan);
  const Nodes nodes = gather_nodes(batch);
  V ratio = hn::Zero(tag);
  if (layout.net[0] == 0 && plan.straight.applies())
    ratio = screen_straight(plan, layout.dimension, nodes);
  if (const auto open = ratio == hn::Zero(tag); !hn::AllFalse(tag, open)) {
    const V found = layout.dimension == 2 ? screen_curved<Sizes, 2>(plan, nodes, enough)
                                          : screen_curved<Sizes, 3>(plan, nodes, enough);
    ratio = hn::IfThenElse(open, found, ratio);
  }
  hn::StoreU(ratio, tag, ratios);
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
