// A shortcut for unstructured blocks, in which nearly every face has one partner. A hash of its
// corners proposes that partner, and their nodes are then compared. What fails is left to a search.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

using RowPair = std::array<std::uint32_t, 2>;

/// Sets, for each row, a bit for each side that cancels another of the block, node for node. Calls
/// join() from any thread with the rows of those pairs. Takes 8 bytes for each face.
void cancel_pairs(const Block& block, std::span<std::uint8_t> cancelled,
                  const std::function<void(std::span<const RowPair>)>& join);

/// Whether the block is of a size for which that pays.
[[nodiscard]] bool is_worth_pairing(const Block& block);

}  // namespace meshcheck
