// Halves a polynomial in Bernstein form, whose entries lie across the lanes.
// Part of kernel.cpp, which includes it once for each instruction set.
//
// Each new coefficient is a mean of at most n old ones. By either route below, none of those meets
// more than n roundings, so the error is within AxisMap::error of the matrix that does the same.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

/// The memory of one half, and the extremes of what was put there.
struct Half {
  double* data;
  V least = hn::Inf(tag);
  V greatest = hn::Neg(hn::Inf(tag));

  HWY_INLINE void put(int at, V value) {
    hn::Store(value, tag, data + at);
    least = hn::Min(least, value);
    greatest = hn::Max(greatest, value);
  }
  [[nodiscard]] HWY_INLINE Extremes extremes() const {
    return {hn::GetLane(hn::MinOfLanes(tag, least)), hn::GetLane(hn::MaxOfLanes(tag, greatest))};
  }
};

/// Along axis 1 or 2, by de Casteljau's algorithm with its divisions left to the end.
template <int n>
HWY_INLINE void halve_across_rows(const Tensor<double>& in, int axis, Half& low, Half& high) {
  const double* data = in.data();
  const int inner = in.stride(axis);
  const int size = static_cast<int>(in.size());
  for (int outer = 0; outer < size; outer += n * inner) {
    for (int at = outer; at < outer + inner; at += lanes) {
      V sums[n];
      repeat<n>(n,
                [&](int i) MESHCHECK_INLINED { sums[i] = hn::Load(tag, data + at + i * inner); });
      repeat<n>(n, [&](int level) MESHCHECK_INLINED {
        const int last = n - 1 - level;
        const V share = splat(1.0 / (1 << level));
        low.put(at + level * inner, sums[0] * share);
        high.put(at + last * inner, sums[last] * share);
        repeat<n - 1>(n - 1, [&](int i) MESHCHECK_INLINED {
          if (i < last) sums[i] = sums[i] + sums[i + 1];
        });
      });
    }
  }
}

/// Along axis 0, by the two matrices, of which the first is lower and the second upper triangular.
template <int n>
HWY_INLINE void halve_rows(const Tensor<double>& in, const std::array<AxisMap, 2>& maps, Half& low,
                           Half& high) {
  constexpr int pitch = padded(n);
  constexpr int vectors = (n + lanes - 1) / lanes;
  const double* data = in.data();
  const double* to_low = maps[0].transposed.data();
  const double* to_high = maps[1].transposed.data();
  const int size = static_cast<int>(in.size());
  for (int row = 0; row < size; row += pitch) {
    V lows[vectors];
    V highs[vectors];
    for (int v = 0; v < vectors; ++v) lows[v] = highs[v] = hn::Zero(tag);
    repeat<n>(n, [&](int j) MESHCHECK_INLINED {
      const V entry = splat(data[row + j]);
      repeat<vectors>(vectors, [&](int v) MESHCHECK_INLINED {
        const int at = j * pitch + v * lanes;
        if (v >= j / lanes) lows[v] = hn::MulAdd(entry, hn::Load(tag, to_low + at), lows[v]);
        if (v <= j / lanes) highs[v] = hn::MulAdd(entry, hn::Load(tag, to_high + at), highs[v]);
      });
    });
    for (int v = 0; v < vectors; ++v) {
      low.put(row + v * lanes, lows[v]);
      high.put(row + v * lanes, highs[v]);
    }
    for (int at = row + vectors * lanes; at < row + pitch; at += lanes) {
      hn::Store(splat(low.data[row + n - 1]), tag, low.data + at);
      hn::Store(splat(high.data[row + n - 1]), tag, high.data + at);
    }
  }
}

/// The longest axis that has code of its own. The plain matrices are the reference.
inline constexpr int longest_unrolled = HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_SSE4 ? 0 : 12;

template <int n>
std::array<Extremes, 2> halve_axis(const std::array<AxisMap, 2>& maps, int axis,
                                   const Tensor<double>& in, Tensor<double>& low,
                                   Tensor<double>& high) {
  if constexpr (n < 2) {
    contract(maps[0], axis, in, low);
    contract(maps[1], axis, in, high);
    return {extremes(low), extremes(high)};
  } else {
    low.reshape(in.extents());
    high.reshape(in.extents());
    Half first{low.data()};
    Half second{high.data()};
    if (axis == 0) {
      halve_rows<n>(in, maps, first, second);
    } else {
      halve_across_rows<n>(in, axis, first, second);
    }
    return {first.extremes(), second.extremes()};
  }
}

inline std::array<Extremes, 2> halve(const std::array<AxisMap, 2>& maps, int axis,
                                     const Tensor<double>& in, Tensor<double>& low,
                                     Tensor<double>& high) {
  static constexpr auto by_length = []<int... n>(std::integer_sequence<int, n...>) {
    return std::array{halve_axis<n>...};
  }
  (std::make_integer_sequence<int, longest_unrolled + 1>());
  const int n = in.extents()[axis];
  return by_length[n <= longest_unrolled ? n : 0](maps, axis, in, low, high);
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
