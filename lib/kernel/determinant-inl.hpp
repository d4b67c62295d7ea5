// det J in Bernstein form, from the columns of J, with its error radius.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

/// One product in a sum: `a` is a product of the first columns of J, and `b` the next column.
struct Factors {
  Vectors a;
  Vectors b;
};

/// Multiplies by a column of J, in the scaled basis. Each result is the first product less the
/// second for column 1, and the sum of three for column 2. The results follow one another in `out`.
template <class Sizes, int column, std::size_t results>
HWY_INLINE void convolve(const BatchPlan& plan,
                         const std::array<std::array<Factors, column + 1>, results>& terms,
                         Vectors out) {
  constexpr Extents fixed_a = Sizes::fixed.product(column);
  constexpr Extents fixed_b = Sizes::fixed.columns[column];
  constexpr Extents fixed = Sizes::fixed.product(column + 1);
  constexpr bool short_rows =
      Sizes::pinned && fixed[0] <= 3;  // loops would cost more than the work
  const Extents na = Sizes::pinned ? fixed_a : plan.layout.product(column);
  const Extents nb = Sizes::pinned ? fixed_b : plan.layout.columns[column];
  const Extents n = Sizes::pinned ? fixed : plan.layout.product(column + 1);

  repeat<short_rows ? fixed[1] * fixed[2] : 0>(n[1] * n[2], [&](int row) MESHCHECK_INLINED {
    const int j = row % n[1];
    const int k = row / n[1];
    V sum[results][max_batch_extent];
    const auto each_sum = [&](const auto& body) MESHCHECK_INLINED {
      repeat<results>(results, [&](int r) MESHCHECK_INLINED {
        repeat<fixed[0]>(n[0], [&](int i) MESHCHECK_INLINED { body(r, i); });
      });
    };
    each_sum([&](int r, int i) MESHCHECK_INLINED { sum[r][i] = hn::Zero(tag); });
    for (int kb = std::max(0, k - na[2] + 1); kb <= std::min(k, nb[2] - 1); ++kb) {
      for (int jb = std::max(0, j - na[1] + 1); jb <= std::min(j, nb[1] - 1); ++jb) {
        constexpr int products = results * (column + 1);
        repeat<products>(products, [&](int product) MESHCHECK_INLINED {
          const int r = product % results;
          const int t = product / results;
          const Vectors row_a = terms[r][t].a.from(((k - kb) * na[1] + j - jb) * na[0]);
          const Vectors row_b = terms[r][t].b.from((kb * nb[1] + jb) * nb[0]);
          repeat<fixed_a[0]>(na[0], [&](int ia) MESHCHECK_INLINED {
            const V factor = row_a[ia];
            repeat<fixed_b[0]>(nb[0], [&](int ib) MESHCHECK_INLINED {
              V& into = sum[r][ia + ib];
              into = column == 1 && t == 1 ? hn::NegMulAdd(factor, row_b[ib], into)
                                           : hn::MulAdd(factor, row_b[ib], into);
            });
          });
        });
      }
    }
    each_sum([&](int r, int i)
                 MESHCHECK_INLINED { out.set(r * volume(n) + row * n[0] + i, sum[r][i]); });
  });
}

/// Multiplies in place, and returns the greatest magnitude that there was before.
HWY_INLINE V rescale(Vectors x, const double* factors, int count) {
  V size = hn::Zero(tag);
#pragma GCC unroll 4
  for (int i = 0; i < count; ++i) {
    size = hn::Max(size, hn::Abs(x[i]));
    x.set(i, x[i] * splat(factors[i]));
  }
  return size;
}

/// Brings the columns into the scaled basis, and returns the radius of det J.
///
/// A product's coefficients are convex combinations of products of coefficients. So if the entries
/// of J have errors e and, computed or exact, magnitudes at most B, then a coefficient of det J
/// moves by at most the sum of e_ca times the permanent of B without row c and column a. The
/// convolutions add product_error times the permanent of B, which is that sum with e = B / d.
HWY_INLINE V scale_columns(const BatchPlan& plan, const BatchLayout& layout,
                           const Columns& columns) {
  // A 2D element has the third column (0,0,1). For a surface, (1,1,1) sums over x_u x x_v.
  const V zero = hn::Zero(tag);
  const V side = splat(layout.surface ? 1 : 0);
  V size[3][3] = {{zero, zero, side}, {zero, zero, side}, {zero, zero, splat(1)}};
  V error[3][3] = {{zero, zero, zero}, {zero, zero, zero}, {zero, zero, zero}};
  for (int c = 0; c < layout.components(); ++c) {
    for (int a = 0; a < layout.dimension; ++a) {
      const V own = columns.extent[c] * splat(plan.column_error[a]);
      size[c][a] =
          own + rescale(columns.entry(layout, c, a), &plan.to_scaled[layout.column_offset(a)],
                        volume(layout.columns[a]));
      error[c][a] = hn::MulAdd(size[c][a], splat(plan.product_error / layout.dimension), own);
    }
  }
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
inline V project(const BatchPlan& plan, Vectors cross, int count, V radius, Vectors det,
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
    det.set(i, lane_data[0] * cross[i] + lane_data[1] * cross[count + i] +
                   lane_data[2] * cross[2 * count + i]);
  }
  return lane_data[3];
}

HWY_INLINE void summarise(Vectors det, const Extents& n, int dimension, BatchDeterminants& out) {
  V least = det[0];
  V greatest = least;
  V which = hn::Zero(tag);
  for (int corner = 1; corner < 1 << dimension; ++corner) {
    const V value = det[(corner & 1) * (n[0] - 1) + n[0] * ((corner >> 1 & 1) * (n[1] - 1) +
                                                            n[1] * (corner >> 2) * (n[2] - 1))];
    which = hn::IfThenElse(value < least, splat(corner), which);
    least = hn::Min(least, value);
    greatest = hn::Max(greatest, value);
  }
  hn::StoreU(least, tag, out.least_corner.data());
  hn::StoreU(greatest, tag, out.greatest_corner.data());
  hn::StoreU(which, tag, out.which_corner.data());
  for (int i = 1; i < volume(n); i += 2) {
    const V next = det[std::min(i + 1, volume(n) - 1)];
    least = hn::Min(least, hn::Min(det[i], next));
    greatest = hn::Max(greatest, hn::Max(det[i], next));
  }
  hn::StoreU(least, tag, out.least.data());
  hn::StoreU(greatest, tag, out.greatest.data());
  out.coefficients = det.first;
}

template <class Sizes>
HWY_NOINLINE void determinants(const BatchInput& batch, BatchDeterminants& out) {
  const BatchPlan& plan = *batch.plan;
  const BatchLayout& layout = Sizes::of(plan);
  const Nodes nodes = gather_nodes(batch);
  const Columns columns = form_columns<Sizes>(plan, nodes);
  V radius = scale_columns(plan, layout, columns);
  for (int c = 0; c < layout.components(); ++c) {
    out.columns[c] = columns.entry(layout, c, 0).first;
    hn::StoreU(columns.extent[c], tag, out.extent[c].data());
  }

  // The components of x_u x x_v; in a plane only z, which is det J.
  const int count = volume(layout.product(2));
  const Vectors cross = columns.entry(layout, 3, 0);
  const auto cross_terms = [&](int c) MESHCHECK_INLINED {
    const int p = (c + 1) % 3;
    const int q = (c + 2) % 3;
    return std::array<Factors, 2>{{{columns.entry(layout, p, 0), columns.entry(layout, q, 1)},
                                   {columns.entry(layout, q, 0), columns.entry(layout, p, 1)}}};
  };
  // Short rows of all three fit in registers together, and share the cost of the loops.
  if constexpr (Sizes::pinned && Sizes::fixed.dimension == 3 && Sizes::fixed.product(2)[0] <= 4) {
    convolve<Sizes, 1, 3>(plan, {cross_terms(0), cross_terms(1), cross_terms(2)}, cross);
  } else {
    for (int c = layout.components() == 2 ? 2 : 0; c < 3; ++c)
      convolve<Sizes, 1, 1>(plan, {cross_terms(c)}, cross.from(c * count));
  }
  const Vectors det = cross.from((layout.components() == 2 ? 2 : 3) * count);
  if (layout.dimension == 3) {
    std::array<Factors, 3> terms{};
    for (int c = 0; c < 3; ++c) terms[c] = {cross.from(c * count), columns.entry(layout, c, 2)};
    convolve<Sizes, 2, 1>(plan, {terms}, det);
  }
  if (layout.surface) {
    radius =
        (radius + project(plan, cross, count, radius, det, out.normals.data())) * splat(inflate(1));
  } else {
    rescale(det, plan.from_scaled.data(), volume(layout.determinant()));
  }
  hn::StoreU(radius, tag, out.radius.data());
  summarise(det, layout.determinant(), layout.dimension, out);
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
