#include "formats/hopr/shared_nodes.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <numeric>

#include "lib/mesh/fill.hpp"
#include "lib/topology/equal_nodes.hpp"

namespace meshcheck::hopr {
namespace {

constexpr std::size_t copies_grain = std::size_t{1} << 16;
constexpr std::uint32_t no_copy = ~std::uint32_t{0};

using PointBits = std::array<std::uint64_t, 3>;

MergedNodes merge_by_place(const Column<Point>& copies) {
  const UnnumberedBlock each_alone{
      .size = copies.size(),
      .points = [&](std::size_t copy, std::span<Point> node) { node[0] = copies[copy]; }};
  const Mesh mesh = with_equal_nodes_shared(std::span(&each_alone, 1));
  return {mesh.nodes, mesh.blocks.front().nodes};
}

/// The labels from `least` on, of which there are `count` at most.
struct LabelRange {
  std::size_t least = 0;
  std::size_t count = 0;
};

template <class Label>
LabelRange range_of(const Column<Label>& labels) {
  std::vector<Label> least(labels.size() / copies_grain + 1, labels[0]);
  std::vector<Label> most = least;
  parallel_for(labels.size(), copies_grain, [&](std::size_t begin, std::size_t end) {
    Label low = labels[0];
    Label high = low;
    for (std::size_t i = begin; i < end; ++i) {
      low = std::min(low, labels[i]);
      high = std::max(high, labels[i]);
    }
    least[begin / copies_grain] = low;
    most[begin / copies_grain] = high;
  });
  const std::size_t low = std::ranges::min(least);
  return {low, std::ranges::max(most) - low + 1};
}

/// For each label of the range, any one of its copies, or no_copy.
template <class Label>
Buffer<std::uint32_t> pick_copies(const Column<Label>& labels, LabelRange range) {
  Buffer<std::uint32_t> picked(range.count);
  parallel_for(range.count, copies_grain, [&](std::size_t begin, std::size_t end) {
    std::fill(picked.data() + begin, picked.data() + end, no_copy);
  });
  parallel_for(labels.size(), copies_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      std::atomic_ref(picked[labels[i] - range.least])
          .store(static_cast<std::uint32_t>(i), std::memory_order_relaxed);
    }
  });
  return picked;
}

/// Closes up the nodes of labels that no copy has.
MergedNodes without_gaps(const MergedNodes& merged, const Buffer<std::uint32_t>& picked) {
  std::vector<Point> nodes;
  std::vector<std::uint32_t> numbers(picked.size());
  for (std::size_t label = 0; label < picked.size(); ++label) {
    numbers[label] = static_cast<std::uint32_t>(nodes.size());
    if (picked[label] != no_copy) nodes.push_back(merged.nodes[label]);
  }
  const auto number = [&](std::size_t copy, std::size_t) {
    return numbers[merged.numbers(copy, 0)];
  };
  return {std::move(nodes), make_connectivity(merged.numbers.size(), 1, number)};
}

template <class Label>
MergedNodes merge_labelled(const Column<Point>& copies, const Connectivity& table) {
  const Column<Label> labels(table.address(0), table.size(), sizeof(Label));
  const LabelRange range = range_of(labels);
  if (range.count > 16 * copies.size()) return merge_by_place(copies);

  // The result does not depend on which copy was picked, unless it is thrown away.
  const Buffer<std::uint32_t> picked = pick_copies(labels, range);
  Buffer<Point> nodes(range.count);
  std::atomic<std::size_t> filled = 0;
  std::atomic<bool> differ = false;
  parallel_for(copies.size(), copies_grain, [&](std::size_t begin, std::size_t end) {
    std::size_t own = 0;
    std::uint64_t difference = 0;
    for (std::size_t i = begin; i < end; ++i) {
      const std::size_t node = labels[i] - range.least;
      const auto bits = std::bit_cast<PointBits>(copies[i]);
      const auto other = std::bit_cast<PointBits>(copies[picked[node]]);
      difference |= (bits[0] ^ other[0]) | (bits[1] ^ other[1]) | (bits[2] ^ other[2]);
      if (picked[node] != i) continue;
      nodes[node] = copies[i];
      ++own;
    }
    filled += own;
    if (difference != 0) differ = true;
  });
  if (differ) return merge_by_place(copies);

  MergedNodes merged{std::move(nodes),
                     {table.address(0),
                      table.size(),
                      {sizeof(Label), sizeof(Label), range.least, {0}},
                      std::make_shared<const Connectivity>(table)}};
  return filled == range.count ? merged : without_gaps(merged, picked);
}

}  // namespace

Connectivity MergedNodes::in_rows_of(std::size_t each) const {
  Connectivity::Layout layout = numbers.layout();
  layout.stride *= each;
  layout.columns.resize(each);
  std::iota(layout.columns.begin(), layout.columns.end(), 0);
  return {numbers.address(0), numbers.size() / each, std::move(layout),
          std::make_shared<const Connectivity>(numbers)};
}

MergedNodes merge_copies(const Column<Point>& copies, const Connectivity& labels) {
  if (copies.empty()) return {};
  if (labels.size() != copies.size()) return merge_by_place(copies);
  return labels.layout().width == 4 ? merge_labelled<std::uint32_t>(copies, labels)
                                    : merge_labelled<std::uint64_t>(copies, labels);
}

}  // namespace meshcheck::hopr
