// Most repeats of a point lie in nearby elements. They are dropped batch by batch, within the
// cache, and only what is left is matched across the mesh.
#include "lib/topology/equal_nodes.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <vector>

#include "lib/support/matching.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck {
namespace {

constexpr std::size_t batch_points = 1 << 17;

/// Its high bits depend on every bit of the point. Adding 0 makes -0 and 0 alike.
std::uint64_t point_hash(const Point& point) {
  const auto bits = [&](int c) { return std::bit_cast<std::uint64_t>(point[c] + 0.0); };
  const std::uint64_t mixed = bits(0) ^ std::rotl(bits(1), 21) ^ std::rotl(bits(2), 43);
  return stir(mixed ^ mixed >> 32);
}

/// Some rows of one block.
struct PointBatch {
  const UnnumberedBlock* source;
  std::size_t first_row;
  std::size_t width;
  std::span<std::uint32_t> indices;  // [row][node], into `distinct` until they are renumbered
  std::vector<Point> distinct{};
  std::size_t earlier = 0;  // the distinct points of the batches before it

  void collect() {
    constexpr std::uint32_t vacant = ~std::uint32_t{0};
    std::vector<std::uint32_t> table(std::bit_ceil(2 * indices.size()), vacant);
    const int shift = 64 - std::countr_zero(table.size());
    std::vector<Point> nodes(width);
    distinct.reserve(indices.size() / 3);
    for (std::size_t row = first_row, next = 0; next < indices.size(); ++row) {
      source->points(row, nodes);
      for (const Point& point : nodes) {
        std::size_t at = point_hash(point) >> shift;
        while (table[at] != vacant && distinct[table[at]] != point) {
          at = (at + 1) & (table.size() - 1);
        }
        if (table[at] == vacant) {
          table[at] = static_cast<std::uint32_t>(distinct.size());
          distinct.push_back(point);
        }
        indices[next++] = table[at];
      }
    }
  }
};

template <class Work>
void for_each_batch(std::span<PointBatch> batches, const Work& work) {
  parallel_for(batches.size(), 1, [&](std::size_t b, std::size_t) { work(batches[b]); });
}

/// Returns the nodes, and makes each batch's indices refer to them.
Buffer<Point> number_across(std::span<PointBatch> batches) {
  std::size_t total = 0;
  for (PointBatch& batch : batches) {
    batch.earlier = std::exchange(total, total + batch.distinct.size());
  }
  Buffer<const Point*> points(total);
  Buffer<std::uint64_t> hashes(total);
  for_each_batch(batches, [&](const PointBatch& batch) {
    for (std::size_t i = 0; i < batch.distinct.size(); ++i) {
      points[batch.earlier + i] = &batch.distinct[i];
      hashes[batch.earlier + i] = scramble(point_hash(batch.distinct[i]));
    }
  });
  const Buffer<std::size_t> first =
      first_matches(hashes, [&](std::size_t a, std::size_t b) { return *points[a] == *points[b]; });

  Buffer<std::uint64_t> numbers = std::move(hashes);  // of those that are first
  std::size_t count = 0;
  for (std::size_t i = 0; i < total; ++i) {
    numbers[i] = count;
    count += first[i] == i ? 1 : 0;
  }
  if (count > std::numeric_limits<std::uint32_t>::max()) {
    throw std::length_error("the mesh would have more than 2^32 nodes");
  }
  Buffer<Point> nodes(count);
  for_each_batch(batches, [&](const PointBatch& batch) {
    std::vector<std::uint32_t> own(batch.distinct.size());
    for (std::size_t i = 0, k = batch.earlier; i < own.size(); ++i, ++k) {
      own[i] = static_cast<std::uint32_t>(numbers[first[k]]);
      if (first[k] == k) nodes[own[i]] = batch.distinct[i];
    }
    for (std::uint32_t& index : batch.indices) index = own[index];
  });
  return nodes;
}

}  // namespace

Mesh with_equal_nodes_shared(std::span<const UnnumberedBlock> blocks) {
  Mesh mesh{.pieced = true};
  std::vector<PointBatch> batches;
  for (const UnnumberedBlock& source : blocks) {
    const std::size_t width = node_lattice(source.block.type).size();
    const std::size_t rows = batch_points / width;
    Buffer<std::uint32_t> table(source.size * width);
    for (std::size_t row = 0; row < source.size; row += rows) {
      const std::span indices(&table[row * width], std::min(rows, source.size - row) * width);
      batches.push_back({&source, row, width, indices});
    }
    Block block = source.block;
    block.nodes = {Column<std::uint32_t>(std::move(table)), width};
    mesh.add(std::move(block));
  }
  for_each_batch(batches, [](PointBatch& batch) { batch.collect(); });
  mesh.nodes = number_across(batches);
  return mesh;
}

}  // namespace meshcheck
