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

/// x[component][node] = the coordinates less those of the first node. Spare lanes repeat the last
/// element. The extent is the greatest of their magnitudes, or huge if one is not finite.
template <class Index, int components>
HWY_INLINE void gather(const BatchInput& batch, int nodes, Vectors x, V* HWY_RESTRICT extent) {
  const int* places = batch.nodes.layout().columns.data();
  const std::uint64_t base = batch.nodes.layout().base;
  const std::byte* first_point = batch.points.address(0);
  const std::size_t stride = batch.points.stride();
  std::array<const std::byte*, lanes> rows;
  for (int lane = 0; lane < lanes; ++lane)
    rows[lane] =
        batch.nodes.address(batch.rows[std::min<std::size_t>(lane, batch.rows.size() - 1)]);

  // The rows of later batches usually lie just beyond this one, and can arrive while it is worked
  // on.
  const std::size_t batch_bytes = lanes * batch.nodes.layout().stride;
  for (std::size_t byte = 0; byte < batch_bytes; byte += 64)
    __builtin_prefetch(rows[0] + 2 * batch_bytes + byte);

  V origin[components] = {};
  V sum = hn::Zero(tag);  // Max can drop a NaN, but a sum keeps it
  for (int node = 0; node < nodes; ++node) {
    std::array<const std::byte*, lanes> at;
    repeat<lanes>(lanes, [&](int lane) MESHCHECK_INLINED {
      Index index;
      std::memcpy(&index, rows[lane] + places[node] * sizeof(Index), sizeof index);
      at[lane] = first_point + (index - base) * stride;
    });
    V point[components];
    for (int c = 0; c < components; ++c) point[c] = load_coordinate(at.data(), c);
    for (int c = 0; c < components; ++c) {
      if (node == 0) origin[c] = point[c];
      const V offset = point[c] - origin[c];
      x.set(c * nodes + node, offset);
      extent[c] = hn::Max(extent[c], hn::Abs(offset));
      sum = sum + offset;
    }
  }
  for (int c = 0; c < components; ++c)
    extent[c] = hn::IfThenElse(hn::Abs(sum) < splat(0x1p200), extent[c], splat(0x1p200));
}

template <int components>
HWY_NOINLINE void gather(const BatchInput& batch, int nodes, Vectors x, V* extent) {
  if (batch.nodes.layout().width == 4)
    return gather<std::uint32_t, components>(batch, nodes, x, extent);
  gather<std::uint64_t, components>(batch, nodes, x, extent);
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
