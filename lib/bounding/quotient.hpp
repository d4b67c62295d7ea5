// Bounds on a rational function, through the polynomial engine.
#pragma once

#include "lib/bounding/bounder.hpp"

namespace meshcheck {

/// P / Q, where both are in one form with the same extents.
struct Quotient {
  const Polynomial& numerator;
  const Polynomial& denominator;
  Interval denominator_range;  ///< holds Q everywhere, and is positive
};

/// Bounder::narrow for P / Q.
void narrow(const Bounder& bounder, const Quotient& quotient, Extreme extreme, const Goal& goal,
            Minimum& known);

}  // namespace meshcheck
