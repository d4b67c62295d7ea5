#include "lib/topology/corner_sieve.hpp"

#include <array>

#include "lib/support/parallel.hpp"

namespace meshcheck {

void CornerSieve::sift(const Connectivity& corners, Shape shape, std::span<SideBits> rows) const {
  const unsigned all_corners = (1U << corners.nodes_per_element()) - 1;
  std::array<SideBits, 256> within{};  // by a bit for each marked corner
  for (unsigned bit = 1; const Side& side : faces(shape)) {
    unsigned own = 0;
    for (const int corner : side.corners) own |= 1U << corner;
    for (unsigned more = own; more <= all_corners; more = (more + 1) | own) within[more] |= bit;
    bit *= 2;
  }
  parallel_for(rows.size(), 8192, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      unsigned marked = 0;
      for (std::size_t c = 0; c < corners.nodes_per_element(); ++c)
        marked |= marks_[corners(row, c) & (marks_.size() - 1)] << c;
      rows[row] |= within[marked];
    }
  });
}

void CornerSieve::close_over(std::span<const Block> blocks, std::span<SideBits> sides) {
  const ElementIndexer indexer(blocks);
  const auto rows = [&](std::size_t b) {
    return sides.subspan(indexer.index({b, 0}), blocks[b].size());
  };
  std::vector<Connectivity> corners;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    corners.push_back(blocks[b].nodes.select(corner_nodes(blocks[b].type)));
    const std::span<const Side> own = faces(blocks[b].type.shape);
    for_each_side(rows(b), [&](std::size_t row, int side) {
      for (const int corner : own[side].corners) mark(corners[b](row, corner));
    });
  }
  for (std::size_t b = 0; b < blocks.size(); ++b) sift(corners[b], blocks[b].type.shape, rows(b));
}

}  // namespace meshcheck
