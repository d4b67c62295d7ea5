// Highway compiles this file once for each instruction set.
#include "lib/kernel/kernel.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <stdexcept>
#include <string>

#include "lib/kernel/normal.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lib/kernel/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "lib/kernel/lanes-inl.hpp"
// The rest build on it, in this order.
#include "lib/kernel/tensor-inl.hpp"

#include "lib/kernel/columns-inl.hpp"

#include "lib/kernel/determinant-inl.hpp"
#include "lib/kernel/screen-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

constexpr BatchLayout box_layout(int dim, int p, bool tensor = true) {
  const int depth = dim == 3 ? p + 1 : 1;
  BatchLayout layout{dim, false, tensor ? Extents{p + 1, p + 1, depth} : Extents{}};
  for (int a = 0; a < dim; ++a) {
    layout.columns[a] = {p + 1, p + 1, depth};
    --layout.columns[a][a];
  }
  return layout;
}

constexpr BatchLayout simplex_layout(int dim, int p) {
  BatchLayout layout{dim};
  for (int a = 0; a < dim; ++a) layout.columns[a] = {p, p, dim == 3 ? p : 1};
  return layout;
}

constexpr BatchLayout prism_layout(int p) {
  return {3, false, {}, {{{p, p, p + 1}, {p, p, p + 1}, {p + 1, p + 1, p}}}};
}

// Loops over so few entries are several times faster when the compiler knows their lengths.
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128 || HWY_TARGET == HWY_SSE4
constexpr std::array<BatchLayout, 0> pinned_layouts{};
#else
constexpr std::array pinned_layouts{box_layout(3, 1), box_layout(3, 2),     box_layout(3, 3),
                                    box_layout(3, 4), simplex_layout(3, 1), simplex_layout(3, 2),
                                    prism_layout(2),  box_layout(2, 1),     box_layout(2, 2),
                                    box_layout(2, 3), box_layout(2, 4),     simplex_layout(2, 2)};
#endif

/// Layout number `index` of those pinned, or past their end the plan's own.
template <std::size_t index>
struct Sizes {
  static HWY_INLINE const BatchLayout& of(const BatchPlan& plan) {
    if constexpr (index < pinned_layouts.size()) {
      return pinned_layouts[index];
    } else {
      return plan.layout;
    }
  }
};

template <std::size_t index = 0, class Run>
HWY_INLINE auto with_sizes(const BatchPlan& plan, const Run& run) {
  if constexpr (index < pinned_layouts.size()) {
    if (plan.layout != pinned_layouts[index]) return with_sizes<index + 1>(plan, run);
  }
  return run(Sizes<index>{});
}

unsigned screen_any(const BatchInput& batch) {
  return with_sizes(*batch.plan, [&]<class S>(S) { return screen<S>(batch); });
}

void determinants_any(const BatchInput& batch, BatchDeterminants& out) {
  with_sizes(*batch.plan, [&]<class S>(S) { determinants<S>(batch, out); });
}

extern const Kernel functions;
constexpr Kernel functions{{}, lanes, contract, weigh, extremes, screen_any, determinants_any};

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace meshcheck {

std::span<const Kernel> supported_kernels() {
  static const std::vector<Kernel> kernels = [] {
    std::vector<Kernel> found;
    const auto offer = [&](std::string_view name, const Kernel* kernel, bool runs) {
      if (kernel != nullptr && runs) found.emplace_back(*kernel).name = name;
    };
    const std::int64_t targets = hwy::SupportedTargets();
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
