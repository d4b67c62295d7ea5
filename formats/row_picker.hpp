// A range of rows that runs through several tables.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

namespace meshcheck {

/// Picks the rows [first, end) out of tables that come one after another.
class RowPicker {
 public:
  struct Rows {
    std::size_t first;
    std::size_t count;
  };

  RowPicker(std::size_t first, std::size_t end) : first_(first), end_(end) {}

  /// Those of the next table, which has `size` rows.
  Rows next(std::size_t size) {
    const std::size_t start = std::exchange(passed_, passed_ + size);
    const std::size_t from = std::clamp(first_, start, passed_);
    return {from - start, std::clamp(end_, start, passed_) - from};
  }

 private:
  std::size_t first_;
  std::size_t end_;
  std::size_t passed_ = 0;
};

}  // namespace meshcheck
