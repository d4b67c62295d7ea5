// A short search in single precision, which meets most goals on Bernstein coefficients.
#pragma once

#include "lib/bounding/bounder.hpp"
#include "lib/kernel/single.hpp"

namespace meshcheck {

/// Depth first, with one allowance for all rounding. What it leaves open is for a Bounder.
class QuickSearch {
 public:
  [[nodiscard]] static bool takes(const Extents& n) {
    return std::ranges::max(n) <= max_single_extent;
  }

  /// The coefficients lie Kernel::lanes apart, and none exceeds `magnitude`. The function is within
  /// `radius` of their polynomial. Both are finite, and their sum is between 2^-900 and 2^900.
  /// They are read later, and must stay in place.
  void load(const Extents& extents, const double* coefficients, double magnitude, double radius);

  /// Improves `known`, but may not meet the goal.
  void narrow(const Kernel& kernel, Extreme extreme, const Goal& goal, Minimum& known);
  /// Finds the value at a minimum's witness again in doubles, so that a report agrees with what a
  /// user finds there.
  void polish(const Kernel& kernel, Minimum& least) const;

 private:
  static constexpr int max_depth = 18;
  static constexpr int max_steps = 160;

  struct Cell {
    Singles coefficients;
    float least;
    int depth;
    std::array<std::uint8_t, 3> axes;  ///< the cube's axis for each of the cell's
    std::array<float, 3> origin;       ///< by the cube's axes; exact at these depths
    std::array<float, 3> size;
  };
  class Run;

  Extents extents_{};
  const double* source_ = nullptr;
  bool converted_ = false;
  double radius_ = 0;
  double unit_ = 0;       // of the floats
  double noise_ = 0;      // how far from the function any of them may be
  Buffer<float> memory_;  // the whole polynomial, and then a place for each cell
};

}  // namespace meshcheck
