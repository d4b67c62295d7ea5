// Highway compiles this file once for each instruction set.
#include "lib/kernel/kernel.hpp"

#include <fmt/core.h>

#include <bit>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "lib/kernel/normal.hpp"
#include "lib/kernel/pinned.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lib/kernel/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "lib/kernel/lanes-inl.hpp"
// The rest build on it, in this order.
#include "lib/kernel/gather-inl.hpp"
#include "lib/kernel/square-inl.hpp"
#include "lib/kernel/tensor-inl.hpp"

#include "lib/kernel/columns-inl.hpp"
#include "lib/kernel/straight-inl.hpp"

#include "lib/kernel/product-inl.hpp"
#include "lib/kernel/single-inl.hpp"

#include "lib/kernel/determinant-inl.hpp"
#include "lib/kernel/screen-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

#ifdef NDEBUG
constexpr std::size_t pinned_count = is_fallback ? 0 : pinned_layouts.size();
#else
constexpr std::size_t pinned_count =
    is_fallback ? 0 : 1;  // each is slow to compile with a sanitizer
#endif

/// Layout number `index` of those pinned, or past their end the plan's own.
template <std::size_t index, bool flat = false>
struct Sizes {
  using Plane = Sizes<index, (index < pinned_count)>;

  static constexpr bool pinned = index < pinned_count;
  /// Has no positive size unless it is pinned.
  static constexpr BatchLayout fixed = !pinned ? BatchLayout{}
                                       : flat  ? pinned_layouts[index].plane()
                                               : pinned_layouts[index];

  static HWY_INLINE const BatchLayout& of(const BatchPlan& plan) {
    return pinned ? fixed : plan.layout;
  }
};

template <std::size_t index = 0, class Run>
HWY_INLINE auto with_sizes(const BatchPlan& plan, const Run& run) {
  if constexpr (index < pinned_count) {
    if (plan.pinned != index) return with_sizes<index + 1>(plan, run);
  }
  return run(Sizes<index>{});
}

void screen_any(const BatchInput& batch, double enough, double* ratios) {
  with_sizes(*batch.plan, [&]<class S>(S) { screen<S>(batch, enough, ratios); });
}

void straight_any(const BatchInput& batch, BatchBrackets& out) {
  batch.plan->layout.dimension == 2 ? straight<2>(batch, out) : straight<3>(batch, out);
}

void determinants_any(const BatchInput& batch, BatchDeterminants& out) {
  with_sizes(*batch.plan, [&]<class S>(S) { determinants<S>(batch, out); });
}

// In shapes.cpp.
void weigh_lanes(const double* coefficients, std::span<const double> weights, double* out);
void load_shapes(const BatchDeterminants& from, ShapeBatch& batch);
void narrow_shapes(ShapeBatch& batch, const ShapeGoal& goal, unsigned chosen);

extern const Kernel functions;
constexpr Kernel functions{
    {},
    lanes,
    contract,
    weigh,
    extremes,
    locate,
    least_off_face<double>,
    screen_any,
    straight_any,
    determinants_any,
    weigh_lanes,
    load_shapes,
    narrow_shapes,
    {single::convert, single::copy, single::lowest, least_off_face<float>, single::halve}};

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace meshcheck {

namespace {

/// Highway's own test is in its shared library, whose start-up takes 3 ms to calibrate a timer.
std::int64_t supported_targets() {
#if HWY_ARCH_X86
  const bool sse4 = __builtin_cpu_supports("sse4.2");
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi2");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  return (sse4 ? HWY_SSE4 : 0) | (avx2 ? HWY_AVX2 : 0) | (avx512 ? HWY_AVX3 : 0);
#else
  return hwy::SupportedTargets();
#endif
}

}  // namespace

std::span<const Kernel> supported_kernels() {
  static const std::vector<Kernel> kernels = [] {
    std::vector<Kernel> found;
    const auto offer = [&](std::string_view name, const Kernel* kernel, bool runs) {
      if (kernel != nullptr && runs) found.emplace_back(*kernel).name = name;
    };
    const std::int64_t targets = supported_targets();
    offer("avx512", HWY_CHOOSE_AVX3(functions), (targets & HWY_AVX3) != 0);
    offer("avx2", HWY_CHOOSE_AVX2(functions), (targets & HWY_AVX2) != 0);
    offer("sse4", HWY_CHOOSE_SSE4(functions), (targets & HWY_SSE4) != 0);
    offer("neon", HWY_CHOOSE_NEON(functions), (targets & HWY_NEON) != 0);
    offer("scalar", HWY_CHOOSE_FALLBACK(functions), true);
    return found;
  }();
  return kernels;
}

const Kernel& default_kernel() {
  const char* wanted = std::getenv("MESHCHECK_KERNEL");
  std::string names;
  for (const Kernel& kernel : supported_kernels()) {
    if (wanted == nullptr || *wanted == '\0' || kernel.name == wanted) return kernel;
    names += fmt::format(" {}", kernel.name);
  }
  throw std::invalid_argument("MESHCHECK_KERNEL must be one that this CPU runs:" + names);
}

}  // namespace meshcheck
#endif
