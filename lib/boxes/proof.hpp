// From candidate boxes to proved ones. Nothing else in this folder has to be trusted, apart from
// BasisFunctions::bernstein().
#pragma once

#include "lib/boxes/boxes.hpp"
#include "lib/boxes/functions.hpp"

namespace meshcheck {

/// Widens symmetric boxes until they are proved to hold their functions on every segment, for the
/// nodes and values as stored. It adds at most `tolerance` times a segment's gap beyond the need.
/// Throws std::invalid_argument if the boxes are not symmetric or not finite.
[[nodiscard]] Boxes widen_until_proved(const BasisFunctions& functions, const Boxes& boxes,
                                       double tolerance);

}  // namespace meshcheck
