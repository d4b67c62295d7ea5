// Sets of faces, as a byte for each element.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>

#include "lib/element/sides.hpp"

namespace meshcheck {

/// A bit for each position in faces(shape).
using SideBits = std::uint8_t;

[[nodiscard]] inline SideBits all_sides(Shape shape) { return (1U << faces(shape).size()) - 1; }

/// Counts bits in a way that the compiler puts in vector lanes.
[[nodiscard]] inline std::size_t count_sides(std::span<const SideBits> elements) {
  std::size_t count = 0;
  for (const SideBits sides : elements) {
    const SideBits pairs = sides - (sides >> 1 & 0x55);
    count += static_cast<SideBits>((pairs & 3) + (pairs >> 2 & 3) + (pairs >> 4));
  }
  return count;
}

/// Calls visit(element, side) in ascending order. Whether an element has any is a toss-up, so those
/// that do are first listed without a branch, a run at a time.
template <class Visit>
void for_each_side(std::span<const SideBits> elements, const Visit& visit) {
  std::array<std::uint8_t, 128> listed{};
  for (std::size_t first = 0; first < elements.size(); first += listed.size()) {
    const std::span run = elements.subspan(first, std::min(listed.size(), elements.size() - first));
    if (std::accumulate(run.begin(), run.end(), SideBits{}, std::bit_or<SideBits>{}) == 0) continue;
    std::size_t count = 0;
    for (std::size_t i = 0; i < run.size(); ++i) {
      listed[count] = static_cast<std::uint8_t>(i);
      count += run[i] != 0 ? 1 : 0;
    }
    for (const std::size_t i : std::span(listed).first(count)) {
      for (unsigned left = run[i]; left != 0; left &= left - 1)
        visit(first + i, std::countr_zero(left));
    }
  }
}

}  // namespace meshcheck
