// From a mesh's arrays to the coordinates of a batch of elements, one in each lane.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE V load_coordinate(const std::byte* const* at, int component) {
  double value;
  std::memcpy(&value, *at + 8 * component, sizeof value);
  return splat(value);
}
#else
/// Two doubles from every other address in turn, `skip` doubles on.
template <class D>
HWY_INLINE hn::Vec<D> load_pairs(D d, const std::byte* const* at, int skip) {
  constexpr std::size_t count = hn::MaxLanes(D());
  if constexpr (count == 2) {
    const hn::Repartition<std::uint8_t, D> bytes;  // which need no alignment
    return hn::BitCast(d, hn::LoadU(bytes, reinterpret_cast<const std::uint8_t*>(*at) + 8 * skip));
  } else {
    const hn::Half<D> half;
    return hn::Combine(d, load_pairs(half, at + count / 2, skip), load_pairs(half, at, skip));
  }
}

/// One coordinate of the point that each lane has the address of. A gather instruction would do,
/// but microcode has made those slow on many processors.
HWY_INLINE V load_coordinate(const std::byte* const* at, int component) {
  const V even = load_pairs(tag, at, component / 2);
  const V odd = load_pairs(tag, at + 1, component / 2);
  return component == 0 ? hn::InterleaveLower(tag, even, odd) : hn::InterleaveUpper(tag, even, odd);
}
#endif

/// The nodes of a batch, in the scratch memory. Spare lanes repeat the last element.
struct Nodes {
  Vectors offsets;  ///< [component][node]: the coordinates less those of the first node
  /// The greatest of their magnitudes, per component. NaN unless every coordinate is finite and
  /// this lies in [2^-100, 2^100], which keeps all that follows clear of overflow and makes any
  /// underflow negligible beside the rounding errors that are counted.
  V extent[3];
};

/// Finds points from the integers in a block's rows.
template <class Index>
struct PointFinder {
  explicit PointFinder(const BatchInput& batch)
      : stride(batch.points.stride()),
        zero(reinterpret_cast<std::uintptr_t>(batch.points.address(0)) -
             batch.nodes.layout().base * stride) {}

  HWY_INLINE const std::byte* operator()(const std::byte* row, int place) const {
    Index index;
    std::memcpy(&index, row + place * sizeof index, sizeof index);
    return reinterpret_cast<const std::byte*>(zero + index * stride);  // NOLINT(*-int-to-ptr)
  }

  std::size_t stride;
  std::uintptr_t zero;  ///< where the point with the integer 0 would be
};

template <class Index, int components>
HWY_NOINLINE Nodes gather(const BatchInput& batch) {
  const int nodes = batch.plan->nodes;
  const int* places = batch.nodes.layout().columns.data();
  const PointFinder<Index> point_of(batch);
  std::array<const std::byte*, lanes> rows;
  for (int lane = 0; lane < lanes; ++lane)
    rows[lane] =
        batch.nodes.address(batch.rows[std::min<std::size_t>(lane, batch.rows.size() - 1)]);

  // The rows of later batches usually lie just beyond this one, and can arrive while it is worked
  // on.
  const std::size_t batch_bytes = lanes * batch.nodes.layout().stride;
  for (std::size_t byte = 0; byte < batch_bytes; byte += 64)
    __builtin_prefetch(rows[0] + 4 * batch_bytes + byte);
  // Each point of the next batch is asked for as this one's is read, which keeps memory busy.
  const bool prefetch = batch.upcoming.size() == lanes;
  std::array<const std::byte*, lanes> next_rows{};
  for (int lane = 0; prefetch && lane < lanes; ++lane)
    next_rows[lane] = batch.nodes.address(batch.upcoming[lane]);

  const auto load = [&](int node, V* point) MESHCHECK_INLINED {
    std::array<const std::byte*, lanes> at;
    repeat<lanes>(
        lanes, [&](int lane) MESHCHECK_INLINED { at[lane] = point_of(rows[lane], places[node]); });
    for (int c = 0; c < components; ++c) point[c] = load_coordinate(at.data(), c);
    if (!prefetch) return;
    repeat<lanes>(lanes, [&](int lane) MESHCHECK_INLINED {
      const std::byte* next = point_of(next_rows[lane], places[node]);
      __builtin_prefetch(next);
      __builtin_prefetch(next + 8 * components - 1);  // it may cross into another cache line
    });
  };
  const Vectors x{batch.scratch};
  V origin[components];
  load(0, origin);
  V extent[3] = {hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)};
  for (int c = 0; c < components; ++c) x.set(c * nodes, hn::Zero(tag));
  V sum = hn::Zero(tag);  // Max can drop a NaN, but a sum keeps it
  for (int node = 1; node < nodes; ++node) {
    V offset[components];
    load(node, offset);
    for (int c = 0; c < components; ++c) {
      offset[c] = offset[c] - origin[c];
      x.set(c * nodes + node, offset[c]);
      extent[c] = hn::Max(extent[c], hn::Abs(offset[c]));
    }
    for (int c = 1; c < components; ++c) offset[0] = offset[0] + offset[c];
    sum = sum + offset[0];
  }

  // A surface may well be flat in one component.
  if (batch.plan->layout.surface)
    extent[0] = extent[1] = extent[2] = hn::Max(extent[0], hn::Max(extent[1], extent[2]));
  const auto finite = hn::Abs(sum) < splat(0x1p200);
  for (V& each : extent) {
    const auto in_range = hn::And(each > splat(0x1p-100), each < splat(0x1p100));
    each = hn::IfThenElse(hn::And(finite, in_range), each, hn::NaN(tag));
  }
  return {x, {extent[0], extent[1], extent[2]}};
}

HWY_INLINE Nodes gather_nodes(const BatchInput& batch) {
  const bool plane = batch.plan->layout.components() == 2;
  if (batch.nodes.layout().width == 4)
    return plane ? gather<std::uint32_t, 2>(batch) : gather<std::uint32_t, 3>(batch);
  return plane ? gather<std::uint64_t, 2>(batch) : gather<std::uint64_t, 3>(batch);
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
