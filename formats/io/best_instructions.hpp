// Running a loop over text with the instructions of this processor, and not of the oldest one.
#pragma once

namespace meshcheck::io {

#ifdef __x86_64__

/// These imply the rest of what with_avx2() uses.
inline bool has_avx2() {
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
         __builtin_cpu_supports("fma");
}

template <class Body>
[[gnu::target("avx2,bmi,bmi2,fma,lzcnt,popcnt"), gnu::flatten]] auto with_avx2(const Body& body) {
  return body();
}

/// Returns body(), which is compiled twice, with all that it calls.
template <class Body>
auto with_best_instructions(const Body& body) {
  return has_avx2() ? with_avx2(body) : body();
}

#else

template <class Body>
auto with_best_instructions(const Body& body) {
  return body();
}

#endif

}  // namespace meshcheck::io
