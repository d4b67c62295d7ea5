// Finding equal items among millions, on all threads.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "meshcheck/array.hpp"

namespace meshcheck {

/// Spreads a number over all 64 bits: the finaliser of SplitMix64.
[[nodiscard]] constexpr std::uint64_t scramble(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

/// A cheaper hash for hot loops, of 32 or 64 bits. A product with the golden ratio mixes the high
/// half well, and that is folded into the low half.
template <std::unsigned_integral Word>
[[nodiscard]] constexpr Word stir(Word x) {
  constexpr int bits = 8 * sizeof(Word);
  x *= static_cast<Word>(0x9e3779b97f4a7c15 >> (64 - bits));
  return x ^ x >> bits / 2;
}

/// For each item, the first one that has its hash and is the same(first, item), or else itself.
/// Of items with one hash, only the first few dozen kinds are matched, which bounds the work.
[[nodiscard]] Buffer<std::size_t> first_matches(
    std::span<const std::uint64_t> hashes,
    const std::function<bool(std::size_t, std::size_t)>& same);

}  // namespace meshcheck
