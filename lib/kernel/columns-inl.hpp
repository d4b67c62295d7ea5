// From the nodes of a batch of elements to the Bernstein coefficients of J.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

/// The entries of J, in the scratch memory.
struct Columns {
  Vectors coefficients;  ///< [component][column][k][j][i]

  [[nodiscard]] HWY_INLINE Vectors entry(const BatchLayout& layout, int component,
                                         int column) const {
    return coefficients.from(component * layout.column_offset(layout.dimension) +
                             layout.column_offset(column));
  }
};

/// Applies BatchPlan::to_control in place along an axis of every component.
template <class Sizes, int axis>
HWY_INLINE void to_control_points(const BatchPlan& plan, Vectors x) {
  if (plan.to_control[axis].rows() == 0) return;
  constexpr int fixed = Sizes::fixed.net[axis];
  constexpr int longest = max_batch_extent / 2 + 1;
  const BatchLayout& layout = Sizes::of(plan);
  const int n = layout.net[axis];
  const int step = layout.net_step(axis);
  V entries[longest * longest];
  for (int i = 0; i < n * n; ++i) entries[i] = splat(plan.to_control[axis].data()[i]);
  const bool closed = plan.closed;
  repeat<0>(layout.components() * volume(layout.net) / (n * step), [&](int run) MESHCHECK_INLINED {
    repeat<0>(step, [&](int i) MESHCHECK_INLINED {
      const Vectors line = x.from(run * n * step + i);
      V held[longest];
      repeat<fixed>(n, [&](int k) MESHCHECK_INLINED { held[k] = line[k * step]; });
      const auto set = [&](int row) MESHCHECK_INLINED {
        V sum = entries[row * n] * held[0];
        for (int k = 1; k < n; ++k) sum = hn::MulAdd(entries[row * n + k], held[k], sum);
        line.set(row * step, sum);
      };
      for (int row = 1; row < n - 1; ++row) set(row);
      if (closed) return;
      set(0);
      set(n - 1);
    });
  });
}

/// From a tensor-product element's nodes to its control points: [component][k][j][i].
template <class Sizes>
HWY_NOINLINE void control_net(const BatchPlan& plan, Vectors x) {
  to_control_points<Sizes, 0>(plan, x);
  to_control_points<Sizes, 1>(plan, x);
  if (Sizes::of(plan).dimension == 3) to_control_points<Sizes, 2>(plan, x);
}

/// Each coefficient of a column is the difference of two control points. Calls
/// take(coefficient, from, to) with the three indices.
template <int column, class Take>
HWY_INLINE void for_each_step(const BatchLayout& layout, const Take& take) {
  const Extents& net = layout.net;
  const int step = layout.net_step(column);
  const int run = (net[column] - 1) * step;
  const int runs = volume(net) / (run + step);
  for (int r = 0; r < runs; ++r) {
    const int first = r * (run + step);
    for (int i = 0; i < run; ++i) take(r * run + i, first + i, first + i + step);
  }
}

HWY_INLINE void tensor_columns(const BatchLayout& layout, Vectors x, Vectors out) {
  const auto put = [&](int column) MESHCHECK_INLINED {
    return [x, to = out.from(layout.column_offset(column))](int i, int first, int second)
               MESHCHECK_INLINED { to.set(i, x[second] - x[first]); };
  };
  for_each_step<0>(layout, put(0));
  for_each_step<1>(layout, put(1));
  if (layout.dimension == 3) for_each_step<2>(layout, put(2));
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

/// Overwrites `x`, which are Nodes::offsets.
template <class Sizes>
HWY_INLINE Columns form_columns(const BatchPlan& plan, Vectors x) {
  const BatchLayout& layout = Sizes::of(plan);
  const bool tensor = layout.net[0] != 0;
  const int count = tensor ? volume(layout.net) : plan.nodes;
  const Columns columns{x.from(3 * count)};
  if (tensor && plan.converts) control_net<Sizes>(plan, x);
  for (int c = 0; tensor && c < layout.components(); ++c)
    tensor_columns(layout, x.from(c * count), columns.entry(layout, c, 0));
  if (!tensor) general_columns(plan, layout, x, columns.coefficients);
  return columns;
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
