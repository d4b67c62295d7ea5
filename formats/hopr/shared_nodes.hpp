// Shared nodes, from the copies that each element lists. Only copies at exactly one place become
// one node, so every element keeps the geometry that the solver will see.
#pragma once

#include <cstddef>
#include <optional>

#include "meshcheck/mesh.hpp"

namespace meshcheck::hopr {

struct MergedNodes {
  Column<Point> nodes{};
  Connectivity numbers{};  ///< [copy][1], packed: the node that each copy became

  /// The elements that take `each` copies in turn, from the first to the last. Copies nothing.
  [[nodiscard]] Connectivity in_rows_of(std::size_t each) const;
};

/// `labels` is GlobalNodeIDs as [copy][1], packed. It serves as `numbers` where it lies, unless it
/// has gaps. Nothing, if it joins different places.
[[nodiscard]] std::optional<MergedNodes> merge_labelled(const Column<Point>& copies,
                                                        const Connectivity& labels);

/// The same. If `labels` is empty or of no use, places are compared instead, which is slower.
[[nodiscard]] MergedNodes merge_copies(const Column<Point>& copies, const Connectivity& labels);

}  // namespace meshcheck::hopr
