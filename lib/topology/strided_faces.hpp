// A shortcut for structured and extruded blocks, in which most elements have the same neighbours
// a fixed number of rows on. Comparing those rows cancels their faces without a search.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lib/topology/side_bits.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// Side `side` of each row may cancel side `facing` of the row that is `step` rows later.
struct Stride {
  std::size_t step = 0;
  int side = 0;
  int facing = 0;
  unsigned turn = 0;  ///< of the later face; see face_traces()
};

/// Those that hold for most rows around a few samples. The first has step 1. No side is in two,
/// so no face cancels twice.
[[nodiscard]] std::vector<Stride> find_strides(const Block& block);

/// Takes from each row's sides those that cancel along a stride, node for node.
void cancel_along(const Block& block, std::span<const Stride> strides, std::span<SideBits> left);

}  // namespace meshcheck
