// Piecewise linear bounds on basis functions: the boxes of Dzanic, Kolev and Mittal.
#pragma once

#include <vector>

#include "lib/basis/matrix.hpp"

namespace meshcheck {

/// On [-1,1], basis function i is proved to lie between the piecewise linear functions that take
/// the values lower(i, j) and upper(i, j) at nodes[j].
struct Boxes {
  std::vector<double> nodes;  ///< the M control nodes, ascending from -1 to 1
  Matrix<double> lower;       ///< [N][M]
  Matrix<double> upper;       ///< [N][M]
};

/// Boxes with m >= 2 control nodes for the Lagrange basis on lobatto_doubles(n), n >= 2. They are
/// shipped ones if there are any, else made and proved on first use. Safe on any thread.
[[nodiscard]] const Boxes& lobatto_boxes(int n, int m);

}  // namespace meshcheck
