#include "lib/fit/geometry/box_tree.hpp"

#include <bit>
#include <utility>

#include "lib/fit/geometry/ascending.hpp"
#include "lib/support/parallel.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::fit {
namespace {

constexpr std::size_t leaf_size = 4;

/// Puts two zeros after each of 21 bits.
std::uint64_t spread_bits(std::uint64_t x) {
  x = (x | x << 32) & 0x001f00000000ffff;
  x = (x | x << 16) & 0x001f0000ff0000ff;
  x = (x | x << 8) & 0x100f00f00f00f00f;
  x = (x | x << 4) & 0x10c30c30c30c30c3;
  return (x | x << 2) & 0x1249249249249249;
}

/// The place of a box's centre along Morton's curve through `whole`.
std::uint64_t morton_code(const Box& box, const Box& whole) {
  const Point share = 1 / whole.extent() * (0.5 * (box.low + box.high) - whole.low);
  std::uint64_t code = 0;
  for (const double x : share) {
    code = code << 1 | spread_bits(x > 0 && x <= 1 ? static_cast<std::uint64_t>(x * 0x1fffff) : 0);
  }
  return code << 1;
}

}  // namespace

BoxTree::BoxTree(Column<Box> boxes)
    : boxes_(std::move(boxes)), labels_(size(), none), nodes_(2 * size()) {
  if (boxes_.empty()) return;
  Box whole;
  for (std::size_t i = 0; i < size(); ++i) whole.merge(boxes_[i]);
  Buffer<std::uint64_t> codes(size());
  for (std::size_t i = 0; i < size(); ++i) codes[i] = morton_code(boxes_[i], whole);
  order_ = ascending_order(codes);
  Buffer<std::uint64_t> sorted(size());
  for (std::size_t i = 0; i < size(); ++i) sorted[i] = codes[order_[i]];
  build(sorted, 0);
}

void BoxTree::label(std::vector<std::uint32_t> labels) {
  labels_ = std::move(labels);
  for (std::size_t at = node_count_; at-- > 0;) {
    Node& node = nodes_[at];
    if (node.count == 0) {
      const Node& left = nodes_[at + 1];
      node.label = left.label == nodes_[left.next].label ? left.label : none;
      continue;
    }
    node.label = labels_[order_[node.first]];
    for (const std::uint32_t item : std::span(order_).subspan(node.first, node.count)) {
      if (labels_[item] != node.label) node.label = none;
    }
  }
}

std::vector<std::uint8_t> BoxTree::near_other_labels() const {
  std::vector<std::uint8_t> near(size());
  parallel_for(node_count_, 2048, [&](std::size_t begin, std::size_t end) {
    for (std::size_t at = begin; at < end;) {
      const Node& node = nodes_[at];
      bool alone = node.label != none;
      if (alone)
        search(node.box, node.label, [&](std::uint32_t /*item*/) { return alone = false; });
      for (const std::uint32_t item : std::span(order_).subspan(node.first, node.count))
        near[item] = alone ? 0 : 1;
      at = alone ? node.next : at + 1;
    }
  });
  return near;
}

std::size_t BoxTree::build(std::span<const std::uint64_t> codes, std::uint32_t first) {
  const std::size_t at = node_count_++;
  Node node;
  if (codes.size() <= leaf_size) {
    node.first = first;
    node.count = codes.size();
    for (const std::uint32_t item : std::span(order_).subspan(first, codes.size()))
      node.box.merge(boxes_[item]);
  } else {
    const std::uint64_t bit = std::bit_floor(codes.front() ^ codes.back());
    const auto lower = [&](std::uint64_t code) { return (code & bit) == 0; };
    const std::size_t half =
        bit == 0 ? codes.size() / 2 : std::ranges::partition_point(codes, lower) - codes.begin();
    const std::size_t left = build(codes.first(half), first);
    const std::size_t right = build(codes.subspan(half), first + half);
    node.box = nodes_[left].box;
    node.box.merge(nodes_[right].box);
  }
  node.next = node_count_;
  nodes_[at] = node;
  return at;
}

}  // namespace meshcheck::fit
