// Operations on one polynomial, whose entries lie across the lanes.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

/// out[r] = sum over k of scalars[r][k] vectors[k], for r < count. Strides are in doubles.
struct Combination {
  const double* scalars;
  int scalar_stride;
  const double* vectors;
  int vector_stride;
  double* out;
  int out_stride;
  int count;
};

/// Adds n terms to `rows` results at once, so that their chains of sums overlap.
template <int n, int rows>
HWY_INLINE void combine_rows(const Combination& job, const V (&held)[n], int first, int row) {
  const double* scalars = job.scalars + row * job.scalar_stride + first;
  double* out = job.out + row * job.out_stride;
  V sum[rows];
  for (int r = 0; r < rows; ++r)
    sum[r] = first == 0 ? hn::Zero(tag) : hn::Load(tag, out + r * job.out_stride);
  for (int k = 0; k < n; ++k) {
    for (int r = 0; r < rows; ++r)
      sum[r] = hn::MulAdd(splat(scalars[r * job.scalar_stride + k]), held[k], sum[r]);
  }
  for (int r = 0; r < rows; ++r) hn::Store(sum[r], tag, out + r * job.out_stride);
}

/// Adds up terms first .. first + n - 1, with their vectors held in registers.
template <int n>
void combine(const Combination& shared, int first) {
  const Combination job = shared;  // which no store can then be taken to change
  constexpr int together = n % 3 == 0 ? 3 : 4;
  V held[n];
  for (int k = 0; k < n; ++k)
    held[k] = hn::Load(tag, job.vectors + (first + k) * job.vector_stride);
  int row = 0;
  for (; row + together <= job.count; row += together)
    combine_rows<n, together>(job, held, first, row);
  for (; row < job.count; ++row) combine_rows<n, 1>(job, held, first, row);
}

HWY_INLINE void combine(const Combination& job, int terms) {
  static constexpr std::array<void (*)(const Combination&, int), 12> by_length{
      combine<1>, combine<2>, combine<3>, combine<4>,  combine<5>,  combine<6>,
      combine<7>, combine<8>, combine<9>, combine<10>, combine<11>, combine<12>};
  constexpr int most = static_cast<int>(by_length.size());
  for (int first = 0; first < terms; first += most) {
    by_length[std::min(most, terms - first) - 1](job, first);
  }
}

inline void contract(const AxisMap& map, int axis, const Tensor<double>& in, Tensor<double>& out) {
  const int rows = map.entries.rows();
  const int terms = map.entries.columns();
  Extents extents = in.extents();
  extents[axis] = rows;
  out.reshape(extents);

  if (axis == 0) {  // each row of the result combines the matrix's columns
    for (int i = 0; i < out.pitch(); i += lanes) {
      combine({in.data(), in.pitch(), map.transposed.data() + i, out.pitch(), out.data() + i,
               out.pitch(), in.rows()},
              terms);
    }
    return;
  }
  const int inner = in.stride(axis);
  for (int outer = 0; outer < (axis == 1 ? extents[2] : 1); ++outer) {
    for (int i = 0; i < inner; i += lanes) {
      combine({map.entries.data(), terms, in.data() + outer * terms * inner + i, inner,
               out.data() + outer * rows * inner + i, inner, rows},
              terms);
    }
  }
}

inline double weigh(const Tensor<double>& in, const std::array<const double*, 3>& weights) {
  const auto [n0, n1, n2] = in.extents();
  const int pitch = in.pitch();
  double total = 0;
  for (int i = 0; i < n0; i += lanes) {
    V sum = hn::Zero(tag);
    for (int k = 0; k < n2; ++k) {
      if (weights[2][k] == 0) continue;  // all but one are, at a point of a face
      const double* row = in.data() + k * n1 * pitch + i;
      V plane = hn::Zero(tag);
      for (int j = 0; j < n1; ++j, row += pitch)
        plane = hn::MulAdd(splat(weights[1][j]), hn::Load(tag, row), plane);
      sum = hn::MulAdd(splat(weights[2][k]), plane, sum);
    }
    std::array<double, lanes> line;
    hn::StoreU(sum, tag, line.data());
    for (int lane = 0; lane < std::min(lanes, n0 - i); ++lane)
      total += weights[0][i + lane] * line[lane];
  }
  return total;
}

inline Extremes extremes(const Tensor<double>& in) {
  const double* data = in.data();
  const int last = static_cast<int>(in.size()) - lanes;
  V least = hn::Load(tag, data);
  V greatest = least;
  // From both ends at once, which halves the chain of dependent steps.
  for (int i = 0; 2 * i <= last; i += lanes) {
    const V front = hn::Load(tag, data + i);
    const V back = hn::Load(tag, data + last - i);
    least = hn::Min(least, hn::Min(front, back));
    greatest = hn::Max(greatest, hn::Max(front, back));
  }
  return {hn::GetLane(hn::MinOfLanes(tag, least)), hn::GetLane(hn::MaxOfLanes(tag, greatest))};
}

inline Position locate(const Tensor<double>& in, double value) {
  const double* data = in.data();
  const int last = static_cast<int>(in.size()) - lanes;
  int at = 0;
  while (at < last && hn::AllFalse(tag, splat(value) == hn::Load(tag, data + at))) at += lanes;
  at += std::max(
      0, static_cast<int>(hn::FindFirstTrue(tag, splat(value) == hn::Load(tag, data + at))));
  const int row = at / in.pitch();
  return {at % in.pitch(), row % in.extents()[1], row / in.extents()[1]};
}

/// The least of `count` vectors, `step` entries apart.
template <class D>
HWY_INLINE hn::Vec<D> least_of(D d, const hn::TFromD<D>* first, int count, int step) {
  auto front = hn::Load(d, first);
  auto back = front;
  for (int i = 0; 2 * i < count; ++i) {
    front = hn::Min(front, hn::Load(d, first + i * step));
    back = hn::Min(back, hn::Load(d, first + (count - 1 - i) * step));
  }
  return hn::Min(front, back);
}

template <class T>
T least_off_face(const T* data, const Extents& extents, int axis, int index) {
  const hn::CappedTag<T, max_lanes> d;
  constexpr int width = static_cast<int>(hn::MaxLanes(decltype(d)()));
  const int n = extents[axis];
  const int first = index == 0 ? 1 : 0;
  const int pitch = padded(extents[0]);
  auto least = hn::Inf(d);
  if (axis == 0) {
    for (int i = 0; i < n; i += width) {
      const auto place = hn::Iota(d, static_cast<T>(i - first));
      const auto off_face =
          hn::And(place >= hn::Zero(d), place < hn::Set(d, static_cast<T>(n - 1)));
      least = hn::IfThenElse(
          off_face, hn::Min(least, least_of(d, data + i, extents[1] * extents[2], pitch)), least);
    }
  } else {
    const int step = padded_steps(extents)[axis];
    for (int outer = 0; outer < (axis == 1 ? extents[2] : 1); ++outer) {
      const T* run = data + (outer * n + first) * step;
      least = hn::Min(least, least_of(d, run, (n - 1) * step / width, width));
    }
  }
  return hn::GetLane(hn::MinOfLanes(d, least));
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
