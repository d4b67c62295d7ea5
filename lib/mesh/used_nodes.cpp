#include "lib/mesh/used_nodes.hpp"

#include <algorithm>
#include <functional>
#include <vector>

#include "lib/mesh/raw_rows.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck {
namespace {

void mark_rows(const Connectivity& table, std::uint8_t* marks) {
  with_raw_rows(table, [&table, marks](auto read) {
    constexpr std::size_t rows_ahead = 32;
    const std::span<const int> columns = table.layout().columns;
    const std::size_t pitch = table.layout().stride;
    const std::uint64_t base = table.layout().base;
    const std::byte* row = table.address(0);
    for (std::size_t left = table.size(); left > 0; --left, row += pitch) {
      if (left > rows_ahead) __builtin_prefetch(row + rows_ahead * pitch);
      for (const int column : columns) marks[read(row + column * sizeof read(row)) - base] = 1;
    }
  });
}

}  // namespace

NodeMarks no_marks(std::size_t nodes) {
  NodeMarks marks(nodes);
  std::ranges::fill(marks, 0);
  return marks;
}

void mark_nodes(std::span<const Block> blocks, NodeMarks& marks) {
  std::size_t stores = 0;
  for (const Block& block : blocks) stores += block.size() * block.nodes.nodes_per_element();
  const bool few = stores < std::max<std::size_t>(marks.size(), 1 << 16);
  const std::size_t shares = few ? 1 : std::min<std::size_t>(thread_count(), most_markers);
  std::vector<NodeMarks> others(shares - 1);
  parallel_for(shares, 1, [&](std::size_t share, std::size_t /*end*/) {
    NodeMarks& own = share == 0 ? marks : others[share - 1] = no_marks(marks.size());
    for (const Block& block : blocks) {
      const std::size_t first = block.size() * share / shares;
      mark_rows(block.nodes.slice(first, block.size() * (share + 1) / shares - first), own.data());
    }
  });
  for (const NodeMarks& more : others)
    std::transform(more.begin(), more.end(), marks.begin(), marks.begin(), std::bit_or{});
}

NodeMarks nodes_in_use(const Mesh& mesh) {
  NodeMarks used = no_marks(mesh.nodes.size());
  mark_nodes(mesh.blocks, used);
  mark_nodes(mesh.boundary, used);
  return used;
}

}  // namespace meshcheck
