// A primal-dual interior point method. A sample couples only its own cell's nodes, so Newton's
// matrix is banded, and a step costs little more than a pass over the samples.
#include "lib/boxes/envelope.hpp"

#include <algorithm>
#include <cmath>

#include "lib/basis/matrix.hpp"

namespace meshcheck {
namespace {

/// Overwrites b with the solution of A x = b, for a positive definite A whose entry (i, i + k) is
/// band(i, k). False if rounding has cost it its definiteness.
bool solve_banded(Matrix<double>& band, std::vector<double>& b) {
  const int size = band.rows();
  const auto reach = [&](int i) { return std::min(band.columns(), size - i); };
  for (int i = 0; i < size; ++i) {
    if (!(band(i, 0) > 0)) return false;
    for (int k = 1; k < reach(i); ++k) {
      const double factor = band(i, k) / band(i, 0);
      for (int l = k; l < reach(i); ++l) band(i + k, l - k) -= factor * band(i, l);
      b[i + k] -= factor * b[i];
    }
  }
  for (int i = size - 1; i >= 0; --i) {
    for (int k = 1; k < reach(i); ++k) b[i] -= band(i, k) * b[i + k];
    b[i] /= band(i, 0);
  }
  return true;
}

template <int K>
class InteriorPoint {
 public:
  /// Starts from a constant well above the function.
  InteriorPoint(std::span<const CellSample<K>> samples, std::span<const double> function)
      : samples_(samples), gap_steps_(samples.size()), multiplier_steps_(samples.size()) {
    int nodes = 0;
    for (std::size_t s = 0; s < samples.size(); ++s) {
      nodes = std::max(nodes, samples[s].nodes.back() + 1);
      bandwidth_ = std::max(bandwidth_, samples[s].nodes.back() - samples[s].nodes.front());
      scale_ = std::max(scale_, std::abs(function[s]));
    }
    state_.heights.assign(nodes, 2 * scale_);
    for (std::size_t s = 0; s < samples.size(); ++s) {
      state_.gaps.push_back(2 * scale_ - function[s]);
      state_.multipliers.push_back(samples[s].weight * state_.gaps[s]);
    }
  }

  Envelope solve(double tolerance) && {
    constexpr int step_limit = 100;
    double centring = 0.1;
    for (int step = 0; step < step_limit; ++step) {
      double duality_gap = 0;
      double objective = 1e-20 * scale_ * scale_;  // a floor, for functions that are linear
      double measure = 0;
      for (std::size_t s = 0; s < samples_.size(); ++s) {
        duality_gap += state_.gaps[s] * state_.multipliers[s];
        objective += samples_[s].weight * state_.gaps[s] * state_.gaps[s] / 2;
        measure += samples_[s].weight;
      }
      if (duality_gap <= tolerance * objective) break;
      const double length = newton_step(centring * duality_gap / measure);
      if (length == 0) break;
      centring = std::clamp(1 - length, 0.05, 0.5);  // after a short step, aim nearer the middle
    }
    return std::move(state_);
  }

 private:
  /// Moves towards gap * multiplier = target * weight, and returns the share of the way taken.
  double newton_step(double target) {
    auto& [heights, gaps, multipliers] = state_;
    Matrix<double> band(static_cast<int>(heights.size()), bandwidth_ + 1);
    std::vector<double> step(heights.size());
    for (std::size_t s = 0; s < samples_.size(); ++s) {
      const auto& [nodes, shares, weight] = samples_[s];
      const double inverse = 1 / gaps[s];
      const double stiffness = weight + multipliers[s] * inverse;
      const double force = weight * (target * inverse - gaps[s]);
      for (int a = 0; a < K; ++a) {
        step[nodes[a]] += force * shares[a];
        for (int b = a; b < K; ++b) {
          band(nodes[a], nodes[b] - nodes[a]) += stiffness * shares[a] * shares[b];
        }
      }
    }
    if (!solve_banded(band, step)) return 0;

    constexpr double caution = 0.99;  // gaps and multipliers stay positive
    double shrink = caution;
    for (std::size_t s = 0; s < samples_.size(); ++s) {
      const auto& [nodes, shares, weight] = samples_[s];
      const double inverse = 1 / gaps[s];
      double change = 0;
      for (int a = 0; a < K; ++a) change += shares[a] * step[nodes[a]];
      gap_steps_[s] = change;
      multiplier_steps_[s] = (target * weight - multipliers[s] * change) * inverse - multipliers[s];
      shrink = std::max({shrink, -change * inverse, -multiplier_steps_[s] / multipliers[s]});
    }
    const double length = caution / shrink;
    for (std::size_t j = 0; j < heights.size(); ++j) heights[j] += length * step[j];
    for (std::size_t s = 0; s < samples_.size(); ++s) {
      gaps[s] += length * gap_steps_[s];
      multipliers[s] += length * multiplier_steps_[s];
    }
    return length;
  }

  std::span<const CellSample<K>> samples_;
  std::vector<double> gap_steps_;
  std::vector<double> multiplier_steps_;
  int bandwidth_ = 0;
  double scale_ = 0;
  Envelope state_;
};

}  // namespace

template <int K>
Envelope upper_envelope(std::span<const CellSample<K>> samples, std::span<const double> function,
                        double tolerance) {
  return InteriorPoint<K>(samples, function).solve(tolerance);
}

template Envelope upper_envelope<2>(std::span<const CellSample<2>>, std::span<const double>,
                                    double);
template Envelope upper_envelope<3>(std::span<const CellSample<3>>, std::span<const double>,
                                    double);

}  // namespace meshcheck
