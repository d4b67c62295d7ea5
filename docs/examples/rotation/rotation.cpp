// Solid-body rotation (LeVeque, 1996), kept within [0, 1] everywhere by meshcheck's limiter.
// It runs without the limiter and with it, and prints JSON.
// The exit code is 1 unless the limited run is proved in range and keeps its mass.
#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <meshcheck/field.hpp>
#include <numbers>
#include <string>
#include <string_view>

#include "advection.hpp"

namespace rotation {
namespace {

constexpr meshcheck::Interval limits{0, 1};

/// A notched cylinder, a hump and a cone.
double initial_value(double x, double y) {
  const auto distance = [&](double x0, double y0) { return std::hypot(x - x0, y - y0) / 0.15; };
  if (distance(0.5, 0.75) <= 1) return std::abs(x - 0.5) <= 0.025 && y <= 0.85 ? 0 : 1;
  if (const double r = distance(0.25, 0.5); r <= 1) return (1 + std::cos(std::numbers::pi * r)) / 4;
  return std::max(0.0, 1 - distance(0.5, 0.25));
}

meshcheck::FieldBounder make_bounder(double tolerance) {
  const meshcheck::ElementType type =
      meshcheck::element_type(meshcheck::Shape::quadrilateral, degree, meshcheck::Basis::legendre);
  return meshcheck::FieldBounder(type, {.tolerance = tolerance});
}

/// One turn by the third-order strong-stability-preserving Runge-Kutta method. `limit` is given the
/// first values and those of every stage, a row of elements at a time and from any thread.
void turn(const Advection& advection, const std::function<void(std::span<double>)>& limit,
          Solution& u) {
  const auto stage = [&](double keep, const Solution& from, Solution& to) {
    tbb::parallel_for(0, advection.size(), [&](int row) {
      advection.stage(row, keep, u, from, to);
      limit(advection.row_of(to, row));  // while the row is still in the cache
    });
  };
  limit(u);
  Solution first(u.size());
  Solution second(u.size());
  for (int step = 0; step < advection.steps(); ++step) {
    stage(0, u, first);
    stage(3.0 / 4, first, second);
    stage(1.0 / 3, second, u);
  }
}

/// Encloses all of the solution, tightly.
meshcheck::Interval range_of(const Solution& u) {
  std::vector<meshcheck::FieldRange> ranges(u.size() / values_per_element);
  make_bounder(1e-8).bound(u, ranges, limits);
  meshcheck::Interval all{ranges[0].min.lower, ranges[0].max.upper};
  for (const meshcheck::FieldRange& range : ranges) {
    all = {std::min(all.lower, range.min.lower), std::max(all.upper, range.max.upper)};
  }
  return all;
}

struct Settings {
  int size = 16;
  double tolerance = 1e-2;
  std::string output;

  bool read(int argc, char** argv) {
    for (int i = 1; i < argc; ++i) {
      const std::string_view word = argv[i];
      if (word == "--tol" && i + 1 < argc) {
        tolerance = std::strtod(argv[++i], nullptr);
      } else if (word == "--values" && i + 1 < argc) {
        output = argv[++i];
      } else {
        size = static_cast<int>(std::clamp(std::strtol(argv[i], nullptr, 10), 0L, 4097L));
        if (size == 0 || size % 2 != 0) return false;
      }
    }
    return tolerance > 0 && tolerance <= 1;
  }
};

struct Outcome {
  Solution u;
  double seconds;     ///< of processor time
  double mass_drift;  ///< relative
};

/// Runs one turn, and prints the result as a member of a JSON object.
Outcome report_turn(const char* name, const Advection& advection,
                    const std::function<void(std::span<double>)>& limit) {
  Solution u = advection.interpolate(initial_value);
  const double mass = advection.integral(u);
  const std::clock_t start = std::clock();
  turn(advection, limit, u);
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  const double drift = advection.integral(u) / mass - 1;
  const meshcheck::Interval range = range_of(u);
  std::printf(R"(  "%s": {"min": %.10g, "max": %.10g, "mass_drift": %.2g, "seconds": %.3g},)"
              "\n",
              name, range.lower, range.upper, drift, seconds);
  std::fflush(stdout);
  return {std::move(u), seconds, drift};
}

int run(const Settings& settings) {
  const Advection advection(settings.size);
  std::printf("{\n  \"size\": %d,\n  \"steps\": %d,\n", settings.size, advection.steps());
  const Outcome unlimited = report_turn("unlimited", advection, [](std::span<double>) {});

  // The limiter leaves every element proved within the limits, unless its mean is outside them.
  const meshcheck::FieldBounder limiter = make_bounder(settings.tolerance);
  std::atomic<bool> certified = true;
  const Outcome limited = report_turn("limited", advection, [&](std::span<double> values) {
    if (limiter.limit(values, limits).mean_outside > 0) certified = false;
  });
  std::printf("  \"limiter_share\": %.2f,\n  \"certified\": %s\n}\n",
              1 - unlimited.seconds / limited.seconds, certified ? "true" : "false");

  if (!settings.output.empty()) {
    std::ofstream file(settings.output);
    file.precision(17);
    for (const double value : limited.u) file << value << '\n';
    if (!file.flush()) {
      std::fprintf(stderr, "rotation: cannot write %s\n", settings.output.c_str());
      return 2;
    }
  }
  return certified && std::abs(limited.mass_drift) <= 1e-12 ? 0 : 1;
}

}  // namespace
}  // namespace rotation

int main(int argc, char** argv) {
  rotation::Settings settings;
  if (settings.read(argc, argv)) return rotation::run(settings);
  std::fputs(
      "Usage: rotation [SIZE] [--tol X] [--values FILE]\n"
      "  SIZE           elements along a side: even, at most 4096 (default: 16)\n"
      "  --tol X        the share of an element's variation that a squeeze may waste (default: "
      "0.01)\n"
      "  --values FILE  write the final limited values, one a line\n",
      stderr);
  return 2;
}
