#include "lib/support/matching.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <vector>

#include "lib/support/parallel.hpp"

namespace meshcheck {
namespace {

constexpr std::size_t match_grain = 1 << 14;
constexpr std::size_t bucket_count = 256;
constexpr std::size_t few_items = 1 << 19;
constexpr int match_rounds = 32;

struct HashedItem {
  std::uint64_t hash;
  std::size_t index;
};

/// Items sorted by the top byte of their hash, and then by index.
struct Buckets {
  Buffer<HashedItem> items;
  std::vector<std::size_t> starts;
};

Buckets sort_into_buckets(std::span<const std::uint64_t> hashes) {
  const std::size_t pieces = (hashes.size() + match_grain - 1) / match_grain;
  std::vector<std::size_t> next(pieces * bucket_count);  // [piece][bucket]
  const auto slot = [&](std::size_t i) -> std::size_t& {
    return next[i / match_grain * bucket_count + (hashes[i] >> 56)];
  };
  parallel_for(hashes.size(), match_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) ++slot(i);
  });

  Buckets buckets{Buffer<HashedItem>(hashes.size()), {0}};
  for (std::size_t bucket = 0, total = 0; bucket < bucket_count; ++bucket) {
    for (std::size_t piece = 0; piece < pieces; ++piece) {
      total += std::exchange(next[piece * bucket_count + bucket], total);
    }
    buckets.starts.push_back(total);
  }
  parallel_for(hashes.size(), match_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) buckets.items[slot(i)++] = {hashes[i], i};
  });
  return buckets;
}

/// Calls found(k, the first of `count` items that has the same hash(k)) for each k.
template <class Hash, class Found>
void find_firsts(std::size_t count, const Hash& hash, const Found& found) {
  Buffer<std::uint32_t> table(std::bit_ceil(2 * count));  // an item plus 1, or 0
  std::ranges::fill(table, 0);
  const std::size_t mask = table.size() - 1;
  for (std::uint32_t k = 0; k < count; ++k) {
    __builtin_prefetch(&table[hash(std::min<std::size_t>(k + 16, count - 1)) & mask]);
    std::size_t at = hash(k) & mask;
    while (table[at] != 0 && hash(table[at] - 1) != hash(k)) at = (at + 1) & mask;
    if (table[at] == 0) table[at] = k + 1;
    found(k, table[at] - 1);
  }
}

/// For each item, the first with its hash. Many are parted into buckets whose tables stay in cache.
Buffer<std::size_t> first_with_hash(std::span<const std::uint64_t> hashes) {
  Buffer<std::size_t> first(hashes.size());
  if (hashes.size() <= few_items) {
    find_firsts(
        hashes.size(), [&](std::size_t i) { return hashes[i]; },
        [&](std::size_t i, std::size_t earliest) { first[i] = earliest; });
    return first;
  }
  const Buckets buckets = sort_into_buckets(hashes);
  parallel_for(bucket_count, 1, [&](std::size_t bucket, std::size_t) {
    const HashedItem* const items = buckets.items.data() + buckets.starts[bucket];
    find_firsts(
        buckets.starts[bucket + 1] - buckets.starts[bucket],
        [&](std::size_t k) { return items[k].hash; },
        [&](std::size_t k, std::size_t earliest) {
          first[items[k].index] = items[earliest].index;
        });
  });
  return first;
}

}  // namespace

Buffer<std::size_t> first_matches(std::span<const std::uint64_t> hashes,
                                  const std::function<bool(std::size_t, std::size_t)>& same) {
  Buffer<std::size_t> first = first_with_hash(hashes);
  std::vector<std::vector<std::size_t>> misfits(hashes.size() / match_grain + 1);
  parallel_for(hashes.size(), match_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      if (first[i] == i || same(first[i], i)) continue;
      first[i] = i;
      misfits[begin / match_grain].push_back(i);
    }
  });

  // Those that differ from the first with their hash may still match one another.
  std::vector<std::size_t> left;
  for (const auto& piece : misfits) left.insert(left.end(), piece.begin(), piece.end());
  for (int round = 0; round < match_rounds && !left.empty(); ++round) {
    std::vector<std::uint64_t> left_hashes(left.size());
    std::ranges::transform(left, left_hashes.begin(), [&](std::size_t i) { return hashes[i]; });
    const Buffer<std::size_t> among = first_with_hash(left_hashes);
    std::vector<std::size_t> still;
    for (std::size_t k = 0; k < left.size(); ++k) {
      if (among[k] == k || same(left[among[k]], left[k])) {
        first[left[k]] = left[among[k]];
      } else {
        still.push_back(left[k]);
      }
    }
    left = std::move(still);
  }
  return first;
}

}  // namespace meshcheck
