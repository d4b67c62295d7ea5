#include "lib/validity/facing.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>

#include "lib/support/parallel.hpp"

namespace meshcheck {

void BoundingBox::merge(const BoundingBox& other) {
  for (int c = 0; c < 3; ++c) {
    low[c] = std::min(low[c], other.low[c]);
    high[c] = std::max(high[c], other.high[c]);
  }
}

BoundingBox bounding_box(const Mesh& mesh) {
  BoundingBox whole;
  std::mutex mutex;
  for (const Block& block : mesh.blocks) {
    parallel_for(block.size(), 1 << 13, [&](std::size_t begin, std::size_t end) {
      BoundingBox part;
      for (std::size_t row = begin; row < end; ++row) {
        for (std::size_t node = 0; node < block.nodes.nodes_per_element(); ++node) {
          const Point at = mesh.nodes[block.nodes(row, node)];
          part.merge({at, at});
          if (std::isnan(at[2])) part.high[2] = BoundingBox::far;
        }
      }
      const std::scoped_lock lock(mutex);
      whole.merge(part);
    });
  }
  return whole;
}

Facing facing_for(const BoundingBox& box) {
  const auto span = [&](int c) { return box.high[c] - box.low[c]; };
  const double noise = 0x1p-40 * std::min(span(0), span(1)) + 0x1p-48 * std::abs(box.high[2]);
  return span(2) <= noise && std::isfinite(noise) ? Facing::plus_z : Facing::own_normal;
}

Facing facing_for(const Mesh& mesh) {
  // Usually every node has the very same z, which one pass in memory order shows.
  std::atomic<bool> level = true;
  parallel_for(mesh.nodes.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
    if (!level) return;
    const double z = mesh.nodes[0][2];
    std::size_t others = 0;
    for (std::size_t node = begin; node < end; ++node) others += mesh.nodes[node][2] != z ? 1 : 0;
    if (others != 0) level = false;
  });
  return level ? Facing::plus_z : facing_for(bounding_box(mesh));
}

}  // namespace meshcheck
