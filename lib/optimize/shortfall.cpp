#include "lib/optimize/shortfall.hpp"

#include <algorithm>

namespace meshcheck::opt {
namespace {

/// Minimises sum max(0, a level - d)^2 + a^2 max(0, d - level)^2, which is convex, by bisection.
double best_level(std::span<const double> values, double a, double low, double high) {
  const auto rises = [&](double level) {
    double slope = 0;
    for (const double d : values) slope += std::max(0.0, a * level - d) - a * std::max(0.0, d - level);
    return slope >= 0;
  };
  if (rises(low)) return low;
  for (int step = 0; step < 30; ++step) {
    const double middle = (low + high) / 2;
    (rises(middle) ? high : low) = middle;
  }
  return high;
}

}  // namespace

Shortfall shortfall(const Demand& demand, std::span<const Point> nodes) {
  std::vector<double> values = demand.samples.determinants(nodes);
  for (double& value : values) value /= demand.scale;
  const auto [least, most] = std::ranges::minmax(values);
  Shortfall found;
  found.ratio = least == 0 ? 0 : least / std::max(most, -least);

  const double a = demand.ratio;
  const double top = std::max(most, demand.least_level);
  if (a == 0 || least >= a * top) return found;

  const double level = best_level(values, a, demand.least_level, top);
  const double by_level = level > demand.least_level ? a : 0;
  for (std::size_t q = 0; q < values.size(); ++q) {
    if (values[q] < a * level) {
      found.residuals.push_back({q, a * level - values[q], -1 / demand.scale, by_level});
    } else if (values[q] > level) {
      found.residuals.push_back({q, a * (values[q] - level), a / demand.scale, -by_level});
    }
  }
  for (const Shortfall::Residual& residual : found.residuals) {
    found.squares += residual.value * residual.value;
  }
  return found;
}

}  // namespace meshcheck::opt
