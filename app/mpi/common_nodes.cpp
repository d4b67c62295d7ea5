// Each two ranks compare what they may have in common. Every rank meets the others in ascending
// order, so none waits in a circle.
#include "app/mpi/common_nodes.hpp"

#include <bit>
#include <numeric>

#include "app/mpi/messages.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/support/bounding_box.hpp"
#include "lib/topology/equal_nodes.hpp"

namespace meshcheck::app::mpi {
namespace {

using PointBits = std::array<std::uint64_t, 3>;

std::vector<PointBits> bits_at(const MeshShare& share, const Runs& numbers) {
  std::vector<PointBits> bits;
  share.nodes.for_each([&](std::size_t node, std::uint64_t number) {
    if (numbers.contains(number))
      bits.push_back(std::bit_cast<PointBits>(share.file.mesh.nodes[node]));
  });
  return bits;
}

struct NumberedNode {
  std::uint64_t number;
  Point at;
};

std::vector<std::uint32_t> nodes_within(std::span<const NumberedNode> nodes,
                                        const BoundingBox& box) {
  std::vector<std::uint32_t> found;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    const Point& at = nodes[node].at;
    const auto is_within = [&](int c) { return at[c] >= box.low[c] && at[c] <= box.high[c]; };
    if (is_within(0) && is_within(1) && is_within(2))
      found.push_back(static_cast<std::uint32_t>(node));
  }
  return found;
}

/// Of two equal nodes, both become the one with the lower number. Neither list repeats a point.
void take_lower(std::span<NumberedNode> theirs, std::span<NumberedNode> nodes,
                std::span<const std::uint32_t> near) {
  if (theirs.empty() || near.empty()) return;
  const UnnumberedBlock both{
      .size = theirs.size() + near.size(), .points = [&](std::size_t i, std::span<Point> point) {
        point[0] = (i < theirs.size() ? theirs[i] : nodes[near[i - theirs.size()]]).at;
      }};
  const Connectivity first = with_equal_nodes_shared({&both, 1}).blocks.front().nodes;
  for (std::size_t i = 0; i < near.size(); ++i) {
    const std::size_t match = first(theirs.size() + i, 0);
    if (match >= theirs.size()) continue;
    NumberedNode& own = nodes[near[i]];
    if (theirs[match].number < own.number) own = theirs[match];
    theirs[match] = own;
  }
}

void sort_nodes(std::span<const NumberedNode> nodes, MeshShare& share) {
  std::vector<std::uint32_t> order(nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::uint32_t node) { return nodes[node].number; });
  std::vector<std::uint32_t> now(nodes.size());
  for (std::uint32_t i = 0; i < order.size(); ++i) {
    now[order[i]] = i;
    share.nodes.add({nodes[order[i]].number, nodes[order[i]].number});
  }
  Mesh& mesh = share.file.mesh;
  mesh.nodes = make_column<Point>(nodes.size(), [&](std::size_t i) { return nodes[order[i]].at; });
  for (auto* blocks : {&mesh.blocks, &mesh.boundary}) {
    for (Block& block : *blocks) {
      block.nodes = make_connectivity(
          block.size(), block.nodes.nodes_per_element(),
          [&](std::size_t row, std::size_t k) { return now[block.nodes(row, k)]; });
    }
  }
  for (PeriodicPair& pair : mesh.periodic) pair = {now[pair.node], now[pair.source], pair.map};
}

}  // namespace

bool labels_agree(const World& world, const MeshShare& share) {
  const auto all = [&](bool own) {
    return std::ranges::min(mpi::exchange(world, static_cast<int>(own))) != 0;
  };
  if (!all(share.identity == NodeIdentity::label)) return false;
  bool agree = true;
  for (int other = 0; other < world.size(); ++other) {
    if (other < world.rank()) {
      Runs theirs;
      receive(world, other, theirs);
      const Runs common = intersection(share.nodes, theirs);
      send(world, other, std::pair(common, bits_at(share, common)));
    } else if (other > world.rank()) {
      send(world, other, share.nodes);
      std::pair<Runs, std::vector<PointBits>> common;
      receive(world, other, common);
      agree &= bits_at(share, common.first) == common.second;
    }
  }
  return all(agree);
}

void number_by_place(const World& world, MeshShare& share) {
  const Column<Point>& points = share.file.mesh.nodes;
  std::vector<NumberedNode> nodes(points.size());
  BoundingBox box;
  std::exchange(share.nodes, {}).for_each([&](std::size_t node, std::uint64_t number) {
    nodes[node] = {number, points[node]};
    box.add(points[node]);
  });
  share.file.mesh.nodes = {};

  const std::vector<BoundingBox> boxes = mpi::exchange(world, box);
  for (int other = 0; other < world.size(); ++other) {
    if (other == world.rank()) continue;
    std::vector<NumberedNode> sent;
    if (other < world.rank()) {
      const std::vector<std::uint32_t> near = nodes_within(nodes, boxes[other]);
      for (const std::uint32_t node : near) sent.push_back(nodes[node]);
      send(world, other, sent);
      receive(world, other, sent);
      for (std::size_t i = 0; i < near.size(); ++i) nodes[near[i]] = sent[i];
    } else {
      receive(world, other, sent);
      BoundingBox around;
      for (const NumberedNode& node : sent) around.add(node.at);
      take_lower(sent, nodes, nodes_within(nodes, around));
      send(world, other, sent);
    }
  }
  sort_nodes(nodes, share);
}

}  // namespace meshcheck::app::mpi
