// The floating-point mode that the proofs assume.
#pragma once

#include <cfenv>

namespace meshcheck {

/// While it lives, this thread rounds to nearest, keeps subnormal numbers and traps nothing. A
/// solver that calls the library may have chosen otherwise, as -ffast-math does.
class StandardArithmetic {
 public:
  StandardArithmetic() {
    std::fegetenv(&callers_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~StandardArithmetic() { std::fesetenv(&callers_); }
  StandardArithmetic(const StandardArithmetic&) = delete;
  StandardArithmetic& operator=(const StandardArithmetic&) = delete;

 private:
  std::fenv_t callers_{};
};

}  // namespace meshcheck
