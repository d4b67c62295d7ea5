// The bounding engine: brackets the minimum of a polynomial over the unit cube.
#pragma once

#include <limits>
#include <optional>

#include "lib/bounding/polynomial.hpp"
#include "meshcheck/certify.hpp"

namespace meshcheck {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// What is proved about a minimum.
struct Minimum {
  Interval value{-infinity, infinity};
  Point at{};  ///< a point of the cube where the function is at most value.upper

  void offer(double upper, const Point& point) {
    if (upper < value.upper) *this = {{value.lower, upper}, point};
  }
};

/// When a search may stop. It also stops where rounding hides the answer.
struct Goal {
  /// Find out whether the minimum is above or below this.
  std::optional<double> level{};
  /// Narrow the bracket to this share of the scale.
  std::optional<double> tolerance{};
  /// At most max |p|. The search raises it to the magnitude of any value that it meets.
  double scale = 0;
  /// In multiplications, roughly. This is a few seconds on one core.
  std::size_t work_limit = std::size_t{1} << 33;

  [[nodiscard]] double scale_given(double upper) const {
    return std::max(scale, upper < 0 ? -upper : 0);
  }

  /// The goal is met once the minimum is proved above this, given an upper bound on it.
  [[nodiscard]] double cutoff(double upper) const {
    const double narrow = tolerance ? upper - *tolerance * scale_given(upper) : -infinity;
    return level && upper >= *level ? std::max(narrow, *level) : narrow;
  }
  [[nodiscard]] bool met_by(const Interval& minimum) const {
    const double least = cutoff(minimum.upper);
    return minimum.lower > least || least == -infinity;
  }
};

/// Which extreme to look for. A maximum is found, and reported, as the minimum of the negative.
enum class Extreme : int { least = 1, greatest = -1 };

/// Throws std::invalid_argument unless the options are in range.
void require_valid(const BoundingOptions& options);

/// Cheap to make; its working memory belongs to the thread.
class Bounder {
 public:
  Bounder(const Kernel& kernel, const BoundingOptions& options)
      : kernel_(kernel), options_(options) {}

  /// Improves `known` until the goal is met. The data must be finite, and far from overflow.
  /// Values are bounded with boxes unless the options ask for Bernstein coefficients.
  /// Returns the work that it took.
  std::size_t narrow(const Polynomial& polynomial, Extreme extreme, const Goal& goal,
                     Minimum& known) const;

  [[nodiscard]] const Kernel& kernel() const { return kernel_; }
  [[nodiscard]] const BoundingOptions& options() const { return options_; }

 private:
  const Kernel& kernel_;
  BoundingOptions options_;
};

}  // namespace meshcheck
