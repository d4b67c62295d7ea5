// From the nodes of a batch of elements to the Bernstein coefficients of J.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

/// The entries of J, in the scratch memory.
struct Columns {
  Vectors coefficients;  ///< [component][column][k][j][i]
  /// The furthest that a node is from the first, per component. NaN unless every coordinate is
  /// finite and this lies in [2^-100, 2^100], which keeps all that follows clear of overflow and
  /// makes any underflow negligible beside the rounding errors that are counted.
  V extent[3];

  [[nodiscard]] HWY_INLINE Vectors entry(const BatchLayout& layout, int component,
                                         int column) const {
    return coefficients.from(component * layout.column_offset(layout.dimension) +
                             layout.column_offset(column));
  }
};

/// Applies a square matrix in place along an axis of n entries, `inner` apart.
HWY_INLINE void to_control_points(const Matrix<double>& matrix, int n, int inner, int outer,
                                  Vectors x) {
  if (matrix.rows() == 0) return;
  const double* entries = matrix.data();
  for (int o = 0; o < outer; ++o) {
    for (int i = 0; i < inner; ++i) {
      const Vectors line = x.from(o * n * inner + i);
      V held[max_batch_extent];
      for (int k = 0; k < n; ++k) held[k] = line[k * inner];
      for (int row = 0; row < n; ++row) {
        V sum = splat(entries[row * n]) * held[0];
        for (int k = 1; k < n; ++k) sum = hn::MulAdd(splat(entries[row * n + k]), held[k], sum);
        line.set(row * inner, sum);
      }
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
  to_control_points(plan.to_control[0], n0, 1, n1 * n2, x);
  to_control_points(plan.to_control[1], n1, n0, n2, x);
  if (layout.dimension == 3) to_control_points(plan.to_control[2], n2, n0 * n1, 1, x);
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

template <class Sizes>
HWY_NOINLINE Columns form_columns(const BatchInput& batch) {
  const BatchLayout& layout = Sizes::of(*batch.plan);
  const bool tensor = layout.net[0] != 0;
  const int nodes = tensor ? volume(layout.net) : batch.plan->nodes;
  const Vectors x{batch.scratch};
  Columns columns{x.from(3 * nodes), {hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)}};
  V* extent = columns.extent;
  if (layout.components() == 2) {
    gather<2>(batch, nodes, x, extent);
  } else {
    gather<3>(batch, nodes, x, extent);
  }
  for (int c = 0; tensor && c < layout.components(); ++c)
    tensor_columns(*batch.plan, layout, x.from(c * nodes), columns.entry(layout, c, 0));
  if (!tensor) general_columns(*batch.plan, layout, x, columns.coefficients);

  // A surface may well be flat in one component.
  if (layout.surface)
    extent[0] = extent[1] = extent[2] = hn::Max(extent[0], hn::Max(extent[1], extent[2]));
  for (int c = 0; c < layout.components(); ++c) {
    const auto in_range = hn::And(extent[c] > splat(0x1p-100), extent[c] < splat(0x1p100));
    extent[c] = hn::IfThenElse(in_range, extent[c], hn::NaN(tag));
  }
  return columns;
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
