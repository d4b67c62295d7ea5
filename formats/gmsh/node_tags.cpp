#include "formats/gmsh/node_tags.hpp"

#include <bit>
#include <limits>
#include <numeric>

namespace meshcheck::msh {
namespace {

template <class Visit>
void for_each_tag(std::span<const Column<std::uint64_t>> columns, Visit visit) {
  for (const Column<std::uint64_t>& column : columns) {
    for (std::size_t i = 0; i < column.size(); ++i) visit(column[i]);
  }
}

}  // namespace

NodeTags::NodeTags(std::span<const Column<std::uint64_t>> columns) {
  std::uint64_t low = std::numeric_limits<std::uint64_t>::max();
  std::uint64_t high = 0;
  std::size_t listed = 0;
  bool ascending = true;
  for_each_tag(columns, [&](std::uint64_t tag) {
    ascending &= listed == 0 || tag > high;
    low = std::min(low, tag);
    high = std::max(high, tag);
    ++listed;
  });
  if (listed == 0) return;
  first_ = low;
  if (ascending && high - low == listed - 1) {
    size_ = listed;
    return;
  }

  if ((high - low) / 64 <= listed) {  // a bitmap is no larger than a list, and needs no sorting
    std::vector<std::uint64_t> bitmap((high - low) / 64 + 1);
    for_each_tag(columns, [&](std::uint64_t tag) {
      bitmap[(tag - low) / 64] |= std::uint64_t{1} << (tag - low) % 64;
    });
    for (const std::uint64_t bits : bitmap) size_ += std::popcount(bits);
    if (size_ - 1 == high - low) return;
    sorted_.reserve(size_);
    for (std::size_t i = 0; i < bitmap.size(); ++i) {
      for (std::uint64_t bits = bitmap[i]; bits != 0; bits &= bits - 1) {
        sorted_.push_back(low + 64 * i + std::countr_zero(bits));
      }
    }
  } else {
    sorted_.reserve(listed);
    for_each_tag(columns, [&](std::uint64_t tag) { sorted_.push_back(tag); });
    if (!std::ranges::is_sorted(sorted_)) std::ranges::sort(sorted_);
    sorted_.erase(std::unique(sorted_.begin(), sorted_.end()), sorted_.end());
    size_ = sorted_.size();
  }
  make_buckets();
}

void NodeTags::make_buckets() {
  const std::uint64_t range = sorted_.back() - first_;
  while (range >> shift_ > 2 * size_) ++shift_;
  starts_.resize((range >> shift_) + 2);
  for (const std::uint64_t each : sorted_) ++starts_[((each - first_) >> shift_) + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

std::size_t NodeTags::rank(std::uint64_t tag) const {
  if (tag <= first_) return 0;
  if (consecutive()) return std::min<std::uint64_t>(tag - first_, size_);
  return std::ranges::lower_bound(sorted_, tag) - sorted_.begin();
}

}  // namespace meshcheck::msh
