// The quadratic programme behind every box: the closest piecewise linear function from above.
#pragma once

#include <array>
#include <span>
#include <vector>

namespace meshcheck {

/// A quadrature point in a cell with K control nodes: a segment or a triangle.
template <int K>
struct CellSample {
  std::array<int, K> nodes;      ///< the cell's control nodes, ascending
  std::array<double, K> shares;  ///< the point's barycentric coordinates
  double weight;                 ///< positive
};

struct Envelope {
  std::vector<double> heights;      ///< per control node
  std::vector<double> gaps;         ///< per sample: envelope minus function, positive
  std::vector<double> multipliers;  ///< per sample: the Lagrange multiplier of gap >= 0
};

/// Minimises half the weighted sum of squared gaps, subject to no gap being negative. `function`
/// holds a value per sample. It stops within a relative `tolerance` of the minimum. This is only
/// a candidate: between the samples the function may poke through.
template <int K>
[[nodiscard]] Envelope upper_envelope(std::span<const CellSample<K>> samples,
                                      std::span<const double> function, double tolerance);

}  // namespace meshcheck
