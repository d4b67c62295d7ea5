// From the nodes of a batch of elements to the Bernstein coefficients of J.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

/// The entries of J, in the scratch memory.
struct Columns {
  Vectors coefficients;  ///< [component][column][k][j][i]
  const V* extent;       ///< see Nodes

  [[nodiscard]] HWY_INLINE Vectors entry(const BatchLayout& layout, int component,
                                         int column) const {
    return coefficients.from(component * layout.column_offset(layout.dimension) +
                             layout.column_offset(column));
  }
};

/// Applies BatchPlan::to_control in place along an axis of n entries, `inner` apart.
HWY_INLINE void to_control_points(const BatchPlan& plan, int axis, int n, int inner, int outer,
                                  Vectors x) {
  if (plan.to_control[axis].rows() == 0) return;
  constexpr int longest = max_batch_extent / 2 + 1;
  V entries[longest * longest];
  for (int i = 0; i < n * n; ++i) entries[i] = splat(plan.to_control[axis].data()[i]);
  const bool closed = plan.closed;
  for (int o = 0; o < outer; ++o) {
    for (int i = 0; i < inner; ++i) {
      const Vectors line = x.from(o * n * inner + i);
      V held[longest];
      for (int k = 0; k < n; ++k) held[k] = line[k * inner];
      const auto set = [&](int row) MESHCHECK_INLINED {
        V sum = entries[row * n] * held[0];
        for (int k = 1; k < n; ++k) sum = hn::MulAdd(entries[row * n + k], held[k], sum);
        line.set(row * inner, sum);
      };
      for (int row = 1; row < n - 1; ++row) set(row);
      if (closed) continue;
      set(0);
      set(n - 1);
    }
  }
}

HWY_INLINE void differences(int n, int inner, int outer, Vectors x, Vectors out) {
  for (int o = 0; o < outer; ++o) {
    for (int i = 0; i < (n - 1) * inner; ++i) {
      out.set(o * (n - 1) * inner + i, x[o * n * inner + inner + i] - x[o * n * inner + i]);
    }
  }
}

HWY_INLINE void tensor_columns(const BatchPlan& plan, const BatchLayout& layout, Vectors x,
                               Vectors out) {
  const auto [n0, n1, n2] = layout.net;
  to_control_points(plan, 0, n0, 1, n1 * n2, x);
  to_control_points(plan, 1, n1, n0, n2, x);
  if (layout.dimension == 3) to_control_points(plan, 2, n2, n0 * n1, 1, x);
  differences(n0, 1, n1 * n2, x, out);
  differences(n1, n0, n2, x, out.from(layout.column_offset(1)));
  if (layout.dimension == 3) differences(n2, n0 * n1, 1, x, out.from(layout.column_offset(2)));
}

HWY_INLINE void general_columns(const BatchPlan& plan, const BatchLayout& layout, Vectors x,
                                Vectors out) {
  const int count = layout.column_offset(layout.dimension);
  const int nodes = plan.nodes;
  const BatchPlan::Term* terms = plan.terms.data();
  const int* ends = plan.ends.data();
  for (int i = 0, t = 0; i < count; ++i) {
    V sum[3] = {hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)};
    for (; t < ends[i]; ++t) {
      for (int c = 0; c < layout.components(); ++c) {
        sum[c] = hn::MulAdd(splat(terms[t].factor), x[c * nodes + terms[t].node], sum[c]);
      }
    }
    for (int c = 0; c < layout.components(); ++c) out.set(c * count + i, sum[c]);
  }
}

/// Overwrites the offsets.
template <class Sizes>
HWY_NOINLINE Columns form_columns(const BatchPlan& plan, const Nodes& nodes) {
  const BatchLayout& layout = Sizes::of(plan);
  const bool tensor = layout.net[0] != 0;
  const int count = tensor ? volume(layout.net) : plan.nodes;
  const Vectors x = nodes.offsets;
  const Columns columns{x.from(3 * count), nodes.extent};
  for (int c = 0; tensor && c < layout.components(); ++c)
    tensor_columns(plan, layout, x.from(c * count), columns.entry(layout, c, 0));
  if (!tensor) general_columns(plan, layout, x, columns.coefficients);
  return columns;
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
