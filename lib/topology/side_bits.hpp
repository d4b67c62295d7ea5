// Sets of faces, as a byte for each element.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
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

/// Calls visit(element, side) in ascending order. Passes over eight empty elements at a time.
template <class Visit>
void for_each_side(std::span<const SideBits> elements, const Visit& visit) {
  for (std::size_t element = 0; element < elements.size(); ++element) {
    for (std::uint64_t eight = 0; element + 8 < elements.size(); element += 8) {
      std::memcpy(&eight, &elements[element], sizeof eight);
      if (eight != 0) break;
    }
    for (unsigned left = elements[element]; left != 0; left &= left - 1)
      visit(element, std::countr_zero(left));
  }
}

}  // namespace meshcheck
