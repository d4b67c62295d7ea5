// Sorting in linear time, for keys whose high bits mostly tell them apart.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace meshcheck::fit {

/// The positions of the keys, by ascending key and then position.
[[nodiscard]] std::vector<std::uint32_t> ascending_order(std::span<const std::uint64_t> keys);

}  // namespace meshcheck::fit
