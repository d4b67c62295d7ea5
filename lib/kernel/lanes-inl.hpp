// The vector type, and arrays of it.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, max_lanes>;
using V = hn::Vec<Tag>;
inline constexpr Tag tag;
inline constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));

/// Few machines use these, so they get no code for special sizes.
inline constexpr bool is_fallback = HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_SSE4;

HWY_INLINE V splat(double value) { return hn::Set(tag, value); }

/// Consecutive vectors in aligned memory.
struct Vectors {
  double* first;

  HWY_INLINE V operator[](int i) const { return hn::Load(tag, first + i * lanes); }
  HWY_INLINE void set(int i, V value) const { hn::Store(value, tag, first + i * lanes); }
  [[nodiscard]] HWY_INLINE Vectors from(int i) const { return {first + i * lanes}; }
};

/// For a lambda that works on vectors.
#define MESHCHECK_INLINED HWY_ATTR __attribute__((always_inline))

/// Calls body(i) for each i < n. A positive `fixed` equals n, and unrolls the loop, so that arrays
/// that i indexes can live in registers.
template <int fixed, class Body>
HWY_INLINE void repeat(int n, const Body& body) {
  if constexpr (fixed > 0) {
#pragma GCC unroll 18
    for (int i = 0; i < fixed; ++i) body(i);
  } else {
#pragma GCC unroll 1
    for (int i = 0; i < n; ++i) body(i);
  }
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
