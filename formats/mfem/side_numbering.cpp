#include "formats/mfem/side_numbering.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace meshcheck::mfem {
namespace {

using SidesByShape = std::array<std::span<const Side>, shape_count>;

SidesByShape by_shape(std::span<const Side> (*sides)(Shape)) {
  SidesByShape table;
  for (int code = 0; code < shape_count; ++code) table[code] = sides(static_cast<Shape>(code));
  return table;
}

/// With room for the numbers.
SideNumbers unnumbered(const Cells& cells, const SidesByShape& sides) {
  SideNumbers result;
  for (const Shape shape : cells.distinct_shapes()) {
    result.stride = std::max(result.stride, sides[geometry_code(shape)].size());
  }
  result.numbers = Buffer<Index>(cells.size() * result.stride);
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
  if (!shapes.empty() && std::ranges::count(shapes, shapes[0]) == std::ssize(shapes))
    return {shapes[0]};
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

int find_turn(const Cycle& side, int size, const Cycle& wanted) {
  // [size][turn]: the place in a cycle that each entry comes from. Padding comes from the last.
  static constexpr auto sources = [] {
    std::array<std::array<std::array<int, 4>, 8>, 5> table{};
    for (int corners = 1; corners <= 4; ++corners) {
      for (int turn = 0; turn < 2 * corners; ++turn) {
        table[corners][turn] = turned({corners, {0, 1, 2, 3}}, turn).corners;
        for (int i = corners; i < 4; ++i) table[corners][turn][i] = 3;
      }
    }
    return table;
  }();
  const auto fits = [&](int turn) {
    const auto [a, b, c, d] = sources[size][turn];
    return side[b] == wanted[1] && side[c] == wanted[2] && side[d] == wanted[3];
  };
  for (int start = 0; start < size; ++start) {
    if (side[start] != wanted[0]) continue;
    if (fits(2 * start)) return 2 * start;
    if (fits(2 * start + 1)) return 2 * start + 1;
  }
  return -1;
}

SideNumbers number_edges(const Topology& topology) {
  constexpr std::size_t ahead = 6;
  const Cells& cells = topology.elements;
  const SidesByShape sides = by_shape(local_edges);
  SideNumbers edges = unnumbered(cells, sides);
  if (edges.stride == 0) return edges;
  EdgeTable table(topology.vertex_count);
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    for (const Index vertex : cells[std::min(cell + ahead, cells.size() - 1)])
      table.prefetch(vertex);
    table.insert(cells[cell], sides[geometry_code(cells.shapes[cell])],
                 &edges.numbers[cell * edges.stride]);
  }
  edges.count = table.size();
  return edges;
}

SideNumbers number_faces(const Topology& topology) {
  constexpr std::size_t cells_at_once = 64;
  const Cells& cells = topology.elements;
  const SidesByShape sides = by_shape(local_faces);
  SideNumbers faces = unnumbered(cells, sides);
  const std::size_t stride = faces.stride;
  faces.cycles.reserve(faces.numbers.size() * 3 / 4);
  SideTable table(faces.numbers.size() / 2, topology.vertex_count);
  std::vector<Cycle> cycles(cells_at_once * stride);
  std::vector<SideTable::Key> keys(cycles.size());
  for (std::size_t first = 0; first < cells.size() && stride > 0; first += cells_at_once) {
    const std::size_t count = std::min(cells_at_once, cells.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      const std::span<const Index> vertices = cells[first + i];
      Cycle* const own = &cycles[i * stride];
      Cycle* next = own;
      for (const Side& side : sides[geometry_code(cells.shapes[first + i])])
        *next++ = cycle(vertices, side);
      std::fill(next, own + stride, *own);  // a cell with fewer faces repeats its first
    }
    std::ranges::transform(cycles, keys.begin(), SideTable::key_of);
    const std::span numbers(&faces.numbers[first * stride], count * stride);
    table.insert(std::span(keys).first(numbers.size()), numbers);
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      if (numbers[i] == faces.cycles.size()) faces.cycles.push_back(cycles[i]);
    }
  }
  faces.count = table.size();
  return faces;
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
  std::vector<std::pair<Attachment, Cycle>> first(table.size());
  for (Index element = 0; element < elements.size(); ++element) {
    int touching = 0;
    for (const Index vertex : elements[element]) touching += on_boundary[vertex];
    if (touching < topology.dimension) continue;
    const auto own = sides[geometry_code(elements.shapes[element])];
    for (int facet = 0; facet < std::ssize(own); ++facet) {
      const Cycle side = cycle(elements[element], own[facet]);
      const SideTable::Key key = SideTable::key_of(side);
      char possible = 1;
      for (int i = 0; i < topology.dimension; ++i) possible &= on_boundary[key[i]];
      if (possible == 0) continue;
      const Index number = table.find(side);
      if (number != no_index && first[number].first.element == no_index)
        first[number] = {{element, facet}, side};
    }
  }

  std::vector<Attachment> attachments(boundary.size());
  for (std::size_t b = 0; b < boundary.size(); ++b) {
    auto [found, side] = first[numbers[b]];
    if (found.element == no_index) continue;
    const auto size = static_cast<int>(4 - std::ranges::count(side, no_index));
    found.turn = find_turn(side, size, whole_cycle(boundary[b]));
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
