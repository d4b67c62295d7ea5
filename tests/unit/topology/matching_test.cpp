// Finding equal items by their hashes.
#include "lib/support/matching.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <vector>

using namespace meshcheck;

TEST_CASE("items with one hash match only if they are the same") {
  const std::vector<std::uint64_t> hashes{7, 7, 8, 7, 7, 7, 7};
  const std::vector<int> items{0, 1, 0, 2, 1, 0, 2};
  const Buffer<std::size_t> first =
      first_matches(hashes, [&](std::size_t a, std::size_t b) { return items[a] == items[b]; });
  CHECK(std::vector(first.begin(), first.end()) == std::vector<std::size_t>{0, 1, 2, 3, 1, 0, 3});
}

TEST_CASE("few items and many are matched alike") {
  for (const std::size_t count : {5000, 530000}) {
    std::vector<std::uint64_t> hashes(count);
    std::vector<std::size_t> expected(count);
    for (std::size_t i = 0; i < count; ++i) {
      expected[i] = i % 1777;
      hashes[i] = scramble(expected[i] % 1770);
    }
    const auto same = [&](std::size_t a, std::size_t b) { return expected[a] == expected[b]; };
    CHECK(std::ranges::equal(first_matches(hashes, same), expected));
  }
}
