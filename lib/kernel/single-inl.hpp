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
  constexpr int doubles = HWY_NAMESPACE::lanes;
  const hn::Rebind<float, HWY_NAMESPACE::Tag> narrow;
  const int n = out.extents[0];
  const int pitch = out.pitch();
  float* const end = out.data + out.size();
  for (int i = 0; i < pitch; i += doubles) {
    std::array<const std::byte*, doubles> at;
    for (int lane = 0; lane < doubles; ++lane)
      at[lane] =
          reinterpret_cast<const std::byte*>(coefficients + std::min(i + lane, n - 1) * doubles);
    for (float* row = out.data + i; row < end; row += pitch) {
      hn::Store(hn::DemoteTo(narrow, load_coordinate(at.data(), 0) * HWY_NAMESPACE::splat(factor)),
                narrow, row);
      repeat<doubles>(
          doubles, [&](int lane) MESHCHECK_INLINED { at[lane] += sizeof(double) * n * doubles; });
    }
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

/// The first entry with this value, which is the least.
HWY_INLINE Lowest find(const Singles& in, float least) {
  const auto [one, pitch, plane] = in.steps();
  const auto holds = [least](V x) MESHCHECK_INLINED { return x == splat(least); };
  int k = 0;
  const float* at = in.data;
  for (; k + 1 < in.extents[2]; ++k, at += plane) {
    if (!hn::AllFalse(tag, holds(least_of(tag, at, plane / lanes, lanes)))) break;
  }
  int offset = 0;
  while (offset + lanes < plane && hn::AllFalse(tag, holds(load(at + offset)))) offset += lanes;
  offset += std::max(0, static_cast<int>(hn::FindFirstTrue(tag, holds(load(at + offset)))));
  const int j = offset >> std::countr_zero(static_cast<unsigned>(pitch));
  return {{offset - j * pitch, j, k}, k * plane + offset, least};
}

/// The sum of `count` vectors, `step` entries apart, each times a weight. Two sums overlap in time.
HWY_INLINE V weigh(const float* weights, const float* first, int count, int step) {
  V even = hn::Zero(tag);
  V odd = count % 2 == 0 ? even : splat(weights[count - 1]) * load(first + (count - 1) * step);
  for (int i = 0; i + 1 < count; i += 2) {
    even = hn::MulAdd(splat(weights[i]), load(first + i * step), even);
    odd = hn::MulAdd(splat(weights[i + 1]), load(first + (i + 1) * step), odd);
  }
  return even + odd;
}

inline Lowest lowest(const Singles& in, float least) {
  Lowest found = find(in, least);
  const auto [one, pitch, plane] = in.steps();
  const auto weights = [&](int axis) {
    return single_axes[in.extents[axis]].basis[found.at[axis]].data();
  };
  // On a face, only the coefficients of that face count.
  const auto on_face = [&](int axis) {
    return found.at[axis] == 0 || found.at[axis] == in.extents[axis] - 1;
  };
  const int j = found.at[1];
  const int k = found.at[2];
  V total = hn::Zero(tag);
  for (int i = 0; i < in.extents[0]; i += lanes) {
    const float* first = in.data + i;
    V sum;
    if (on_face(2)) {
      sum = weigh(weights(1), first + k * plane, in.extents[1], pitch);
    } else if (on_face(1)) {
      sum = weigh(weights(2), first + j * pitch, in.extents[2], plane);
    } else {
      sum = hn::Zero(tag);
      for (int up = 0; up < in.extents[2]; ++up, first += plane)
        sum =
            hn::MulAdd(splat(weights(2)[up]), weigh(weights(1), first, in.extents[1], pitch), sum);
    }
    total = hn::MulAdd(load(weights(0) + i), sum, total);
  }
  found.value = hn::GetLane(hn::SumOfLanes(tag, total));
  return found;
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
    const SingleAxis::Rows& to_low = single_axes[n].halves[0];
    const SingleAxis::Rows& to_high = single_axes[n].halves[1];
    for (int row = 0; row < size; row += padded(n)) {
      V lows[most];
      V highs[most];
      repeat<fixed_vectors>(vectors,
                            [&](int v) MESHCHECK_INLINED { lows[v] = highs[v] = hn::Zero(tag); });
      repeat<fixed>(n, [&](int j) MESHCHECK_INLINED {
        const V entry = splat(low.data[row + j]);
        repeat<fixed_vectors>(vectors, [&](int v) MESHCHECK_INLINED {
          if (j < (v + 1) * lanes)
            lows[v] = hn::MulAdd(entry, load(&to_low[j][v * lanes]), lows[v]);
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
        repeat<fixed>(n,
                      [&](int i) MESHCHECK_INLINED { sums[i] = load(low.data + at + i * step); });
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

/// The `fixed` that serves an axis of n coefficients.
constexpr int unrolled_for(int n) {
  if constexpr (is_fallback) return 0;
  return n < 2 ? 0 : n;
}

inline std::array<float, 2> halve(const Singles& in, int axis, float* second) {
  static constexpr auto by_length = []<int... n>(std::integer_sequence<int, n...>) {
    return std::array{halve_axis<unrolled_for(n)>...};
  }
  (std::make_integer_sequence<int, max_single_extent + 1>());
  return by_length[in.extents[axis]](in, axis, second);
}

}  // namespace meshcheck::HWY_NAMESPACE::single
HWY_AFTER_NAMESPACE();
