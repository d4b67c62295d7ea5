#include "lib/optimize/quasi_newton.hpp"

#include <Eigen/Core>

namespace meshcheck::opt {
namespace {

constexpr std::size_t remembered_steps = 12;

Eigen::Map<const Eigen::VectorXd> as_vector(std::span<const double> values) {
  return {values.data(), std::ssize(values)};
}

}  // namespace

void QuasiNewton::remember(std::span<const double> step, std::span<const double> before,
                           std::span<const double> after) {
  const Eigen::VectorXd change = as_vector(after) - as_vector(before);
  const double curvature = change.dot(as_vector(step));
  if (!(curvature > 0)) return;  // it would spoil the positive definiteness
  pairs_.push_front({{step.begin(), step.end()}, {change.begin(), change.end()}, curvature});
  if (pairs_.size() > remembered_steps) pairs_.pop_back();
}

// The two-loop recursion: Nocedal and Wright, Numerical Optimization, algorithm 7.4.
std::vector<double> QuasiNewton::direction(
    std::span<const double> gradient, const std::function<void(std::span<double>)>& solve) const {
  Eigen::VectorXd result = -as_vector(gradient);
  std::vector<double> shares;
  for (const Pair& pair : pairs_) {
    shares.push_back(as_vector(pair.step).dot(result) / pair.curvature);
    result -= shares.back() * as_vector(pair.change);
  }
  solve({result.data(), gradient.size()});
  if (!pairs_.empty()) {
    const Pair& newest = pairs_.front();
    std::vector<double> solved = newest.change;
    solve(solved);
    result *= newest.curvature / as_vector(newest.change).dot(as_vector(solved));
  }
  for (std::size_t i = pairs_.size(); i-- > 0;) {
    const Pair& pair = pairs_[i];
    result +=
        (shares[i] - as_vector(pair.change).dot(result) / pair.curvature) * as_vector(pair.step);
  }
  return {result.begin(), result.end()};
}

}  // namespace meshcheck::opt
