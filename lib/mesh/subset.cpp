#include "lib/mesh/subset.hpp"

#include <algorithm>
#include <cstdint>
#include <map>

#include "lib/mesh/fill.hpp"
#include "lib/mesh/used_nodes.hpp"

namespace meshcheck {
namespace {

Connectivity chosen_rows(const Connectivity& table, std::span<const std::size_t> rows) {
  if (table.empty()) return {};
  return make_connectivity(
      rows.size(), table.nodes_per_element(),
      [&](std::size_t row, std::size_t node) { return table(rows[row], node); });
}

/// The chosen runs of `each` values. An empty column stays empty.
template <class T>
Column<T> chosen_rows(const Column<T>& column, std::span<const std::size_t> rows,
                      std::size_t each = 1) {
  if (column.empty()) return {};
  return make_column<T>(rows.size() * each,
                        [&](std::size_t i) { return column[rows[i / each] * each + i % each]; });
}

template <class Renumber>
Connectivity renumbered(const Connectivity& table, const Renumber& renumber) {
  if (table.empty()) return table;
  return make_connectivity(
      table.size(), table.nodes_per_element(),
      [&](std::size_t row, std::size_t node) { return renumber(table(row, node)); });
}

std::vector<std::size_t> used_nodes(const Mesh& mesh) {
  const NodeMarks used = nodes_in_use(mesh);
  std::vector<std::size_t> found;
  for (std::size_t node = 0; node < used.size(); ++node) {
    if (used[node] != 0) found.push_back(node);
  }
  return found;
}

/// What the pieces before one have taken up.
struct JoinOffsets {
  std::size_t node = 0;
  std::size_t vertex = 0;
  std::uint64_t id = 0;
};

std::size_t vertex_count(const Block& block) {
  std::size_t count = 0;
  for (std::size_t row = 0; row < block.vertices.size(); ++row) {
    for (std::size_t corner = 0; corner < block.vertices.nodes_per_element(); ++corner) {
      count = std::max(count, block.vertices(row, corner) + 1);
    }
  }
  return count;
}

Block shifted(const Block& block, const JoinOffsets& by, std::span<const std::uint32_t> regions) {
  const auto raise = [&](ElementId id) {
    return ElementId{static_cast<std::uint64_t>(id) + by.id};
  };
  Block moved = block;
  moved.nodes = renumbered(block.nodes, [&](std::size_t node) { return node + by.node; });
  moved.vertices = renumbered(block.vertices, [&](std::size_t at) { return at + by.vertex; });
  moved.first_id = raise(block.first_id);
  moved.ids =
      make_column<ElementId>(block.ids.size(), [&](std::size_t i) { return raise(block.ids[i]); });
  moved.regions = make_column<std::uint32_t>(
      block.regions.size(), [&](std::size_t i) { return regions[block.regions[i]]; });
  return moved;
}

void join_nodes(std::span<const Mesh> pieces, Mesh& whole) {
  std::size_t count = 0;
  for (const Mesh& piece : pieces) count += piece.nodes.size();
  const bool rational =
      std::ranges::any_of(pieces, [](const Mesh& piece) { return !piece.weights.empty(); });
  Buffer<Point> nodes(count);
  Buffer<double> weights(rational ? count : 0);
  std::size_t first = 0;
  for (const Mesh& piece : pieces) {
    parallel_for(piece.nodes.size(), 1 << 15, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        nodes[first + i] = piece.nodes[i];
        if (rational) weights[first + i] = piece.weights.empty() ? 1 : piece.weights[i];
      }
    });
    first += piece.nodes.size();
  }
  whole.nodes = std::move(nodes);
  whole.weights = std::move(weights);
}

}  // namespace

Block subset(const Block& block, std::span<const std::size_t> rows) {
  return {
      .type = block.type,
      .nodes = chosen_rows(block.nodes, rows),
      .ids = make_column<ElementId>(rows.size(), [&](std::size_t i) { return block.id(rows[i]); }),
      .regions = chosen_rows(block.regions, rows),
      .knots = chosen_rows(block.knots, rows,
                           block.knots.size() / std::max<std::size_t>(block.size(), 1)),
      .vertices = chosen_rows(block.vertices, rows)};
}

Mesh subset(const Mesh& mesh, std::span<const std::size_t> elements) {
  Mesh part{.nodes = mesh.nodes,
            .weights = mesh.weights,
            .regions = mesh.regions,
            .group_names = mesh.group_names,
            .shells = mesh.shells};
  const ElementIndexer indexer(mesh.blocks);
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < elements.size(); i += rows.size()) {
    const ElementPlace place = indexer.place(elements[i]);
    const Block& block = mesh.blocks.at(place.block);
    const std::size_t first = elements[i] - place.row;
    rows.clear();
    for (const std::size_t element : elements.subspan(i)) {
      if (element < first || element >= first + block.size()) break;
      rows.push_back(element - first);
    }
    part.blocks.push_back(subset(block, rows));
  }
  return part;
}

Mesh without_unused_nodes(const Mesh& mesh, std::vector<std::size_t>* kept) {
  std::vector<std::size_t> used = used_nodes(mesh);
  Mesh compact = mesh;
  if (used.size() < mesh.nodes.size()) {
    const std::size_t dropped = used.size();
    std::vector<std::size_t> now(mesh.nodes.size(), dropped);
    for (std::size_t i = 0; i < used.size(); ++i) now[used[i]] = i;

    compact.nodes = chosen_rows(mesh.nodes, used);
    compact.weights = chosen_rows(mesh.weights, used);
    for (auto* blocks : {&compact.blocks, &compact.boundary}) {
      for (Block& block : *blocks) {
        block.nodes = renumbered(block.nodes, [&](std::size_t node) { return now[node]; });
      }
    }
    compact.periodic.clear();
    for (const auto& [node, source, map] : mesh.periodic) {
      if (now[node] == dropped || now[source] == dropped) continue;
      compact.periodic.push_back({now[node], now[source], map});
    }
  }
  if (kept != nullptr) *kept = std::move(used);
  return compact;
}

Mesh join(std::span<const Mesh> pieces, JoinedIds ids) {
  if (pieces.size() == 1) return pieces.front();
  Mesh whole;
  whole.pieced = true;
  join_nodes(pieces, whole);
  std::map<std::pair<int, std::vector<int>>, std::uint32_t> known;
  JoinOffsets offsets;
  for (const Mesh& piece : pieces) {
    std::vector<std::uint32_t> regions;
    for (const Region& region : piece.regions) {
      const auto [at, added] = known.try_emplace({region.entity, region.groups}, known.size());
      if (added) whole.regions.push_back(region);
      regions.push_back(at->second);
    }
    whole.group_names.insert(piece.group_names.begin(), piece.group_names.end());
    for (const auto& [node, source, map] : piece.periodic) {
      whole.periodic.push_back({node + offsets.node, source + offsets.node});
      if (map) whole.periodic.back().map = *map + whole.periodic_maps.size();
    }
    whole.periodic_maps.insert(whole.periodic_maps.end(), piece.periodic_maps.begin(),
                               piece.periodic_maps.end());
    whole.precision = std::max(whole.precision, piece.precision);
    whole.hanging_nodes = whole.hanging_nodes || piece.hanging_nodes;
    whole.shells = whole.shells || piece.shells;
    std::size_t vertices = 0;
    for (const auto* blocks : {&piece.blocks, &piece.boundary}) {
      for (const Block& block : *blocks) {
        whole.add(shifted(block, offsets, regions));
        vertices = std::max(vertices, vertex_count(block));
      }
    }
    offsets.node += piece.nodes.size();
    offsets.vertex += vertices;
    if (ids == JoinedIds::counted_on) {
      offsets.id += element_count(piece.blocks) + element_count(piece.boundary);
    }
  }
  return whole;
}

}  // namespace meshcheck
