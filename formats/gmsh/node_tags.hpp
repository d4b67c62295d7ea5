// The map between Gmsh's node tags and node indices.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "meshcheck/array.hpp"

namespace meshcheck::msh {

/// A set of tags. A tag's index is its rank. Memory follows the number of tags, not their size.
class NodeTags {
 public:
  NodeTags() = default;
  /// Consecutive tags.
  NodeTags(std::uint64_t first, std::size_t size) : first_(first), size_(size) {}
  /// The tags that occur in these columns, however often.
  explicit NodeTags(std::span<const Column<std::uint64_t>> columns);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool consecutive() const { return sorted_.empty(); }
  [[nodiscard]] std::uint64_t tag(std::size_t index) const {
    return consecutive() ? first_ + index : sorted_[index];
  }

  /// The tag's index; size() or more if it is absent.
  [[nodiscard]] std::size_t find(std::uint64_t tag) const {
    if (consecutive()) return tag - first_;
    const std::uint64_t bucket = (tag - first_) >> shift_;
    if (bucket >= starts_.size() - 1) return size_;
    const auto end = sorted_.begin() + starts_[bucket + 1];
    const auto found = std::lower_bound(sorted_.begin() + starts_[bucket], end, tag);
    return found != end && *found == tag ? found - sorted_.begin() : size_;
  }

  /// How many of the tags are lower than this one.
  [[nodiscard]] std::size_t rank(std::uint64_t tag) const;

 private:
  void make_buckets();

  std::uint64_t first_ = 0;
  std::size_t size_ = 0;
  std::vector<std::uint64_t> sorted_;
  std::vector<std::ptrdiff_t>
      starts_;  // of the tags in sorted_ that share (tag - first_) >> shift_
  int shift_ = 0;
};

}  // namespace meshcheck::msh
