#include "formats/mfem/side_numbering.hpp"

#include <algorithm>
#include <bit>

namespace meshcheck::mfem {
namespace {

inline std::array<Index, 3> lowest_three(const Cycle& side) {
  const Index low_01 = std::min(side[0], side[1]), high_01 = std::max(side[0], side[1]);
  const Index low_23 = std::min(side[2], side[3]), high_23 = std::max(side[2], side[3]);
  const Index a = std::max(low_01, low_23), b = std::min(high_01, high_23);
  return {std::min(low_01, low_23), std::min(a, b), std::max(a, b)};
}

using SidesByShape = std::array<std::span<const Side>, shape_count>;

SidesByShape by_shape(std::span<const Side> (*sides)(Shape)) {
  SidesByShape table;
  for (int code = 0; code < shape_count; ++code) table[code] = sides(static_cast<Shape>(code));
  return table;
}

enum class Cycles : bool { dropped, kept };

[[gnu::flatten]] SideNumbers number_sides(const Topology& topology, const SidesByShape& sides,
                                          std::size_t usual_sharing, Cycles cycles) {
  const Cells& cells = topology.elements;
  SideNumbers result;
  for (const Shape shape : cells.distinct_shapes()) {
    result.stride = std::max(result.stride, sides[geometry_code(shape)].size());
  }
  result.numbers = Buffer<Index>(cells.size() * result.stride);
  const std::size_t expected = result.numbers.size() / usual_sharing;
  if (cycles == Cycles::kept) result.cycles.reserve(expected + expected / 2);
  SideTable table(expected, topology.vertex_count);

  Index* number = result.numbers.data();
  for (std::size_t cell = 0; cell < cells.size(); ++cell, number += result.stride) {
    const std::span<const Index> vertices = cells[cell];
    const std::span<const Side> own = sides[geometry_code(cells.shapes[cell])];
    for (std::size_t i = 0; i < own.size(); ++i) {
      const Cycle side = cycle(vertices, own[i]);
      number[i] = table.insert(side);
      if (cycles == Cycles::kept && number[i] == result.cycles.size())
        result.cycles.push_back(side);
    }
  }
  result.count = table.size();
  return result;
}

Cycle whole_cycle(std::span<const Index> cell) {
  return cycle(cell, {static_cast<int>(cell.size()), {0, 1, 2, 3}});
}

}  // namespace

void Cells::reserve(std::size_t cells, Shape typical) {
  shapes.reserve(cells);
  attributes.reserve(cells);
  starts.reserve(cells + 1);
  vertices.reserve(cells * corner_count(typical));
}

std::vector<Shape> Cells::distinct_shapes() const {
  unsigned seen = 0;
  for (const Shape shape : shapes) seen |= 1U << geometry_code(shape);
  std::vector<Shape> found;
  for (; seen != 0; seen &= seen - 1) found.push_back(static_cast<Shape>(std::countr_zero(seen)));
  return found;
}

std::vector<Index> drop_unused_vertices(Topology& topology) {
  const std::array lists{std::span(topology.elements.vertices),
                         std::span(topology.boundary.vertices)};
  const auto renumber = [&](const auto& number_of) {
    for (const auto list : lists) std::ranges::transform(list, list.begin(), number_of);
  };
  std::vector<Index> used;
  // A count that is out of all proportion to the cells must not size an array.
  if (topology.vertex_count / 64 > lists[0].size()) {
    for (const auto list : lists) used.insert(used.end(), list.begin(), list.end());
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    renumber([&](Index vertex) { return std::ranges::lower_bound(used, vertex) - used.begin(); });
  } else {
    std::vector<Index> numbers(topology.vertex_count, no_index);
    for (const auto list : lists) {
      for (const Index vertex : list) numbers[vertex] = 0;
    }
    for (Index vertex = 0; vertex < numbers.size(); ++vertex) {
      if (numbers[vertex] == no_index) continue;
      numbers[vertex] = used.size();
      used.push_back(vertex);
    }
    if (used.size() < numbers.size()) renumber([&](Index vertex) { return numbers[vertex]; });
  }
  topology.vertex_count = used.size();
  return used;
}

int find_turn(std::span<const Index> cell, const Side& side, const Cycle& wanted) {
  // [size][turn]: the place in a cycle that each entry comes from. Padding comes from the last.
  static constexpr auto sources = [] {
    std::array<std::array<std::array<int, 4>, 8>, 5> table{};
    for (int size = 1; size <= 4; ++size) {
      for (int turn = 0; turn < 2 * size; ++turn) {
        table[size][turn] = turned({size, {0, 1, 2, 3}}, turn).corners;
        for (int i = size; i < 4; ++i) table[size][turn][i] = 3;
      }
    }
    return table;
  }();
  const Cycle own = cycle(cell, side);
  for (int turn = 0; turn < 2 * side.size; ++turn) {
    const auto [a, b, c, d] = sources[side.size][turn];
    if (own[a] == wanted[0] && own[b] == wanted[1] && own[c] == wanted[2] && own[d] == wanted[3]) {
      return turn;
    }
  }
  return -1;
}

SideTable::SideTable(std::size_t expected_sides, std::size_t vertex_count)
    : vertex_chains_(std::bit_ceil(std::min(vertex_count, 8 * expected_sides) + 1)),
      shared_chains_(std::bit_ceil(expected_sides / 4 + 1)),
      heads_(vertex_chains_ + shared_chains_, no_index) {
  entries_.reserve(expected_sides + expected_sides / 2);
}

// A side is chained to its lowest vertex, which keeps a sweep of the mesh in cache. A vertex may
// have very many sides, so those after its first few are scattered over chains that all share.
inline SideTable::Place SideTable::search(const Key& key) const {
  constexpr int few = 16;
  int passed = 0;
  const auto walk = [&](std::size_t chain) {
    Index at = heads_[chain];
    for (; at != no_index; at = entries_[at].next, ++passed) {
      const Key& other = entries_[at].key;
      if (other[1] == key[1] && other[2] == key[2] && other[0] == key[0]) break;
    }
    return Place{at, chain};
  };
  const Place own = walk(key[0] & (vertex_chains_ - 1));
  if (own.number != no_index || passed < few) return own;
  std::uint64_t hash = 0;
  for (const Index vertex : key) hash = (hash + vertex) * 0x9e3779b97f4a7c15;
  return walk(vertex_chains_ + (hash >> 32 & (shared_chains_ - 1)));
}

Index SideTable::insert(const Cycle& side) {
  const Key key = lowest_three(side);
  const auto [number, chain] = search(key);
  if (number != no_index) return number;
  entries_.push_back({key, heads_[chain]});
  return heads_[chain] = entries_.size() - 1;
}

Index SideTable::find(const Cycle& side) const { return search(lowest_three(side)).number; }

SideNumbers number_edges(const Topology& topology) {
  return number_sides(topology, by_shape(local_edges), topology.dimension == 3 ? 4 : 2,
                      Cycles::dropped);
}

SideNumbers number_faces(const Topology& topology) {
  return number_sides(topology, by_shape(local_faces), 2, Cycles::kept);
}

std::vector<Attachment> attach_boundary(const Topology& topology) {
  const Cells& elements = topology.elements;
  const Cells& boundary = topology.boundary;
  if (boundary.size() == 0) return {};

  SideTable table(boundary.size(), topology.vertex_count);
  std::vector<Index> numbers(boundary.size());
  for (std::size_t b = 0; b < boundary.size(); ++b) {
    numbers[b] = table.insert(whole_cycle(boundary[b]));
  }
  std::vector<char> on_boundary(topology.vertex_count);
  for (const Index vertex : boundary.vertices) on_boundary[vertex] = 1;

  const SidesByShape sides = by_shape(local_facets);
  std::vector<Attachment> first(table.size());
  for (Index element = 0; element < elements.size(); ++element) {
    int touching = 0;
    for (const Index vertex : elements[element]) touching += on_boundary[vertex];
    if (touching < topology.dimension) continue;
    const auto own = sides[geometry_code(elements.shapes[element])];
    for (int facet = 0; facet < std::ssize(own); ++facet) {
      const Index number = table.find(cycle(elements[element], own[facet]));
      if (number != no_index && first[number].element == no_index) first[number] = {element, facet};
    }
  }

  std::vector<Attachment> attachments(boundary.size());
  for (std::size_t b = 0; b < boundary.size(); ++b) {
    Attachment found = first[numbers[b]];
    if (found.element == no_index) continue;
    const Side& side = sides[geometry_code(elements.shapes[found.element])][found.facet];
    found.turn = find_turn(elements[found.element], side, whole_cycle(boundary[b]));
    if (found.turn >= 0) attachments[b] = found;
  }
  return attachments;
}

std::size_t drop_loose_boundary(Topology& topology) {
  const std::vector<Attachment> attachments = attach_boundary(topology);
  const Cells listed = std::exchange(topology.boundary, {});
  for (std::size_t b = 0; b < listed.size(); ++b) {
    if (attachments[b].element == no_index) continue;
    topology.boundary.add(listed.shapes[b], listed.attributes[b], listed[b]);
  }
  return listed.size() - topology.boundary.size();
}

}  // namespace meshcheck::mfem
