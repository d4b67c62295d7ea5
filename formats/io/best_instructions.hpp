// Running a loop over text with the instructions of this processor, and not of the oldest one.
#pragma once

namespace meshcheck::io {

#ifdef __x86_64__

namespace detail {
template <class Body>
[[gnu::target("avx2,bmi,bmi2,lzcnt,popcnt"), gnu::flatten]] auto with_avx2(const Body& body) {
  return body();
}
}  // namespace detail

/// Returns body(), which is compiled twice, with all that it calls. AVX2 and BMI2 imply the rest.
template <class Body>
auto with_best_instructions(const Body& body) {
  const bool recent = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
  return recent ? detail::with_avx2(body) : body();
}

#else

template <class Body>
auto with_best_instructions(const Body& body) {
  return body();
}

#endif

}  // namespace meshcheck::io
