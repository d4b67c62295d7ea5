// Tables that number edges and faces by their first appearance.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "formats/mfem/reference_elements.hpp"
#include "meshcheck/array.hpp"

namespace meshcheck::mfem {

/// Numbers a vertex, an edge, a face, a cell or a node. MFEM's own numbers are 32-bit too.
using Index = std::uint32_t;
inline constexpr Index no_index = std::numeric_limits<Index>::max();

/// The vertices around a side, padded with no_index.
using Cycle = std::array<Index, 4>;

/// Lanes that are compared at once.
using Four = Index __attribute__((vector_size(16)));

/// As in MFEM, a side is known by its three lowest vertices.
class SideTable {
 public:
  using Key = std::array<Index, 3>;  ///< ascending

  [[nodiscard]] static Key key_of(const Cycle& side) {
    const Index low_01 = std::min(side[0], side[1]), high_01 = std::max(side[0], side[1]);
    const Index low_23 = std::min(side[2], side[3]), high_23 = std::max(side[2], side[3]);
    const Index a = std::max(low_01, low_23), b = std::min(high_01, high_23);
    return {std::min(low_01, low_23), std::min(a, b), std::max(a, b)};
  }

  SideTable(std::size_t expected_sides, std::size_t vertex_count);

  /// The side's number; size() - 1 if it is new.
  Index insert(const Cycle& side);
  /// The same for each in turn, but overlapping their waits for memory.
  void insert(std::span<const Key> keys, std::span<Index> numbers);
  /// The side's number, or no_index.
  [[nodiscard]] Index find(const Cycle& side) const;
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  /// Four sides in one line of the cache, to be compared at once. The newest is first.
  struct Bucket {
    static constexpr std::size_t size = 4;

    [[nodiscard]] Index find(const Key& key) const;
    [[nodiscard]] bool is_full() const { return numbers[size - 1] != no_index; }
    void push(const Key& key, Index number);

    Four lowest, second, third;
    Four numbers;  // no_index where it is free
  };

  /// Moves all sides to a table with room for this many.
  void make_room(std::size_t sides);
  [[nodiscard]] std::size_t scattered(const Key& key, std::uint64_t attempt) const;
  [[nodiscard]] std::size_t home(const Key& key) const;
  /// The key's number, or else no_index, with `bucket` moved on to one that has room for it.
  [[nodiscard]] Index search(const Key& key, std::size_t& bucket) const;

  std::size_t vertex_count_;
  std::size_t size_ = 0;
  Buffer<Bucket> buckets_;
};

/// Each edge is kept at one of its ends, in a line of the cache that
/// has room for eight. Among tetrahedra, that takes a third of the memory of a SideTable.
class EdgeTable {
 public:
  explicit EdgeTable(std::size_t vertex_count);

  /// Numbers these edges of a cell.
  void insert(std::span<const Index> cell, std::span<const Side> edges, Index* numbers);
  void prefetch(Index vertex) const { __builtin_prefetch(&stars_[vertex]); }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  struct Star {
    std::array<Four, 2> ends;
    std::array<Four, 2> numbers;  // no_index where it is free
  };

  Index insert(Index a, Index b);
  Index insert_elsewhere(Index a, Index b);

  std::size_t size_ = 0;
  Buffer<Star> stars_;
  SideTable others_{0, 0};  // those that found both ends full
  std::vector<Index> numbers_of_others_;
};

}  // namespace meshcheck::mfem
