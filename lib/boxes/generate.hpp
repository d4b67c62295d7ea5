// Proved boxes with the least error, for any basis and any of the paper's sets of control nodes.
#pragma once

#include <cstdint>
#include <vector>

#include "lib/boxes/boxes.hpp"
#include "lib/boxes/functions.hpp"

namespace meshcheck {

enum class NodeKind : std::uint8_t {
  optimal,    ///< those with the least box error that a search finds
  lobatto,    ///< Gauss-Lobatto points
  legendre,   ///< the ends, and m - 2 Gauss-Legendre points
  chebyshev,  ///< -cos(pi j / (m - 1))
  equispaced
};

/// Proved boxes on m >= 2 control nodes, for at least two functions. The values have
/// `box_decimals` decimals, so that they can be printed exactly, and clear their functions by at
/// least `box_clearance`.
[[nodiscard]] Boxes generate_boxes(const BasisFunctions& functions, int m, NodeKind kind);

inline constexpr int box_decimals = 8;
inline constexpr double box_clearance = 1e-9;

/// Rounds a bound outwards as generate_boxes() does. `side` is -1 for a lower bound, else 1.
[[nodiscard]] double round_outwards(double bound, int side);

}  // namespace meshcheck
