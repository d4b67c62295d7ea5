// Dinkelbach's method: P / Q >= t exactly where P - t Q >= 0. Each round takes for t the bound
// that the goal needs, and either proves it or finds a point below it.
#include "lib/bounding/quotient.hpp"

namespace meshcheck {
namespace {

/// Holds x / y for every x and positive y in these.
Interval divide(const Interval& x, const Interval& y) {
  return {down(x.lower / (x.lower < 0 ? y.lower : y.upper)),
          up(x.upper / (x.upper < 0 ? y.upper : y.lower))};
}

/// At least max |p|.
double size_of(const Kernel& kernel, const Polynomial& p) {
  return inflate(kernel.extremes(p.data).magnitude() * lebesgue_bound(p.form, p.data.extents()) +
                 p.radius);
}

/// Encloses p at every point that rounding may turn this one into.
Interval value_near(const Kernel& kernel, const Polynomial& p, const Point& at) {
  const Interval value = value_at(kernel, p, at);
  const double slack = inflate(slope_bound(p.data.extents()) * size_of(kernel, p) * point_rounding);
  return {down(value.lower - slack), up(value.upper + slack)};
}

/// out = sign P - t Q. Each entry is rounded twice.
void combine(const Kernel& kernel, const Quotient& quotient, double sign, double t,
             Polynomial& out) {
  const auto& [p, q, range] = quotient;
  out.form = p.form;
  out.data.reshape(p.data.extents());
  for (std::size_t i = 0; i < p.data.size(); ++i) out.data[i] = sign * p.data[i] - t * q.data[i];
  out.radius = inflate(p.radius + std::abs(t) * q.radius +
                       2 * unit_roundoff * (size_of(kernel, p) + std::abs(t) * size_of(kernel, q)));
}

}  // namespace

void narrow(const Bounder& bounder, const Quotient& quotient, Extreme extreme, const Goal& goal,
            Minimum& known) {
  const Kernel& kernel = bounder.kernel();
  const Interval& range = quotient.denominator_range;
  thread_local Polynomial difference;
  std::size_t work = 0;
  const auto search = [&](Goal step, Minimum& found) {
    step.work_limit = goal.work_limit - std::min(work, goal.work_limit);
    work += bounder.narrow(difference, Extreme::least, step, found);
  };
  for (int round = 0; round < 32 && work < goal.work_limit && !goal.met_by(known.value); ++round) {
    // A little above the cutoff, so that proving t meets the goal. The first round may have no t.
    const double upper = known.value.upper;
    const double width = goal.tolerance.value_or(0) * goal.scale_given(upper);
    double t = goal.level && upper >= *goal.level ? *goal.level : -infinity;
    if (goal.tolerance) t = std::max(t, upper < infinity ? upper - width / 2 : 0);
    combine(kernel, quotient, static_cast<int>(extreme), t, difference);

    // Seeking the depth too, roughly, makes each new point a long step.
    Minimum found;
    search({.level = 0.0, .scale = goal.scale * range.lower}, found);
    if (goal.tolerance && found.value.upper < 0) search({.tolerance = 0.1}, found);

    known.value.lower = std::max(known.value.lower, down(t + divide(found.value, range).lower));
    const Interval top = value_near(kernel, quotient.numerator, found.at);
    const Interval bottom = value_near(kernel, quotient.denominator, found.at);
    const Interval q{std::max(bottom.lower, range.lower), std::min(bottom.upper, range.upper)};
    known.offer(divide(extreme == Extreme::least ? top : -top, q).upper, found.at);
    if (!(known.value.upper < upper)) return;  // the next round would be this one again
  }
}

}  // namespace meshcheck
