// The triple product of the columns of J. In the basis t^i (1-t)^(n-i), a product is a convolution.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

/// One product in a sum: `a` is a product of the first columns of J, and `b` the next column.
struct Factors {
  Vectors a;
  Vectors b;
};

/// Multiplies by a column of J. `out` becomes the first product less the second for column 1, and
/// the sum of three for column 2. Each row of b is held in registers while all rows of a pass by.
/// Those add to different rows of `out`, so that their sums overlap in time.
template <class Sizes, int column>
HWY_INLINE void sum_products(const BatchLayout& given, const std::array<Factors, column + 1> terms,
                             Vectors out) {
  constexpr Extents fixed_a = Sizes::fixed.product(column);
  constexpr Extents fixed_b = Sizes::fixed.columns[column];
  constexpr Extents fixed = Sizes::fixed.product(column + 1);
  // As many terms at once as 16 registers allow. On tiny rows, loops would cost more than the work.
  constexpr int together =
      Sizes::pinned && (column + 1) * fixed_b[0] + fixed[0] < 16 ? column + 1 : 1;
  constexpr bool tiny = Sizes::pinned && fixed[0] <= 3;
  const Extents na = Sizes::pinned ? fixed_a : given.product(column);
  const Extents nb = Sizes::pinned ? fixed_b : given.columns[column];
  const Extents n = Sizes::pinned ? fixed : given.product(column + 1);

  const auto add_rows = [&](int first, int jb, int kb) MESHCHECK_INLINED {
    V held[together][max_batch_extent];
    repeat<fixed_b[0] * together>(nb[0] * together, [&](int step) MESHCHECK_INLINED {
      const int t = step % together;
      const V entry = terms[first + t].b[(kb * nb[1] + jb) * nb[0] + step / together];
      held[t][step / together] = column == 1 && first + t == 1 ? hn::Neg(entry) : entry;
    });
    repeat<tiny ? fixed_a[2] : 0>(na[2], [&](int k) MESHCHECK_INLINED {
      repeat<fixed[0] <= 4 ? fixed_a[1] : 0>(na[1], [&](int j) MESHCHECK_INLINED {
        const Vectors row = out.from(((k + kb) * n[1] + j + jb) * n[0]);
        V sum[max_batch_extent];
        repeat<fixed[0]>(n[0], [&](int i) MESHCHECK_INLINED { sum[i] = row[i]; });
        repeat<fixed_a[0] * together>(na[0] * together, [&](int step) MESHCHECK_INLINED {
          const int t = step % together;
          const int i = step / together;
          const V factor = terms[first + t].a[(k * na[1] + j) * na[0] + i];
          for (int ib = 0; ib < nb[0]; ++ib)
            sum[i + ib] = hn::MulAdd(factor, held[t][ib], sum[i + ib]);
        });
        repeat<fixed[0]>(n[0], [&](int i) MESHCHECK_INLINED { row.set(i, sum[i]); });
      });
    });
  };
  repeat<tiny ? fixed[1] * fixed[2] : 0>(n[1] * n[2], [&](int row) MESHCHECK_INLINED {
    repeat<fixed[0]>(n[0],
                     [&](int i) MESHCHECK_INLINED { out.set(row * n[0] + i, hn::Zero(tag)); });
  });
  for (int first = 0; first <= column; first += together) {
    repeat<tiny ? fixed_b[2] : 0>(nb[2], [&](int kb) MESHCHECK_INLINED {
      repeat<tiny ? fixed_b[1] : 0>(nb[1],
                                    [&](int jb) MESHCHECK_INLINED { add_rows(first, jb, kb); });
    });
  }
}

template <class Sizes, int column>
HWY_NOINLINE void sum_products_apart(const BatchLayout& layout,
                                     const std::array<Factors, column + 1>& terms, Vectors out) {
  sum_products<Sizes, column>(layout, terms, out);
}

/// The code for any size is long, and is called from several places.
template <class Sizes, int column>
HWY_INLINE void convolve(const BatchLayout& layout, const std::array<Factors, column + 1>& terms,
                         Vectors out) {
  if constexpr (Sizes::pinned) {
    sum_products<Sizes, column>(layout, terms, out);
  } else {
    sum_products_apart<Sizes, column>(layout, terms, out);
  }
}

/// Component c of x_u x x_v.
template <class Sizes>
HWY_INLINE void cross_component(const BatchLayout& layout, const Columns& columns, int c,
                                Vectors out) {
  const int p = (c + 1) % 3;
  const int q = (c + 2) % 3;
  convolve<Sizes, 1>(layout,
                     {{{columns.entry(layout, p, 0), columns.entry(layout, q, 1)},
                       {columns.entry(layout, q, 0), columns.entry(layout, p, 1)}}},
                     out);
}

/// Puts the components of x_u x x_v one after another behind the columns, and returns them.
template <class Sizes>
HWY_INLINE Vectors cross_product(const BatchLayout& layout, const Columns& columns) {
  const Vectors cross = columns.entry(layout, 3, 0);
  constexpr bool tiny = Sizes::pinned && Sizes::fixed.product(2)[0] <= 2;
  repeat<tiny ? 3 : 0>(3, [&](int c) MESHCHECK_INLINED {
    cross_component<Sizes>(layout, columns, c, cross.from(c * volume(layout.product(2))));
  });
  return cross;
}

/// The Bernstein coefficients of det J as they are found, and their extremes.
struct Coefficients {
  Vectors memory;
  V least = hn::Inf(tag);
  V greatest = hn::Neg(hn::Inf(tag));

  HWY_INLINE void put(int i, V value) {
    memory.set(i, value);
    least = hn::Min(least, value);
    greatest = hn::Max(greatest, value);
  }
};

/// det J in the scaled basis. Not for surfaces.
template <class Sizes>
HWY_INLINE void multiply_out(const BatchLayout& layout, const Columns& columns, Vectors det) {
  if (layout.dimension == 2) {
    cross_component<Sizes>(layout, columns, 2, det);
  } else if constexpr (Sizes::fixed.dimension != 2) {
    const Vectors cross = cross_product<Sizes>(layout, columns);
    std::array<Factors, 3> terms{};
    for (int c = 0; c < 3; ++c)
      terms[c] = {cross.from(c * volume(layout.product(2))), columns.entry(layout, c, 2)};
    convolve<Sizes, 2>(layout, terms, det);
  }
}

/// Applies a matrix to `count` lines, whose entries are `count` vectors apart. Calls
/// put(row, line, value) once a whole line is read, and twice for a middle row.
template <int fixed_rows, class Put>
HWY_INLINE void across_planes(const MirroredMatrix& matrix, int count, Vectors in, const Put& put) {
  constexpr int fixed = (fixed_rows + 1) / 2;
  const int rows = fixed_rows > 0 ? fixed_rows : matrix.rows;
  const int half = (rows + 1) / 2;
  const int last = matrix.columns - 1;
  const double* const parts = matrix.parts.data();
  for (int line = 0; line < count; ++line) {
    V even[max_batch_extent / 2];
    V odd[max_batch_extent / 2];
    repeat<fixed>(half, [&](int r) MESHCHECK_INLINED { even[r] = odd[r] = hn::Zero(tag); });
    const double* part = parts;
    for (int k = 0; 2 * k <= last; ++k, part += 2 * half) {
      const V front = in[k * count + line];
      const V back = in[(last - k) * count + line];
      repeat<fixed>(half, [&](int r) MESHCHECK_INLINED {
        even[r] = hn::MulAdd(splat(part[2 * r]), front + back, even[r]);
        odd[r] = hn::MulAdd(splat(part[2 * r + 1]), front - back, odd[r]);
      });
    }
    repeat<fixed>(half, [&](int r) MESHCHECK_INLINED {
      put(r, line, even[r] + odd[r]);
      put(rows - 1 - r, line, even[r] - odd[r]);
    });
  }
}

/// The same on as many planes w = constant as det J has coefficients along w, and from those by
/// interpolation. The work grows with the fifth power of the order, and not the sixth.
template <class Sizes>
HWY_INLINE void multiply_by_planes(const BatchPlan& plan, const BatchLayout& layout,
                                   const Columns& columns, Coefficients& det) {
  using Plane = typename Sizes::Plane;
  constexpr int fixed_planes = Sizes::pinned ? Sizes::fixed.determinant()[2] : 0;
  const BatchLayout own_plane = layout.plane();
  const BatchLayout& plane = Sizes::pinned ? Plane::fixed : own_plane;
  const int planes = layout.determinant()[2];
  const int size = 3 * plane.column_offset(3);
  const Vectors on_planes = columns.entry(layout, 3, 0);  // [plane][component][column][j][i]

#pragma GCC unroll 1
  for (int entry = 0; entry < 9; ++entry) {
    const int a = entry % 3;
    const Vectors out = Columns{on_planes}.entry(plane, entry / 3, a);
    across_planes<fixed_planes>(
        plan.to_planes[a], volume(plane.columns[a]), columns.entry(layout, entry / 3, a),
        [&](int k, int i, V value) MESHCHECK_INLINED { out.set(k * size + i, value); });
  }
  // Last first, since the products of a plane overwrite the later ones.
  const int count = volume(plane.determinant());
  for (int k = planes - 1; k >= 0; --k)
    multiply_out<Plane>(plane, {on_planes.from(k * size)}, det.memory.from(k * count));
  const double* factors = plan.from_scaled.data();
  across_planes<fixed_planes>(plan.from_planes, count, det.memory,
                              [&](int k, int i, V value) MESHCHECK_INLINED {
                                det.put(k * count + i, value * splat(factors[i]));
                              });
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
