// A tree that finds the boxes that meet a given one.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "lib/support/bounding_box.hpp"
#include "meshcheck/array.hpp"

namespace meshcheck::fit {

using Box = BoundingBox;

/// Stands for no item, edge or label.
inline constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(Column<Box> boxes);

  /// Gives the items labels, by which a search passes over whole branches.
  void label(std::vector<std::uint32_t> labels);

  [[nodiscard]] std::size_t size() const { return boxes_.size(); }
  [[nodiscard]] Box box(std::size_t item) const { return boxes_[item]; }

  /// The items, with those near each other close together.
  [[nodiscard]] std::span<const std::uint32_t> order() const { return order_; }

  /// Calls visit(item), until it returns false, for each item whose box meets `box` and whose
  /// label, if it has one, is not `except`.
  template <class Visit>
  void search(const Box& box, std::uint32_t except, const Visit& visit) const {
    const auto excepted = [&](std::uint32_t label) { return label == except && label != none; };
    for (std::size_t at = 0; at < node_count_;) {
      const Node& node = nodes_[at];
      if (excepted(node.label) || !node.box.meets(box)) {
        at = node.next;
        continue;
      }
      for (const std::uint32_t item : std::span(order_).subspan(node.first, node.count)) {
        if (!excepted(labels_[item]) && boxes_[item].meets(box) && !visit(item)) return;
      }
      ++at;
    }
  }

  /// Leaves out the items whose boxes are seen, branch by branch, to meet only their own label's.
  [[nodiscard]] std::vector<std::uint8_t> near_other_labels() const;

 private:
  /// Stored depth first.
  struct Node {
    Box box;
    std::uint32_t label = none;  // that of all its items, if they have the same
    std::uint32_t next = 0;      // the first node that is not below it
    std::uint32_t first = 0;     // a leaf's items, in order_
    std::uint32_t count = 0;
  };

  std::size_t build(std::span<const std::uint64_t> codes, std::uint32_t first);

  Column<Box> boxes_;
  std::vector<std::uint32_t> labels_;
  std::vector<std::uint32_t> order_;
  Buffer<Node> nodes_;  // with room to spare
  std::size_t node_count_ = 0;
};

}  // namespace meshcheck::fit
