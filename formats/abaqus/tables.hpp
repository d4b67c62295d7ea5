// The data of *NODE and *ELEMENT, read on all threads.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "formats/abaqus/deck.hpp"
#include "formats/labelled_mesh.hpp"

namespace meshcheck::abaqus {

/// The nodes of some consecutive lines.
struct NodeRows {
  std::vector<std::uint64_t> labels{};
  std::vector<Point> numbers{};
  std::uint64_t highest_label = 0;
  bool has_long_exponent = false;  ///< one that lies beyond widest_number
};

[[nodiscard]] std::vector<NodeRows> read_nodes(const Keyword& keyword);

/// [element][its label, then its nodes']
struct ElementRows {
  Buffer<std::uint32_t> labels{};
  std::size_t width = 1;
  std::uint64_t highest_label = 0;  ///< of an element or a node

  [[nodiscard]] std::size_t size() const { return labels.size() / width; }
  [[nodiscard]] const std::uint32_t* row(std::size_t i) const { return &labels[i * width]; }
};

/// An element may take several lines, but no line has parts of two.
[[nodiscard]] ElementRows read_elements(const Keyword& keyword, std::size_t nodes);

/// A block that views a table of some rows, if the labels of `nodes` are consecutive, below 2^32,
/// and the only ones that it lists.
[[nodiscard]] std::optional<Block> view_elements(const ElementRows& table,
                                                 const ListingOrder& order,
                                                 const msh::NodeTags& nodes);

}  // namespace meshcheck::abaqus
