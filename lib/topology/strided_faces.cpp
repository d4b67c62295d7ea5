#include "lib/topology/strided_faces.hpp"

#include <algorithm>
#include <optional>

#include "lib/mesh/raw_rows.hpp"
#include "lib/support/parallel.hpp"
#include "lib/topology/face_traces.hpp"

namespace meshcheck {
namespace {

constexpr std::size_t least_strided_rows = 4096;
constexpr std::size_t sampled_rows = 32;

/// Compares the two faces of a stride where they lie in the file's rows.
class StrideTest {
 public:
  StrideTest(const Block& block, const Stride& stride) : table_(&block.nodes), step_(stride.step) {
    const Trace& own = face_traces(block.type)[stride.side][0];
    const Trace& other = face_traces(block.type)[stride.facing][stride.turn];
    if (own.kind == Trace::unmatchable || own.kind != other.kind) return;
    offsets_.resize((own.nodes.size() + together - 1) / together);
    for (std::size_t k = 0; k < together * offsets_.size(); ++k) {
      const std::size_t node = k % own.nodes.size();
      offsets_[k / together][k % together] = {
          offset_in_row(*table_, own.nodes[node]),
          offset_in_row(*table_, other.nodes[node]) + step_ * table_->layout().stride};
    }
  }

  /// Sets `bit` in the mark of each row, from `first` on, whose face does not cancel.
  void run(std::size_t first, std::span<SideBits> marks, SideBits bit) const {
    const std::size_t paired =
        offsets_.empty() ? 0 : table_->size() - std::min(first + step_, table_->size());
    for (std::size_t i = paired; i < marks.size(); ++i) marks[i] |= bit;
    marks = marks.first(std::min(paired, marks.size()));
    with_raw_rows(*table_, [&](auto read) { compare(read, first, marks, bit); });
  }

  /// How many faces cancel, in up to sampled_rows rows.
  [[nodiscard]] std::size_t count(std::size_t first, std::size_t rows) const {
    std::array<SideBits, sampled_rows> marks{};
    run(first, std::span(marks).first(rows), 1);
    return rows - count_sides(marks);
  }

 private:
  static constexpr std::size_t together = 4;  // pairs of nodes whose offsets stay in registers

  template <class Read>
  void compare(Read read, std::size_t first, std::span<SideBits> marks, SideBits bit) const {
    const std::size_t pitch = table_->layout().stride;
    // To where the next call will read, if there are such rows.
    const bool more = first + step_ + 2 * marks.size() <= table_->size();
    const std::size_t ahead = more ? (step_ + marks.size()) * pitch : 0;
    for (const auto some : offsets_) {
      const std::byte* row = table_->address(first);
      for (SideBits& mark : marks) {
        std::uint64_t differences = 0;
        for (const auto& [own, other] : some) differences |= read(row + own) ^ read(row + other);
        if (differences != 0) mark |= bit;
        __builtin_prefetch(row + ahead);
        row += pitch;
      }
    }
  }

  const Connectivity* table_;
  std::size_t step_;
  // In bytes, from the earlier row. The last few may repeat the first.
  std::vector<std::array<std::array<std::size_t, 2>, together>> offsets_;
};

/// A stride from `row` that has neither side in `taken`, and holds for most of the rows after it.
std::optional<Stride> stride_between(const Block& block, std::size_t row, std::size_t step,
                                     unsigned taken) {
  const int sides = static_cast<int>(face_traces(block.type).size());
  for (int pair = 0; pair < sides * sides; ++pair) {
    const int side = pair / sides;
    const int facing = pair % sides;
    if (side == facing || (taken & (1U << side | 1U << facing)) != 0) continue;
    // The odd turns run the other way, but an edge does so only from its end.
    for (Turn turn = dimension(block.type.shape) == 2 ? 3 : 1; turn < turn_count; turn += 2) {
      const Stride stride{step, side, facing, turn};
      const StrideTest test(block, stride);
      if (test.count(row, 1) == 1 && 2 * test.count(row, sampled_rows) > sampled_rows)
        return stride;
    }
  }
  return std::nullopt;
}

int common_corners(const Connectivity& corners, std::span<const std::size_t> own, std::size_t row) {
  int common = 0;
  for (std::size_t c = 0; c < own.size(); ++c)
    common += static_cast<int>(std::ranges::count(own, corners(row, c)));
  return common;
}

}  // namespace

std::vector<Stride> find_strides(const Block& block) {
  std::vector<Stride> strides;
  const int d = dimension(block.type.shape);
  if (block.size() < least_strided_rows || d < 2) return strides;
  const Connectivity corners = block.nodes.select(corner_nodes(block.type));
  const std::size_t most = face_traces(block.type).size() / 2;
  unsigned taken = 0;
  for (const double share : {0.3719, 0.6143}) {  // the first may lie on the boundary
    const auto row = static_cast<std::size_t>(share * block.size());
    std::vector<std::size_t> own(corners.nodes_per_element());
    for (std::size_t c = 0; c < own.size(); ++c) own[c] = corners(row, c);
    // Without a stride of 1, the block is not worth a search.
    for (std::size_t step = 1;
         step < (strides.empty() ? 2 : block.size() / 8) && strides.size() < most; ++step) {
      if (common_corners(corners, own, row + step) < d) continue;
      if (const std::optional<Stride> stride = stride_between(block, row, step, taken)) {
        strides.push_back(*stride);
        taken |= 1U << stride->side | 1U << stride->facing;
      }
    }
  }
  return strides;
}

void cancel_along(const Block& block, std::span<const Stride> strides, std::span<SideBits> left) {
  std::vector<StrideTest> tests;
  for (const Stride& stride : strides) tests.emplace_back(block, stride);
  Buffer<SideBits> failed(block.size());
  // Few enough rows that they stay in the cache from one stride to the next.
  const std::size_t few = std::max<std::size_t>(4, 4096 / block.nodes.layout().stride);
  parallel_for(block.size(), 64 * few, [&](std::size_t begin, std::size_t end) {
    std::fill(&failed[begin], failed.data() + end, 0);
    for (std::size_t first = begin; first < end; first += few) {
      const std::span marks(&failed[first], std::min(few, end - first));
      for (std::size_t k = 0; k < strides.size(); ++k)
        tests[k].run(first, marks, 1U << strides[k].side);
    }
  });
  parallel_for(block.size(), 1 << 17, [&](std::size_t begin, std::size_t end) {
    const SideBits* const from = failed.data();
    SideBits* const to = left.data();
    for (const Stride stride : strides) {
      const SideBits side = 1U << stride.side;
      const SideBits facing = 1U << stride.facing;
      for (std::size_t row = begin; row < end; ++row) to[row] &= from[row] | ~side;
      for (std::size_t row = std::max(begin, stride.step); row < end; ++row)
        to[row] &= (from[row - stride.step] & side) == 0 ? ~facing : ~0;
    }
  });
}

}  // namespace meshcheck
