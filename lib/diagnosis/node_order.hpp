// Trying failing elements in other node orders.
#pragma once

#include <vector>

#include "lib/diagnosis/diagnosis.hpp"

namespace meshcheck {

/// The verdicts alone, with 2D elements seen from a given side.
[[nodiscard]] Buffer<Verdict> verdicts_of(const Mesh& mesh, Facing facing);

/// Counts the suspect elements that are valid in each order, as Evidence::reordered.
[[nodiscard]] std::map<std::pair<std::string, ElementType>, std::size_t> count_reordered(
    const Mesh& failing, const std::vector<bool>& suspect, Facing facing, const NodeOrders& orders);

}  // namespace meshcheck
