#include "formats/mfem/side_table.hpp"

#include <bit>
#include <utility>

#include "lib/support/matching.hpp"

namespace meshcheck::mfem {
namespace {

/// The one of these that is not no_index, if there is one.
Index only_number(Four numbers) {
  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(numbers);
  const std::uint64_t both = halves[0] & halves[1];
  return static_cast<Index>(both & both >> 32);
}

/// The numbers where two lanes are equal, and no_index elsewhere.
Four where_equal(Four lanes, Index wanted, Four numbers) {
  return numbers | std::bit_cast<Four>(lanes != wanted);
}

/// Drops the last lane.
Four with_first(Index first, Four lanes) {
  return __builtin_shufflevector(lanes, Four{}, 4, 0, 1, 2) | Four{first, 0, 0, 0};
}

constexpr Four no_numbers{no_index, no_index, no_index, no_index};

}  // namespace

SideTable::SideTable(std::size_t expected_sides, std::size_t vertex_count)
    : vertex_count_(vertex_count) {
  make_room(expected_sides);
}

inline Index SideTable::Bucket::find(const Key& key) const {
  const Four differences = (lowest ^ key[0]) | (second ^ key[1]) | (third ^ key[2]);
  return only_number(where_equal(differences, 0, numbers));
}

inline void SideTable::Bucket::push(const Key& key, Index number) {
  *this = {with_first(key[0], lowest), with_first(key[1], second), with_first(key[2], third),
           with_first(number, numbers)};
}

void SideTable::make_room(std::size_t sides) {
  const std::size_t needed = sides / (Bucket::size - 1) + 1;
  const bool by_vertex = needed <= vertex_count_ && vertex_count_ <= 2 * needed;
  const Buffer<Bucket> former =
      std::exchange(buckets_, Buffer<Bucket>(by_vertex ? vertex_count_ : needed));
  std::ranges::fill(buckets_, Bucket{{}, {}, {}, no_numbers});
  for (const Bucket& old : former) {
    for (std::size_t i = 0; i < Bucket::size && old.numbers[i] != no_index; ++i) {
      const Key key{old.lowest[i], old.second[i], old.third[i]};
      std::size_t bucket = home(key);
      if (search(key, bucket) == no_index) buckets_[bucket].push(key, old.numbers[i]);
    }
  }
}

inline std::size_t SideTable::scattered(const Key& key, std::uint64_t attempt) const {
  const std::uint64_t two = key[0] | std::uint64_t{key[1]} << 32;
  return (stir(stir(two + attempt) + key[2]) >> 32) * buckets_.size() >> 32;
}

// Where vertices have few sides, as among hexahedra, each has a bucket for those that it is the
// lowest of. A sweep of the mesh then stays in cache.
inline std::size_t SideTable::home(const Key& key) const {
  return buckets_.size() == vertex_count_ && key[0] < vertex_count_ ? key[0] : scattered(key, 0);
}

inline Index SideTable::search(const Key& key, std::size_t& bucket) const {
  for (std::uint64_t attempt = 1;; bucket = scattered(key, attempt++)) {
    const Index number = buckets_[bucket].find(key);
    if (number != no_index || !buckets_[bucket].is_full()) return number;
  }
}

void SideTable::insert(std::span<const Key> keys, std::span<Index> numbers) {
  if (size_ + keys.size() > buckets_.size() * Bucket::size * 7 / 8)
    make_room(2 * (size_ + keys.size()));
  // Until its turn comes, a key's number is its home.
  const auto fetch = [&](std::size_t i) {
    numbers[i] = home(keys[i]);
    __builtin_prefetch(&buckets_[numbers[i]]);
  };
  constexpr std::size_t ahead = 24;
  for (std::size_t i = 0; i < std::min(ahead, keys.size()); ++i) fetch(i);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (i + ahead < keys.size()) fetch(i + ahead);
    std::size_t bucket = numbers[i];
    Index number = search(keys[i], bucket);
    if (number == no_index) buckets_[bucket].push(keys[i], number = size_++);
    numbers[i] = number;
  }
}

Index SideTable::insert(const Cycle& side) {
  const Key key = key_of(side);
  Index number = 0;
  insert({&key, 1}, {&number, 1});
  return number;
}

Index SideTable::find(const Cycle& side) const {
  const Key key = key_of(side);
  std::size_t bucket = home(key);
  return search(key, bucket);
}

EdgeTable::EdgeTable(std::size_t vertex_count) : stars_(vertex_count) {
  std::ranges::fill(stars_, Star{{}, {no_numbers, no_numbers}});
}

Index EdgeTable::insert_elsewhere(Index a, Index b) {
  const Index place = others_.insert({a, b, no_index, no_index});
  if (place == numbers_of_others_.size()) numbers_of_others_.push_back(size_++);
  return numbers_of_others_[place];
}

inline Index EdgeTable::insert(Index a, Index b) {
  // Parity picks the end to try first, so that each vertex gets about half of its edges.
  const Index swap = (a ^ b) & -((a + b + (a < b ? 1 : 0)) % 2);
  Index near = a ^ swap, far = b ^ swap;
  for (int end = 0; end < 2; ++end, std::swap(near, far)) {
    auto& [ends, numbers] = stars_[near];
    const Index known =
        only_number(where_equal(ends[0], far, numbers[0]) & where_equal(ends[1], far, numbers[1]));
    if (known != no_index) return known;
    const std::size_t half = numbers[0][3] != no_index ? 1 : 0;
    if (numbers[half][3] != no_index) continue;
    ends[half] = with_first(far, ends[half]);
    numbers[half] = with_first(size_, numbers[half]);
    return size_++;
  }
  return insert_elsewhere(a, b);
}

void EdgeTable::insert(std::span<const Index> cell, std::span<const Side> edges, Index* numbers) {
  for (const Side& edge : edges) *numbers++ = insert(cell[edge.corners[0]], cell[edge.corners[1]]);
}

}  // namespace meshcheck::mfem
