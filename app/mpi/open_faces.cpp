#include "app/mpi/open_faces.hpp"

#include "app/mpi/messages.hpp"
#include "formats/ranges.hpp"
#include "lib/topology/corner_sieve.hpp"

namespace meshcheck::app::mpi {

NodeUse compare_nodes(const World& world, const Mesh& share, const Runs& numbers, bool list_all) {
  const NodeMarks used = nodes_in_use(share);
  Runs own;
  numbers.for_each([&](std::size_t node, std::uint64_t number) {
    if (used[node] != 0) own.add({number, number});
  });
  NodeUse use{std::vector<bool>(used.size()), {}};
  Runs common;
  for (int rank = 0; rank < world.size(); ++rank) {
    Runs theirs;
    broadcast(world, rank, rank == world.rank() ? own : theirs);
    common.add(intersection(numbers, theirs));
    if (list_all) use.anywhere.add(theirs);
  }
  if (list_all) use.anywhere.add(own);
  numbers.for_each(
      [&](std::size_t node, std::uint64_t number) { use.shared[node] = common.contains(number); });
  return use;
}

std::vector<SideBits> open_sides(const Mesh& share, std::span<const Face> loose,
                                 const std::vector<bool>& shared) {
  CornerSieve sieve = CornerSieve::exact(shared.size());
  for (std::size_t node = 0; node < shared.size(); ++node) {
    if (shared[node]) sieve.mark(node);
  }
  for (const Block& block : share.boundary) {
    for (std::size_t row = 0; row < block.size(); ++row) {
      for (std::size_t k = 0; k < block.nodes.nodes_per_element(); ++k)
        sieve.mark(block.nodes(row, k));
    }
  }
  const ElementIndexer indexer(share.blocks);
  std::vector<SideBits> sides(indexer.size());
  for (const auto [element, side] : loose) sides[element] |= 1U << side;
  sieve.close_over(share.blocks, sides);
  return sides;
}

}  // namespace meshcheck::app::mpi
