// The numbers of the nodes travel first. Rank 0 can then put each rank's elements and coordinates
// in their final place as they arrive.
#include "app/mpi/excerpt.hpp"

#include <limits>

#include "app/mpi/serialise.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/mesh/used_nodes.hpp"

namespace meshcheck::app::mpi {

struct PackedBlock {
  ElementType type{};
  std::size_t rows = 0;
  std::vector<std::uint32_t> nodes{};
  std::vector<std::uint32_t> vertices{};
  std::vector<double> knots{};
};

/// One rank's part of an excerpt. Indices of nodes are positions in `numbers`.
struct Parcel {
  std::vector<PackedBlock> blocks{};
  std::vector<PackedBlock> boundary{};
  std::vector<PeriodicPair> periodic{};
  std::vector<AffineMap> maps{};
  std::vector<std::uint64_t> numbers{};
  std::vector<double> weights{};
  std::vector<Point> nodes{};  ///< the largest comes last, so that a message grows by it only once
};

template <>
struct Members<PackedBlock> {
  static auto of(auto& block) {
    auto& [type, rows, nodes, vertices, knots] = block;
    return std::tie(type, rows, nodes, vertices, knots);
  }
};

template <>
struct Members<Parcel> {
  static auto of(auto& parcel) {
    auto& [blocks, boundary, periodic, maps, numbers, weights, nodes] = parcel;
    return std::tie(blocks, boundary, periodic, maps, numbers, weights, nodes);
  }
};

namespace {

std::uint32_t narrowed(std::size_t index) {
  if (index > std::numeric_limits<std::uint32_t>::max())
    throw std::length_error("the fit needs more than 2^32 nodes on one rank; use --elements-only");
  return static_cast<std::uint32_t>(index);
}

std::vector<std::uint32_t> entries_of(const Connectivity& table) {
  std::vector<std::uint32_t> entries;
  entries.reserve(table.size() * table.nodes_per_element());
  for (std::size_t row = 0; row < table.size(); ++row) {
    for (std::size_t k = 0; k < table.nodes_per_element(); ++k)
      entries.push_back(narrowed(table(row, k)));
  }
  return entries;
}

void renumber(Parcel& parcel, std::span<const std::uint32_t> now) {
  for (auto* blocks : {&parcel.blocks, &parcel.boundary}) {
    for (PackedBlock& block : *blocks) {
      for (std::uint32_t& node : block.nodes) node = now[node];
    }
  }
  for (PeriodicPair& pair : parcel.periodic) pair = {now[pair.node], now[pair.source], pair.map};
}

std::vector<PackedBlock> packed(std::span<const Block> blocks) {
  std::vector<PackedBlock> all;
  for (const Block& block : blocks) {
    all.push_back({block.type, block.size(), entries_of(block.nodes), entries_of(block.vertices)});
    for (std::size_t i = 0; i < block.knots.size(); ++i) all.back().knots.push_back(block.knots[i]);
  }
  return all;
}

Parcel parcel_of(const Mesh& share, const Runs& numbers, std::span<const std::size_t> elements) {
  Mesh chosen = subset(share, elements);
  chosen.boundary = share.boundary;
  Buffer<std::uint8_t> used = nodes_in_use(chosen);
  for (const PeriodicPair& pair : share.periodic) used[pair.node] = used[pair.source] = 1;

  Parcel parcel{.blocks = packed(chosen.blocks),
                .boundary = packed(chosen.boundary),
                .periodic = share.periodic,
                .maps = share.periodic_maps};
  parcel.nodes.reserve(std::count(used.begin(), used.end(), 1));
  parcel.numbers.reserve(parcel.nodes.capacity());
  std::vector<std::uint32_t> now(used.size());
  numbers.for_each([&](std::size_t node, std::uint64_t number) {
    if (used[node] == 0) return;
    now[node] = narrowed(parcel.numbers.size());
    parcel.numbers.push_back(number);
    parcel.nodes.push_back(share.nodes[node]);
    if (!share.weights.empty()) parcel.weights.push_back(share.weights[node]);
  });
  renumber(parcel, now);
  return parcel;
}

class Assembly {
 public:
  /// `numbers` are those of all parcels, ascending.
  Assembly(std::vector<std::uint64_t> numbers, bool rational)
      : numbers_(std::move(numbers)),
        nodes_(numbers_.size()),
        weights_(rational ? numbers_.size() : 0) {}

  void add(Parcel parcel) {
    std::vector<std::uint32_t> now;
    auto at = numbers_.begin();
    for (std::size_t i = 0; i < parcel.numbers.size(); ++i) {
      at = std::lower_bound(at, numbers_.end(), parcel.numbers[i]);
      now.push_back(narrowed(at - numbers_.begin()));
      nodes_[now[i]] = parcel.nodes[i];
      if (!parcel.weights.empty()) weights_[now[i]] = parcel.weights[i];
    }
    renumber(parcel, now);

    const std::size_t first_vertex = vertices_;
    for (PackedBlock& block : parcel.blocks)
      mesh_.blocks.push_back(unpacked(std::move(block), first_vertex));
    for (PackedBlock& block : parcel.boundary)
      mesh_.boundary.push_back(unpacked(std::move(block), first_vertex));
    for (PeriodicPair pair : parcel.periodic) {
      if (pair.map) *pair.map += mesh_.periodic_maps.size();
      mesh_.periodic.push_back(pair);
    }
    std::ranges::copy(parcel.maps, std::back_inserter(mesh_.periodic_maps));
  }

  Mesh finish() {
    mesh_.nodes = std::move(nodes_);
    mesh_.weights = std::move(weights_);
    return std::move(mesh_);
  }

 private:
  /// Only pieces have vertex numbers, and each counts its own.
  Block unpacked(PackedBlock block, std::size_t first_vertex) {
    for (std::uint32_t& vertex : block.vertices) {
      vertex = narrowed(first_vertex + vertex);
      vertices_ = std::max(vertices_, vertex + std::size_t{1});
    }
    const auto table = [&](std::vector<std::uint32_t>& entries) {
      const std::size_t width = entries.size() / block.rows;
      return width == 0 ? Connectivity() : Connectivity(std::move(entries), width);
    };
    return {.type = block.type,
            .nodes = table(block.nodes),
            .knots = std::move(block.knots),
            .vertices = table(block.vertices)};
  }

  std::vector<std::uint64_t> numbers_;
  Buffer<Point> nodes_;
  Buffer<double> weights_;
  std::size_t vertices_ = 0;
  Mesh mesh_;
};

}  // namespace

Mesh gather_excerpt(const World& world, const Mesh& share, const Runs& numbers,
                    std::span<const std::size_t> elements) {
  Parcel own = parcel_of(share, numbers, elements);
  const bool rational = std::ranges::max(exchange(world, own.weights.size())) > 0;
  std::vector<std::uint64_t> all = gather(world, own.numbers);
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  Assembly assembly(std::move(all), rational);
  collect(world, std::move(own), [&](Parcel parcel) { assembly.add(std::move(parcel)); });
  return assembly.finish();
}

}  // namespace meshcheck::app::mpi
