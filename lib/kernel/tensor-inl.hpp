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

/// Adds up terms first .. first + n - 1, with their vectors held in registers.
template <int n>
void combine(const Combination& job, int first) {
  V held[n];
  for (int k = 0; k < n; ++k)
    held[k] = hn::Load(tag, job.vectors + (first + k) * job.vector_stride);
  const auto [all_scalars, scalar_stride, vectors, vector_stride, all_out, out_stride, count] = job;
  for (int r = 0; r < count; ++r) {
    const double* scalars = all_scalars + r * scalar_stride + first;
    double* out = all_out + r * out_stride;
    V sum = first == 0 ? hn::Zero(tag) : hn::Load(tag, out);
    for (int k = 0; k < n; ++k) sum = hn::MulAdd(splat(scalars[k]), held[k], sum);
    hn::Store(sum, tag, out);
  }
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
  double total = 0;
  for (int i = 0; i < n0; i += lanes) {
    V sum = hn::Zero(tag);
    const double* row = in.data() + i;
    for (int k = 0; k < n2; ++k) {
      V plane = hn::Zero(tag);
      for (int j = 0; j < n1; ++j, row += in.pitch()) {
        plane = hn::MulAdd(splat(weights[1][j]), hn::Load(tag, row), plane);
      }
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
  least = hn::MinOfLanes(tag, least);
  int at = 0;
  while (at < last && hn::AllFalse(tag, least == hn::Load(tag, data + at))) at += lanes;
  at += std::max(0, static_cast<int>(hn::FindFirstTrue(tag, least == hn::Load(tag, data + at))));
  return {hn::GetLane(least), hn::GetLane(hn::MaxOfLanes(tag, greatest)), at};
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
