#include "formats/hopr/shared_nodes.hpp"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <numeric>

#include "formats/io/cursor.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/topology/equal_nodes.hpp"

namespace meshcheck::hopr {
namespace {

constexpr std::size_t copies_grain = std::size_t{1} << 16;
constexpr std::uint32_t no_copy = ~std::uint32_t{0};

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
    // Copies of its own, which the compiler need not load again after each atomic store.
    const Column<Label> own = labels.slice(0, end);
    std::uint32_t* const table = picked.data();
    const std::size_t least = range.least;
    for (std::size_t i = begin; i < end; ++i) {
      std::atomic_ref(table[own[i] - least])
          .store(static_cast<std::uint32_t>(i), std::memory_order_relaxed);
    }
  });
  return picked;
}

/// Whether each copy has the very bits of the node of its label.
template <class Label>
bool all_copies_agree(const Column<Point>& copies, const Column<Label>& labels, LabelRange range,
                      const Buffer<Point>& nodes) {
  std::atomic<bool> agree = true;
  parallel_for(copies.size(), copies_grain, [&](std::size_t begin, std::size_t end) {
    std::uint64_t difference = 0;
    for (std::size_t i = begin; i < end; ++i) {
      const auto* copy = reinterpret_cast<const char*>(copies.address(i));
      const auto* node = reinterpret_cast<const char*>(&nodes[labels[i] - range.least]);
      for (std::size_t at = 0; at < sizeof(Point); at += sizeof difference) {
        difference |= io::load<std::uint64_t>(copy + at) ^ io::load<std::uint64_t>(node + at);
      }
    }
    if (difference != 0) agree = false;
  });
  return agree;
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
std::optional<MergedNodes> merge_labelled_by(const Column<Point>& copies,
                                             const Connectivity& table) {
  const Column<Label> labels(table.address(0), table.size(), sizeof(Label));
  const LabelRange range = range_of(labels);

  // The result does not depend on which copy was picked, unless it is thrown away.
  const Buffer<std::uint32_t> picked = pick_copies(labels, range);
  Buffer<Point> nodes(range.count);
  std::atomic<bool> has_gaps = false;
  parallel_for(range.count, copies_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t node = begin; node < end; ++node) {
      if (picked[node] == no_copy) {
        has_gaps = true;
      } else {
        std::memcpy(&nodes[node], copies.address(picked[node]), sizeof(Point));
      }
    }
  });
  if (!all_copies_agree(copies, labels, range, nodes)) return std::nullopt;

  MergedNodes merged{std::move(nodes),
                     {table.address(0),
                      table.size(),
                      {sizeof(Label), sizeof(Label), range.least, {0}},
                      std::make_shared<const Connectivity>(table)}};
  return has_gaps ? without_gaps(merged, picked) : merged;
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

std::optional<MergedNodes> merge_labelled(const Column<Point>& copies, const Connectivity& labels) {
  if (copies.empty()) return MergedNodes{};
  if (labels.size() != copies.size()) return std::nullopt;
  return labels.layout().width == 4 ? merge_labelled_by<std::uint32_t>(copies, labels)
                                    : merge_labelled_by<std::uint64_t>(copies, labels);
}

MergedNodes merge_copies(const Column<Point>& copies, const Connectivity& labels) {
  std::optional<MergedNodes> merged = merge_labelled(copies, labels);
  return merged ? std::move(*merged) : merge_by_place(copies);
}

}  // namespace meshcheck::hopr
