#include "lib/boxes/fit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "lib/boxes/envelope.hpp"

namespace meshcheck {
namespace {

/// A quadrature rule for the mean over [-1,1].
struct SegmentSamples {
  std::vector<CellSample<2>> cells;
  std::vector<double> x;
};

/// Clenshaw-Curtis on [0,1] with an even number of intervals, which is also its degree. Its points
/// crowd towards the ends, where a box most often touches its function.
std::vector<CellSample<2>> clenshaw_curtis(int intervals) {
  std::vector<double> cosines(2 * intervals);
  for (int k = 0; k < 2 * intervals; ++k) cosines[k] = std::cos(std::numbers::pi * k / intervals);
  std::vector<CellSample<2>> rule;
  for (int k = 0; k <= intervals; ++k) {
    double sum = 1;
    for (int l = 2; l <= intervals; l += 2) {
      sum -= (l == intervals ? 1 : 2) * cosines[k * l % (2 * intervals)] / (l * l - 1);
    }
    const double t = (1 - cosines[k]) / 2;
    rule.push_back({{0, 1}, {1 - t, t}, sum / intervals / (k % intervals == 0 ? 2 : 1)});
  }
  return rule;
}

SegmentSamples sample_segments(std::span<const double> nodes, int intervals) {
  const auto rule = clenshaw_curtis(intervals + intervals % 2);
  SegmentSamples samples;
  for (int j = 0; j + 1 < std::ssize(nodes); ++j) {
    for (const auto& [ends, shares, weight] : rule) {
      samples.cells.push_back({{j, j + 1}, shares, weight * (nodes[j + 1] - nodes[j]) / 2});
      samples.x.push_back(shares[0] * nodes[j] + shares[1] * nodes[j + 1]);
    }
  }
  return samples;
}

/// Long segments, which hold several of a function's waves, get more samples.
SegmentSamples fitting_samples(int n, std::span<const double> nodes, int resolution) {
  return sample_segments(nodes, resolution * std::max(1, n / static_cast<int>(nodes.size() - 1)));
}

/// The upper envelope of side * function, where side is 1 or -1.
Envelope side_envelope(const SegmentSamples& samples, std::span<const double> function, int side,
                       int resolution) {
  std::vector<double> signed_function(function.begin(), function.end());
  for (double& value : signed_function) value *= side;
  return upper_envelope<2>(samples.cells, signed_function, std::pow(resolution, -4.0));
}

Matrix<double> central_slopes(const BasisFunctions& functions, std::vector<double> x) {
  constexpr double step = 1e-6;
  for (double& point : x) point += step;
  Matrix<double> slopes = functions.values(x);
  for (double& point : x) point -= 2 * step;
  const Matrix<double> before = functions.values(x);
  for (int i = 0; i < slopes.rows(); ++i) {
    for (int s = 0; s < slopes.columns(); ++s) {
      slopes(i, s) = (slopes(i, s) - before(i, s)) / (2 * step);
    }
  }
  return slopes;
}

/// Adds an envelope's mean squared gap, and its gradient. At a minimum that is the Lagrangian's
/// gradient with the heights held fixed: a node changes its samples' weights and positions.
void add_squared_gap(const Envelope& envelope, const SegmentSamples& samples,
                     std::span<const double> nodes, std::span<const double> slopes, int side,
                     FitError& sum) {
  for (std::size_t s = 0; s < samples.cells.size(); ++s) {
    const auto& [ends, shares, weight] = samples.cells[s];
    const double gap = envelope.gaps[s];
    const double by_length = weight * gap * gap / (nodes[ends[1]] - nodes[ends[0]]);
    const double by_position = 2 * (envelope.multipliers[s] - weight * gap) * side * slopes[s];
    sum.value += weight * gap * gap;
    sum.gradient[ends[0]] += by_position * shares[0] - by_length;
    sum.gradient[ends[1]] += by_position * shares[1] + by_length;
  }
}

}  // namespace

Boxes fit_boxes(const BasisFunctions& functions, std::span<const double> nodes, int resolution) {
  const int n = functions.size();
  const int m = static_cast<int>(nodes.size());
  const SegmentSamples samples = fitting_samples(n, nodes, resolution);
  const Matrix<double> values = functions.values(samples.x);
  Boxes boxes{{nodes.begin(), nodes.end()}, {n, m}, {n, m}};
  for (int i = 0; 2 * i < n; ++i) {
    for (const int side : {-1, 1}) {
      const Envelope envelope = side_envelope(samples, values.row(i), side, resolution);
      Matrix<double>& bound = side < 0 ? boxes.lower : boxes.upper;
      for (int j = 0; j < m; ++j) {
        bound(i, j) = bound(n - 1 - i, m - 1 - j) = side * envelope.heights[j];
      }
    }
  }
  return boxes;
}

FitError fit_error(const BasisFunctions& functions, std::span<const double> nodes, int resolution) {
  const int n = functions.size();
  const SegmentSamples samples = fitting_samples(n, nodes, resolution);
  const Matrix<double> values = functions.values(samples.x);
  const Matrix<double> slopes = central_slopes(functions, samples.x);
  FitError total{0, std::vector<double>(nodes.size())};
  for (int i = 0; 2 * i < n; ++i) {
    FitError squared{0, std::vector<double>(nodes.size())};
    for (const int side : {-1, 1}) {
      add_squared_gap(side_envelope(samples, values.row(i), side, resolution), samples, nodes,
                      slopes.row(i), side, squared);
    }
    const double copies = 2 * i + 1 == n ? 1 : 2;  // with the mirror image
    const double error = std::sqrt(squared.value);
    total.value += copies * error;
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      total.gradient[j] += copies * squared.gradient[j] / (2 * error);
    }
  }
  return total;
}

double box_error(const BasisFunctions& functions, const Boxes& boxes) {
  const SegmentSamples samples = sample_segments(boxes.nodes, 2 * functions.size());  // exact
  const Matrix<double> values = functions.values(samples.x);
  double total = 0;
  for (int i = 0; i < functions.size(); ++i) {
    double squared = 0;
    for (int s = 0; s < values.columns(); ++s) {
      const auto& [ends, shares, weight] = samples.cells[s];
      for (const auto bound : {boxes.lower.row(i), boxes.upper.row(i)}) {
        const double gap = shares[0] * bound[ends[0]] + shares[1] * bound[ends[1]] - values(i, s);
        squared += weight * gap * gap;
      }
    }
    total += std::sqrt(squared);
  }
  return total;
}

}  // namespace meshcheck
