// Which of two failing elements is the worse.
#pragma once

#include <algorithm>

#include "meshcheck/certify.hpp"

namespace meshcheck {

/// The greater gets a place in a list of the worst, which is then shown by Verdict. An element that
/// is only misnumbered is the easiest to mend.
[[nodiscard]] constexpr int gravity(Verdict verdict, bool tangled) {
  if (verdict == Verdict::invalid) return 4;
  if (verdict == Verdict::reversed) return tangled ? 3 : 1;
  return verdict == Verdict::degenerate ? 2 : 0;
}

/// Deeper folds tie, as do those with no point where det J is proved positive.
inline constexpr double deepest_fold = -1e9;

/// The ratio, continued below -1 for an invalid element as min det J / max det J. It does not fall
/// as any argument rises.
[[nodiscard]] constexpr double unclamped_ratio(Verdict verdict, double ratio, double min,
                                               double max) {
  if (verdict != Verdict::invalid || ratio > -1) return ratio;
  return max * deepest_fold < min ? std::min(-1.0, min / max) : deepest_fold;
}

[[nodiscard]] inline bool has_shape_gate(const CertifyOptions& options) {
  return options.min_scaled_jacobian || options.min_isotropy;
}

[[nodiscard]] inline bool measures_shape(const CertifyOptions& options) {
  return options.quality || has_shape_gate(options);
}

/// The least of those measures that have a gate.
[[nodiscard]] inline double least_gated(const CertifyOptions& options, double ratio,
                                        double scaled_jacobian, double isotropy) {
  return std::min({options.min_ratio ? ratio : 2, options.min_scaled_jacobian ? scaled_jacobian : 2,
                   options.min_isotropy ? isotropy : 2});
}

/// What orders the elements of one gravity: the lesser is the worse.
[[nodiscard]] inline double ranking_value(const CertifyOptions& options, Verdict verdict,
                                          const Measurement& measured) {
  if (verdict == Verdict::valid && has_shape_gate(options)) {
    return least_gated(options, measured.ratio, measured.quality.scaled_jacobian.upper,
                       measured.quality.isotropy.upper);
  }
  return unclamped_ratio(verdict, measured.ratio, measured.min.upper, measured.max.lower);
}

}  // namespace meshcheck
