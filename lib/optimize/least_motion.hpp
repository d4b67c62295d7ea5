// The smallest motion of a patch that comes near to meeting its elements' demands.
#pragma once

#include <span>
#include <vector>

#include "lib/optimize/freedom.hpp"
#include "lib/optimize/shortfall.hpp"

namespace meshcheck::opt {

/// Minimises |x|^2 + weight * (the squared residuals of all demands) by the Gauss-Newton method.
/// Each x is an unknown's distance in units of its element's size, with a surcharge on walls. The
/// first term ties no node to another, so only nodes that a failing inequality depends on move.
class LeastMotion {
 public:
  struct State {
    std::vector<double> x{};
    std::vector<Point> motion{};
    std::vector<Shortfall> shortfalls{};  ///< by element
    double distance = 0;                  ///< |x|^2
    double squares = 0;

    [[nodiscard]] double cost(double weight) const { return distance + weight * squares; }
  };

  /// All three must outlive it. The demands, one for each element, may change between calls.
  LeastMotion(const Patch& patch, const Freedom& freedom, const std::vector<Demand>& demands);

  [[nodiscard]] State evaluate(std::vector<double> x) const;
  [[nodiscard]] State minimise(std::vector<double> x, double weight) const;

  /// A sparse row of derivatives by x. A column may appear more than once.
  using Row = std::vector<std::pair<int, double>>;
  /// The derivatives of det J at one sample of an element with these nodes.
  [[nodiscard]] Row det_slopes(std::size_t element, std::size_t sample,
                               std::span<const Point> nodes) const;

 private:
  [[nodiscard]] std::vector<double> direction(const State& state, double weight,
                                              double damping) const;

  const Patch& patch_;
  const Freedom& freedom_;
  const std::vector<Demand>& demands_;
  std::vector<double> units_;  // by unknown: the distance for x = 1
};

}  // namespace meshcheck::opt
