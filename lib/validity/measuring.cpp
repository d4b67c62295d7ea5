// How an Examiner holds an element to the gates, and measures it.
#include "lib/element/bernstein_form.hpp"
#include "lib/element/shape_functions.hpp"
#include "lib/validity/examiner.hpp"

namespace meshcheck {
namespace {

/// x 2^exponent, rounded outwards where that is not a double.
Interval unscaled(const Interval& x, int exponent) {
  if (exponent == 0) return x;
  const auto scale = [exponent](double value, double outwards) {
    const double result = std::ldexp(value, exponent);
    return std::ldexp(result, -exponent) == value ? result : std::nextafter(result, outwards);
  };
  return {scale(x.lower, -infinity), scale(x.upper, infinity)};
}

}  // namespace

/// A gate on the ratio is met if, for some M, det J lies between `ratio` times M and M. The M that
/// is tried lies midway between those that the witnesses allow, so each failure halves that range.
void Examiner::search_towards(double ratio) {
  if (!(ratio > 0 && range_.max().upper < infinity)) return;
  constexpr std::size_t short_work = 1 << 20;
  for (int round = 0; round < 6 && least_ratio() < ratio; ++round) {
    const Interval min = range_.min();
    const Interval max = range_.max();
    if (!(max.lower > 0 && min.upper > ratio * max.lower)) return;
    const double middle = std::sqrt(max.lower) * std::sqrt(min.upper / ratio);
    const double top = std::min(max.upper, std::max(middle, min.lower / ratio));
    range_.narrow(Extreme::least, {.level = inflate(ratio * top), .work_limit = short_work});
    if (range_.min().lower < ratio * top) continue;
    range_.narrow(Extreme::greatest,
                  {.level = -range_.min().lower / inflate(ratio), .work_limit = short_work});
  }
}

void Examiner::judge_shape(ShapeGauge& gauge) {
  Quality quality;
  if (outcome_.verdict == Verdict::valid) {
    using enum ShapeGauge::Need;
    const auto& brackets =
        gauge.read(lane_, options_.detail == Detail::all ? tolerance : gates).brackets;
    quality = {brackets[0], brackets[1]};
    // Its measurement will have no lower upper bounds than these lower ones.
    const double ratio = outcome_.passed ? options_.min_ratio.value_or(0) : outcome_.least_ratio;
    outcome_.least_unclamped = least_gated(options_, ratio, brackets[0].lower, brackets[1].lower);
  }
  if (quality.scaled_jacobian.lower < options_.min_scaled_jacobian.value_or(0) ||
      quality.isotropy.lower < options_.min_isotropy.value_or(0)) {
    outcome_.passed = false;
  }
}

bool Examiner::measure_shape(ShapeGauge& gauge, Quality& quality) const {
  quality = {.volume = gauge.volume(lane_)};
  if (outcome_.verdict != Verdict::valid) return true;
  const auto& brackets = gauge.read(lane_, ShapeGauge::Need::tolerance).brackets;
  quality.scaled_jacobian = brackets[0];
  quality.isotropy = brackets[1];
  return std::ranges::all_of(brackets, [&](const Interval& bracket) {
    return bracket.upper - bracket.lower <= options_.tolerance;
  });
}

double Examiner::least_ratio() const {
  const double least = range_.min().lower;
  return least > 0 ? least_valid_ratio(range_.min(), range_.max())
                   : std::max(-1.0, down(least / range_.scale()));
}

bool Examiner::reaches_ratio(double ratio) {
  for (double tolerance = 0.25; tolerance > 1e-10; tolerance /= 8) {
    if (least_ratio() >= ratio) return true;
    const double most = range_.min().upper;
    if (most < 0 ? ratio >= 0 : most < ratio * range_.scale()) return false;
    if (!narrow_to(tolerance)) break;
  }
  return least_ratio() >= ratio;
}

bool Examiner::narrow_to(double tolerance) {
  // The extreme of greater magnitude comes first, since it sets the scale for the other.
  const Extreme first = outcome_.verdict == Verdict::reversed ? Extreme::least : Extreme::greatest;
  const Extreme second = first == Extreme::least ? Extreme::greatest : Extreme::least;
  while (true) {
    range_.narrow(first, {.tolerance = tolerance});
    range_.narrow(second, {.tolerance = tolerance});
    if (range_.within(tolerance * (1 + 0x1p-10))) return true;
    if (range_.radius() < tolerance * range_.scale() / 64 || !range_.form_more_accurately())
      return false;
    find_sign();  // so that the new brackets show the verdict too
  }
}

/// At a pyramid's apex det J has only a limit along each ray. This moves a witness a little down
/// its ray, where by Markov's inequality det J grows by at most 2 n^2 max |det J| times the step.
void Examiner::step_off_apex(Point& witness, Interval& min) const {
  double n = 0;
  for (int column = 0; column < 3; ++column) n += form_extents(block_.type, column)[2] - 1;
  const double slope = inflate(2 * n * n * std::max(-min.lower, range_.max().upper));
  const double room =
      std::min(0x1p-9 * options_.tolerance * range_.scale(), std::abs(min.upper) / 2);
  const double step = std::min(0x1p-10, std::exp2(std::logb(room / slope)));
  if (!(step >= 0x1p-53 && slope < infinity)) return;
  witness[2] -= step;
  min.upper = up(min.upper + slope * step);
}

bool Examiner::measure(Measurement& measurement) {
  const bool narrow = range_.within(tolerance_) || narrow_to(tolerance_);
  // Within rounding of zero, a closer value might contradict the verdict.
  if (outcome_.verdict != Verdict::degenerate) range_.polish_witness();
  Interval min = range_.min();
  const double scale = range_.scale();
  measurement.ratio = std::clamp(scale > 0 ? min.upper / scale : 0, outcome_.least_ratio, 1.0);
  if (outcome_.verdict == Verdict::degenerate) {
    min.lower = std::min(min.lower, 0.0);
    if (outcome_.least_ratio == 0) measurement.ratio = 0;
  }
  Point witness = range_.witness();
  if (block_.type.shape == Shape::pyramid && witness[2] == 1) step_off_apex(witness, min);
  measurement.min = unscaled(min, range_.exponent());
  measurement.max = unscaled(range_.max(), range_.exponent());
  measurement.witness = collapse(block_.type.shape, witness);
  if (gauge_ && !measure_shape(*gauge_, measurement.quality)) return false;
  // Where det J is zero throughout, no bracket can be narrow beside it.
  return narrow || (range_.finite() && scale < range_.radius());
}

}  // namespace meshcheck
