// The steps of a search on Singles, whose entries lie across the lanes.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE::single {

using Tag = hn::CappedTag<float, max_lanes>;
using V = hn::Vec<Tag>;
inline constexpr Tag tag;
inline constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));

HWY_INLINE V splat(float value) { return hn::Set(tag, value); }
HWY_INLINE V load(const float* at) { return hn::Load(tag, at); }
HWY_INLINE float least_lane(V x) { return hn::GetLane(hn::MinOfLanes(tag, x)); }

inline void convert(const double* coefficients, double factor, const Singles& out) {
  const int n = out.extents[0];
  const int pitch = out.pitch();
  for (float *row = out.data, *end = row + out.size(); row < end; row += pitch) {
    const float last = static_cast<float>(coefficients[(n - 1) * HWY_NAMESPACE::lanes] * factor);
    for (int i = pitch - max_lanes; i < pitch; i += lanes) hn::Store(splat(last), tag, row + i);
    for (int i = 0; i < n - 1; ++i)
      row[i] = static_cast<float>(coefficients[i * HWY_NAMESPACE::lanes] * factor);
    coefficients += n * HWY_NAMESPACE::lanes;
  }
}

inline float copy(const Singles& in, float sign, float* out) {
  V least = hn::Inf(tag);
  const float* data = in.data;
  for (int at = 0, size = in.size(); at < size; at += lanes) {
    const V entry = load(data + at) * splat(sign);
    hn::Store(entry, tag, out + at);
    least = hn::Min(least, entry);
  }
  return least_lane(least);
}

/// The offset of the first entry with this value. Where it lies is a toss-up, so nothing branches
/// on that.
HWY_INLINE int find(const float* data, int size, float value) {
  V place = hn::Iota(tag, static_cast<float>(size - lanes));
  V first = splat(static_cast<float>(size - 1));
  for (int at = size - lanes; at >= 0; at -= lanes, place = place - splat(lanes))
    first = hn::IfThenElse(load(data + at) == splat(value), place, first);
  return static_cast<int>(least_lane(first));
}

inline Lowest lowest(const Singles& in, float least) {
  const auto [n0, n1, n2] = in.extents;
  const int pitch = in.pitch();
  const int offset = find(in.data, in.size(), least);
  const int row = offset >> (pitch == 8 ? 3 : 4);
  const int plane = static_cast<int>(static_cast<float>(row) * single_axes[n1].reciprocal + 0.01F);
  const Position at{offset & (pitch - 1), row - plane * n1, plane};

  const float* along = single_axes[n0].basis[at[0]].data();
  const float* across = single_axes[n1].basis[at[1]].data();
  const float* up = single_axes[n2].basis[at[2]].data();
  V total = hn::Zero(tag);
  for (int i = 0; i < n0; i += lanes) {
    V sum = hn::Zero(tag);
    const float* entry = in.data + i;
    for (int k = 0; k < n2; ++k) {
      V part = hn::Zero(tag);
      for (int j = 0; j < n1; ++j, entry += pitch)
        part = hn::MulAdd(splat(across[j]), load(entry), part);
      sum = hn::MulAdd(splat(up[k]), part, sum);
    }
    total = hn::MulAdd(load(along + i), sum, total);
  }
  return {at, offset, hn::GetLane(hn::SumOfLanes(tag, total))};
}

inline float least_off_face(const Singles& in, int axis, int index) {
  const int n = in.extents[axis];
  const int first = index == 0 ? 1 : 0;
  const int size = in.size();
  V least = hn::Inf(tag);
  if (axis == 0) {
    for (int i = 0; i < n; i += lanes) {
      V own = least;
      for (int at = i; at < size; at += in.pitch()) own = hn::Min(own, load(in.data + at));
      const V place = hn::Iota(tag, static_cast<float>(i - first));
      least = hn::IfThenElse(hn::And(place >= splat(0), place < splat(static_cast<float>(n - 1))),
                             own, least);
    }
  } else {
    const int step = in.steps()[axis];
    for (int run = first * step; run < size; run += n * step) {
      for (int at = run; at < run + (n - 1) * step; at += lanes)
        least = hn::Min(least, load(in.data + at));
    }
  }
  return least_lane(least);
}

/// The memory of one half, and the least of what was put there.
struct Half {
  float* data;
  V least = hn::Inf(tag);

  HWY_INLINE void put(int at, V value) {
    hn::Store(value, tag, data + at);
    least = hn::Min(least, value);
  }
};

template <int fixed>
std::array<float, 2> halve_axis(const Singles& in, int axis, float* second) {
  const int n = fixed > 0 ? fixed : in.extents[axis];
  const int size = in.size();
  Half low{in.data};
  Half high{second};
  if (axis == 0) {
    constexpr int most = padded(max_single_extent) / lanes;
    constexpr int fixed_vectors = padded(fixed) / lanes;
    const int vectors = padded(n) / lanes;
    const auto& [to_low, to_high] = single_axes[n].halves;
    for (int row = 0; row < size; row += padded(n)) {
      V lows[most];
      V highs[most];
      repeat<fixed_vectors>(vectors, [&](int v) MESHCHECK_INLINED { lows[v] = highs[v] = hn::Zero(tag); });
      repeat<fixed>(n, [&](int j) MESHCHECK_INLINED {
        const V entry = splat(low.data[row + j]);
        repeat<fixed_vectors>(vectors, [&](int v) MESHCHECK_INLINED {
          if (j < (v + 1) * lanes) lows[v] = hn::MulAdd(entry, load(&to_low[j][v * lanes]), lows[v]);
          if (j >= std::min(v * lanes, n - 1))
            highs[v] = hn::MulAdd(entry, load(&to_high[j][v * lanes]), highs[v]);
        });
      });
      repeat<fixed_vectors>(vectors, [&](int v) MESHCHECK_INLINED {
        low.put(row + v * lanes, lows[v]);
        high.put(row + v * lanes, highs[v]);
      });
    }
  } else {
    const int step = in.steps()[axis];
    for (int outer = 0; outer < size; outer += n * step) {
      for (int at = outer; at < outer + step; at += lanes) {
        V sums[max_single_extent];
        repeat<fixed>(n, [&](int i) MESHCHECK_INLINED { sums[i] = load(low.data + at + i * step); });
        repeat<fixed>(n, [&](int level) MESHCHECK_INLINED {
          const int last = n - 1 - level;
          const V share = splat(1.0F / static_cast<float>(1 << level));
          low.put(at + level * step, sums[0] * share);
          high.put(at + last * step, sums[last] * share);
          repeat<fixed - 1>(n - 1, [&](int i) MESHCHECK_INLINED {
            if (i < last) sums[i] = sums[i] + sums[i + 1];
          });
        });
      }
    }
  }
  return {least_lane(low.least), least_lane(high.least)};
}

inline std::array<float, 2> halve(const Singles& in, int axis, float* second) {
  static constexpr auto by_length = []<int... n>(std::integer_sequence<int, n...>) {
    return std::array{halve_axis<(n < 2 || n > longest_unrolled ? 0 : n)>...};
  }
  (std::make_integer_sequence<int, max_single_extent + 1>());
  return by_length[in.extents[axis]](in, axis, second);
}

}  // namespace meshcheck::HWY_NAMESPACE::single
HWY_AFTER_NAMESPACE();
