// The triple product of the columns of J. In the basis t^i (1-t)^(n-i), a product is a convolution.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

alignas(64) inline constexpr std::array<double, max_batch_extent * lanes> zeros{};

/// Multiplies by a column of J: `out` becomes the sum of a(t) times b(t) over t <= column, with the
/// second term subtracted if there are two. Each row of b is held in registers while all rows of a
/// pass by. Those add to different rows of `out`, so that their sums overlap in time.
template <class Sizes, int column, class First, class Second>
HWY_INLINE void convolve(const BatchLayout& layout, const First& a, const Second& b, Vectors out) {
  constexpr Extents fixed_a = Sizes::fixed.product(column);
  constexpr Extents fixed_b = Sizes::fixed.columns[column];
  constexpr Extents fixed = Sizes::fixed.product(column + 1);
  constexpr int terms = column + 1;
  constexpr int together = Sizes::pinned && fixed[0] <= 4 ? terms : 1;
  constexpr bool tiny = Sizes::pinned && fixed[0] <= 3;  // loops would cost more than the work
  const Extents na = Sizes::pinned ? fixed_a : layout.product(column);
  const Extents nb = Sizes::pinned ? fixed_b : layout.columns[column];
  const Extents n = Sizes::pinned ? fixed : layout.product(column + 1);

  const auto add_rows = [&](int first, int jb, int kb) MESHCHECK_INLINED {
    V held[together][max_batch_extent];
    repeat<together>(together, [&](int t) MESHCHECK_INLINED {
      const Vectors row = b(first + t).from((kb * nb[1] + jb) * nb[0]);
      repeat<fixed_b[0]>(nb[0], [&](int i) MESHCHECK_INLINED {
        held[t][i] = column == 1 && first + t == 1 ? hn::Neg(row[i]) : row[i];
      });
    });
    repeat<tiny ? fixed_a[2] : 0>(na[2], [&](int k) MESHCHECK_INLINED {
      repeat<fixed[0] <= 4 ? fixed_a[1] : 0>(na[1], [&](int j) MESHCHECK_INLINED {
        const Vectors row = out.from(((k + kb) * n[1] + j + jb) * n[0]);
        const bool fresh = first == 0 && (kb == 0 || k == na[2] - 1) && (jb == 0 || j == na[1] - 1);
        const double* start = fresh ? zeros.data() : row.first;
        V sum[max_batch_extent];
        repeat<fixed[0]>(
            n[0], [&](int i) MESHCHECK_INLINED { sum[i] = hn::Load(tag, start + i * lanes); });
        repeat<fixed_a[0] * together>(na[0] * together, [&](int step) MESHCHECK_INLINED {
          const int t = step % together;
          const int i = step / together;
          const V factor = a(first + t)[(k * na[1] + j) * na[0] + i];
          repeat<fixed_b[0]>(nb[0], [&](int ib) MESHCHECK_INLINED {
            sum[i + ib] = hn::MulAdd(factor, held[t][ib], sum[i + ib]);
          });
        });
        repeat<fixed[0]>(n[0], [&](int i) MESHCHECK_INLINED { row.set(i, sum[i]); });
      });
    });
  };
  repeat<together == terms ? 1 : 0>(terms / together, [&](int first) MESHCHECK_INLINED {
    repeat<tiny ? fixed_b[2] : 0>(nb[2], [&](int kb) MESHCHECK_INLINED {
      repeat<tiny ? fixed_b[1] : 0>(nb[1],
                                    [&](int jb) MESHCHECK_INLINED { add_rows(first, jb, kb); });
    });
  });
}

/// Component c of x_u x x_v.
template <class Sizes>
HWY_INLINE void cross_component(const BatchLayout& layout, const Columns& columns, int c,
                                Vectors out) {
  convolve<Sizes, 1>(
      layout, [&](int t) MESHCHECK_INLINED { return columns.entry(layout, (c + 1 + t) % 3, 0); },
      [&](int t) MESHCHECK_INLINED { return columns.entry(layout, (c + 2 - t) % 3, 1); }, out);
}

/// Puts the components of x_u x x_v one after another behind the columns, and returns them.
template <class Sizes>
HWY_INLINE Vectors cross_product(const BatchLayout& layout, const Columns& columns) {
  const Vectors cross = columns.entry(layout, 3, 0);
  repeat<Sizes::pinned && Sizes::fixed.product(2)[0] <= 2 ? 3 : 0>(3, [&](int c) MESHCHECK_INLINED {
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
    convolve<Sizes, 2>(
        layout, [&](int c) MESHCHECK_INLINED { return cross.from(c * volume(layout.product(2))); },
        [&](int c) MESHCHECK_INLINED { return columns.entry(layout, c, 2); }, det);
  }
}

/// Applies a matrix to `count` lines, whose entries are `count` vectors apart. Calls
/// put(row, line, value) once a whole line is read.
template <int fixed_rows, class Put>
HWY_INLINE void across_planes(const Matrix<double>& matrix, int count, Vectors in, const Put& put) {
  const int rows = fixed_rows > 0 ? fixed_rows : matrix.columns();
  const int terms = matrix.rows();
  for (int line = 0; line < count; ++line) {
    V sum[fixed_rows > 0 ? fixed_rows : max_batch_extent];
    repeat<fixed_rows>(rows, [&](int r) MESHCHECK_INLINED { sum[r] = hn::Zero(tag); });
    const double* factors = matrix.data();
    for (int k = 0; k < terms; ++k, factors += rows) {
      const V entry = in[k * count + line];
      repeat<fixed_rows>(rows, [&](int r) MESHCHECK_INLINED {
        sum[r] = hn::MulAdd(splat(factors[r]), entry, sum[r]);
      });
    }
    repeat<fixed_rows>(rows, [&](int r) MESHCHECK_INLINED { put(r, line, sum[r]); });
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
  across_planes<fixed_planes>(plan.from_planes, count, det.memory,
                              [&](int k, int i, V value) MESHCHECK_INLINED {
                                det.put(k * count + i, value * splat(plan.from_scaled[i]));
                              });
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
