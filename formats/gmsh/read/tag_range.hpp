// The test of an element table's node tags, which runs at the speed of memory.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "formats/gmsh/origin.hpp"
#include "formats/io/best_instructions.hpp"
#include "formats/io/cursor.hpp"
#include "formats/io/streams.hpp"

namespace meshcheck::msh {

/// Tells whether rows of a run cite only nodes that exist, if those have consecutive tags.
template <class Tag>
class TagRange {
 public:
  TagRange(const ElementRun& run, const NodeTags& tags)
      : tags_(tags),
        width_(run.row().words()),
        gap_(run.gap),
        is_node_(width_ *
                 std::min<std::size_t>(run.rows, width_ < 32 ? 4 * (1 + 16 / width_) : 1)) {
    for (std::size_t row = 0; row < is_node_.size(); row += width_)
      std::fill_n(&is_node_[row + 1 + run.skipped], run.kind->nodes(), ~Tag{0});
  }

  /// With last < 2^(bits - 1), an index is above `last` if and only if it or last - index has its
  /// top bit set. Tags too high for that give false.
  [[nodiscard]] bool holds(const void* first_row, std::size_t rows) const {
    constexpr Tag half = std::numeric_limits<Tag>::max() / 2;
    if (tags_.size() == 0 || tags_.tag(tags_.size() - 1) > half) return false;
    const auto first = static_cast<Tag>(tags_.tag(0));
    const auto last = static_cast<Tag>(tags_.size() - 1);
    const char* const at = static_cast<const char*>(first_row);
    const std::size_t words = rows * width_ - gap_;
    return io::with_best_instructions([=, mask = std::span(is_node_)] {
      Tag bits = 0;
      io::in_four_streams((words + mask.size() - 1) / mask.size(), [&](std::size_t step) {
        const std::size_t done = step * mask.size();
        const std::size_t count = std::min(mask.size(), words - done);
        for (std::size_t i = 0; i < count; ++i) {
          const Tag index = io::load<Tag>(at + (done + i) * sizeof(Tag)) - first;
          bits |= (index | (last - index)) & mask[i];
        }
      });
      return bits <= half;
    });
  }

 private:
  const NodeTags& tags_;
  std::size_t width_;
  std::size_t gap_;
  std::vector<Tag> is_node_;  // a mask for some rows, which are then one array to vector code
};

}  // namespace meshcheck::msh
