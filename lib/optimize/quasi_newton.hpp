// Search directions by the limited-memory BFGS method.
#pragma once

#include <deque>
#include <functional>
#include <span>
#include <vector>

namespace meshcheck::opt {

class QuasiNewton {
 public:
  /// Learns from a step, and from the gradients at its two ends.
  void remember(std::span<const double> step, std::span<const double> before,
                std::span<const double> after);
  void forget() { pairs_.clear(); }
  [[nodiscard]] bool is_fresh() const { return pairs_.empty(); }

  /// A descent direction. `solve` multiplies by the inverse of a positive definite matrix, which
  /// stands for the Hessian where steps have not shown it.
  [[nodiscard]] std::vector<double> direction(
      std::span<const double> gradient, const std::function<void(std::span<double>)>& solve) const;

 private:
  struct Pair {
    std::vector<double> step;
    std::vector<double> change;  // of the gradient
    double curvature;            // their product
  };
  std::deque<Pair> pairs_;  // the newest first
};

}  // namespace meshcheck::opt
