#include "lib/fit/geometry/ascending.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace meshcheck::fit {

/// Three stable passes sort by the top 33 bits. What they leave tied is sorted by comparison.
std::vector<std::uint32_t> ascending_order(std::span<const std::uint64_t> keys) {
  constexpr int digit_bits = 11;
  constexpr int lowest_bit = 64 - 3 * digit_bits;
  std::vector<std::uint32_t> order(keys.size());
  std::iota(order.begin(), order.end(), 0U);
  const bool many = keys.size() > 128;
  std::vector<std::uint32_t> sorted(many ? keys.size() : 0);
  for (int shift = lowest_bit; shift < 64 && many; shift += digit_bits) {
    const auto digit = [&](std::uint64_t key) { return key >> shift & ((1 << digit_bits) - 1); };
    std::array<std::uint32_t, 1 << digit_bits> next{};
    for (const std::uint64_t key : keys) ++next[digit(key)];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), 0U);
    for (const std::uint32_t i : order) sorted[next[digit(keys[i])]++] = i;
    order.swap(sorted);
  }
  for (auto first = order.begin(), last = first; first != order.end(); first = last) {
    while (last != order.end() && (!many || (keys[*last] ^ keys[*first]) >> lowest_bit == 0))
      ++last;
    if (last - first == 1) continue;
    std::sort(first, last, [&](std::uint32_t a, std::uint32_t b) {
      return keys[a] != keys[b] ? keys[a] < keys[b] : a < b;
    });
  }
  return order;
}

}  // namespace meshcheck::fit
