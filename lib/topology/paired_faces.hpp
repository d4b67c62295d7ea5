// A shortcut for unstructured blocks, in which nearly every face has one partner. A hash of its
// corners proposes that partner, and their nodes are then compared. What fails is left to a search.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>

#include "lib/topology/side_bits.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck {

using RowPair = std::array<std::uint32_t, 2>;
using JoinRows = std::function<void(std::span<const RowPair>)>;

/// Cancels faces of the block in pairs, node for node, and gives each row the sides that are left.
/// Calls join() from any thread with the rows of those pairs. Takes 8 bytes for each face.
void cancel_pairs(const Block& block, std::span<SideBits> left, const JoinRows& join);

/// Whether the block is of a size for which that pays.
[[nodiscard]] bool is_worth_pairing(const Block& block);

}  // namespace meshcheck
