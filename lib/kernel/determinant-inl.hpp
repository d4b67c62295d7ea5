// det J in Bernstein form, from the columns of J, with its error radius.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

/// Brings the columns into the scaled basis, and returns the radius of det J.
///
/// A product's coefficients are convex combinations of products of coefficients. So if the entries
/// of J have errors e and, computed or exact, magnitudes at most B, then det J
/// moves by at most the sum of e_ca times the permanent of B without row c and column a. The
/// products add product_error times the permanent of B, which is that sum with e = B / d.
HWY_INLINE V scale_columns(const BatchPlan& plan, const BatchLayout& layout, const Columns& columns,
                           const Nodes& nodes) {
  // A 2D element has the third column (0,0,1). For a surface, (1,1,1) sums over x_u x x_v.
  const V zero = hn::Zero(tag);
  const V side = splat(layout.surface ? 1 : 0);
  V size[3][3] = {{zero, zero, side}, {zero, zero, side}, {zero, zero, splat(1)}};
  V error[3][3] = {{zero, zero, zero}, {zero, zero, zero}, {zero, zero, zero}};
  const V share = splat(plan.product_error * (layout.dimension == 2 ? 1.0 / 2 : 1.0 / 3));
  const double* factors = plan.to_scaled.data();
  repeat<3>(3, [&](int a) MESHCHECK_INLINED {
    if (a == layout.dimension) return;
    const bool all_one = std::ranges::max(layout.columns[a]) <= 2;  // the binomials
    V greatest[3] = {zero, zero, zero};
    for (int i = 0; i < volume(layout.columns[a]); ++i) {
      const V factor = splat(factors[layout.column_offset(a) + i]);
      repeat<3>(3, [&](int c) MESHCHECK_INLINED {
        if (c == layout.components()) return;
        const Vectors entry = columns.entry(layout, c, a);
        greatest[c] = hn::Max(greatest[c], hn::Abs(entry[i]));
        if (!all_one) entry.set(i, entry[i] * factor);
      });
    }
    for (int c = 0; c < layout.components(); ++c) {
      const V own = nodes.extent[c] * splat(plan.column_error[a]);
      size[c][a] = own + greatest[c];
      error[c][a] = hn::MulAdd(size[c][a], share, own);
    }
  });
  V radius = zero;
  for (int c = 0; c < 3; ++c) {
    for (int a = 0; a < 3; ++a) {
      const V* p = size[(c + 1) % 3];
      const V* q = size[(c + 2) % 3];
      const V minor = hn::MulAdd(p[(a + 1) % 3], q[(a + 2) % 3], p[(a + 2) % 3] * q[(a + 1) % 3]);
      radius = hn::MulAdd(error[c][a], minor, radius);
    }
  }
  return radius * splat(inflate(plan.scale));
}

/// det J = n . (x_u x x_v) along each lane's mean normal. Returns what that adds to the radius.
inline V project(const BatchPlan& plan, Vectors cross, int count, V radius, Coefficients& det,
                 Normal* normals) {
  HWY_ALIGN double memory[5 * lanes];
  const Vectors lane_data{memory};  // the mean and then the normal; the error; the size
  V size = radius;
  for (int c = 0; c < 3; ++c) {
    const Vectors component = cross.from(c * count);
    V mean = hn::Zero(tag);
    V greatest = hn::Zero(tag);
    for (int i = 0; i < count; ++i) {
      component.set(i, component[i] * splat(plan.from_scaled[i]));
      mean = hn::MulAdd(component[i], splat(plan.means[i]), mean);
      greatest = hn::Max(greatest, hn::Abs(component[i]));
    }
    lane_data.set(c, mean);
    size = size + greatest;
  }
  // The shares are positive, sum to 1, and are each rounded once.
  lane_data.set(3, hn::MulAdd(size, splat((count + 2) * unit_roundoff), radius));
  lane_data.set(4, size);
  for (double* at = memory; at < memory + lanes; ++at) {
    const Normal normal =
        mean_normal({at[0], at[lanes], at[2 * lanes]}, at[3 * lanes], at[4 * lanes]);
    for (int c = 0; c < 3; ++c) at[c * lanes] = normal.direction[c];
    at[3 * lanes] = normal.radius;
    normals[at - memory] = normal;
  }
  for (int i = 0; i < count; ++i) {
    det.put(i, lane_data[0] * cross[i] + lane_data[1] * cross[count + i] +
                   lane_data[2] * cross[2 * count + i]);
  }
  return lane_data[3];
}

HWY_INLINE void summarise(const Coefficients& det, const BatchLayout& layout, V radius,
                          BatchDeterminants& out) {
  const Extents n = layout.determinant();
  V least = det.memory[0];
  V greatest = least;
  V which = hn::Zero(tag);
  for (int corner = 1; corner < 1 << layout.dimension; ++corner) {
    const V value =
        det.memory[(corner & 1) * (n[0] - 1) +
                   n[0] * ((corner >> 1 & 1) * (n[1] - 1) + n[1] * (corner >> 2) * (n[2] - 1))];
    which = hn::IfThenElse(value < least, splat(corner), which);
    least = hn::Min(least, value);
    greatest = hn::Max(greatest, value);
  }
  // Each end rounds by at most u of the coefficient and of the margin.
  const V size = hn::Max(hn::Neg(det.least), det.greatest);
  const V margin = hn::MulAdd(size + radius, splat(4 * unit_roundoff), radius);
  hn::StoreU(det.least - margin, tag, out.min.lower.data());
  hn::StoreU(least + margin, tag, out.min.upper.data());
  hn::StoreU(greatest - margin, tag, out.max.lower.data());
  hn::StoreU(det.greatest + margin, tag, out.max.upper.data());
  hn::StoreU(which, tag, out.least_corner.data());
  hn::StoreU(radius, tag, out.radius.data());
  out.coefficients = det.memory.first;
  out.extents = n;
}

template <class Sizes>
HWY_NOINLINE void determinants(const BatchInput& batch, BatchDeterminants& out) {
  const BatchPlan& plan = *batch.plan;
  const BatchLayout& layout = Sizes::of(plan);
  const Nodes nodes = gather_nodes(batch);
  const Columns columns = form_columns<Sizes>(plan, nodes.offsets);
  V radius = scale_columns(plan, layout, columns, nodes);
  for (int c = 0; c < layout.components(); ++c) {
    out.columns[c] = columns.entry(layout, c, 0).first;
    hn::StoreU(nodes.extent[c], tag, out.extent[c].data());
  }

  Coefficients det{columns.entry(layout, 3, 0).from(layout.product_size())};
  if (layout.surface) {
    if constexpr (!Sizes::pinned) {
      const Vectors cross = cross_product<Sizes>(layout, columns);
      const int count = volume(layout.product(2));
      radius = radius + project(plan, cross, count, radius, det, out.normals.data());
      radius = radius * splat(inflate(1));
    }
  } else if (layout.by_planes()) {
    if constexpr (!Sizes::pinned || Sizes::fixed.by_planes())
      multiply_by_planes<Sizes>(plan, layout, columns, det);
  } else if constexpr (!Sizes::fixed.by_planes()) {
    multiply_out<Sizes>(layout, columns, det.memory);
    const double* factors = plan.from_scaled.data();
    const int count = volume(layout.determinant());
#pragma GCC unroll 4
    for (int i = 0; i < count; ++i) det.put(i, det.memory[i] * splat(factors[i]));
  }
  summarise(det, layout, radius, out);
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
