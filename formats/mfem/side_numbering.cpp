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

enum class Cycles : bool { dropped, kept };

SideNumbers number_sides(const Topology& topology, const SidesByShape& sides,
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

  constexpr std::size_t cells_at_once = 64;
  const std::size_t stride = result.stride;
  const auto sides_of = [&](std::size_t cell) { return sides[geometry_code(cells.shapes[cell])]; };
  std::vector<SideTable::Key> keys(cells_at_once * stride);
  for (std::size_t first = 0; first < cells.size() && stride > 0; first += cells_at_once) {
    const std::size_t end = std::min(first + cells_at_once, cells.size());
    for (std::size_t cell = first; cell < end; ++cell) {
      const std::span<const Index> vertices = cells[cell];
      SideTable::Key* const own = &keys[(cell - first) * stride];
      SideTable::Key* key = own;
      for (const Side& side : sides_of(cell)) {
        const Index a = vertices[side.corners[0]], b = vertices[side.corners[1]];
        // Spelled out for an edge, the key folds to one comparison.
        *key++ = side.size == 2 ? SideTable::key_of({a, b, no_index, no_index})
                                : SideTable::key_of(cycle(vertices, side));
      }
      std::fill(key, own + stride, *own);  // a cell with fewer sides repeats its first
    }
    const std::span numbers(result.numbers.data() + first * stride, (end - first) * stride);
    table.insert(std::span(keys).first(numbers.size()), numbers);
    for (std::size_t cell = first; cell < end && cycles == Cycles::kept; ++cell) {
      for (std::size_t i = 0; i < stride; ++i) {
        if (result(cell, i) == result.cycles.size())
          result.cycles.push_back(cycle(cells[cell], sides_of(cell)[i]));
      }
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
  const auto fits = [&](int turn) {
    const auto [a, b, c, d] = sources[side.size][turn];
    return own[b] == wanted[1] && own[c] == wanted[2] && own[d] == wanted[3];
  };
  for (int start = 0; start < side.size; ++start) {
    if (own[start] != wanted[0]) continue;
    if (fits(2 * start)) return 2 * start;
    if (fits(2 * start + 1)) return 2 * start + 1;
  }
  return -1;
}

SideTable::SideTable(std::size_t expected_sides, std::size_t vertex_count)
    : vertex_count_(vertex_count) {
  make_room(expected_sides);
}

void SideTable::make_room(std::size_t sides) {
  const std::size_t needed = sides / (bucket_size - 1) + 1;
  buckets_ = needed <= vertex_count_ && vertex_count_ <= 2 * needed ? vertex_count_ : needed;
  const Buffer<Slot> former = std::exchange(slots_, Buffer<Slot>(buckets_ * bucket_size));
  std::ranges::fill(slots_, Slot{~std::uint64_t{0}, no_index, no_index});
  for (const Slot& slot : former) {
    const Key key{slot.two, slot.third};
    if (slot.number != no_index) slots_[search(key, home(key))] = slot;
  }
}

inline std::size_t SideTable::scattered(const Key& key, std::uint64_t attempt) const {
  constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;
  const std::uint64_t mixed = std::rotl((key.two + attempt) * golden, 32) + key.third;
  return (mixed * golden >> 32) * buckets_ >> 32;
}

// Where vertices have few sides, as among hexahedra, each has a bucket for those that it is the
// lowest of. A sweep of the mesh then stays in cache.
inline std::size_t SideTable::home(const Key& key) const {
  const auto lowest = static_cast<Index>(key.two);
  return buckets_ == vertex_count_ && lowest < buckets_ ? lowest : scattered(key, 0);
}

inline std::size_t SideTable::search(const Key& key, std::size_t bucket) const {
  for (std::uint64_t attempt = 1;; bucket = scattered(key, attempt++)) {
    for (std::size_t i = 0; i < bucket_size; ++i) {
      const Slot& slot = slots_[bucket * bucket_size + i];
      if ((slot.two == key.two && slot.third == key.third) || slot.number == no_index)
        return bucket * bucket_size + i;
    }
  }
}

void SideTable::insert(std::span<const Key> keys, std::span<Index> numbers) {
  if (size_ + keys.size() > slots_.size() * 7 / 8) make_room(2 * (size_ + keys.size()));
  constexpr std::size_t ahead = 16;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (i + ahead < keys.size()) __builtin_prefetch(&slots_[home(keys[i + ahead]) * bucket_size]);
    const Key& key = keys[i];
    Slot& slot = slots_[search(key, home(key))];
    if (slot.number == no_index) slot = {key.two, key.third, static_cast<Index>(size_++)};
    numbers[i] = slot.number;
  }
}

Index SideTable::insert(const Cycle& side) {
  const Key key = key_of(side);
  Index number = 0;
  insert({&key, 1}, {&number, 1});
  return number;
}

Index SideTable::find(const Cycle& side) const {
  const Key key = key_of(side);
  return slots_[search(key, home(key))].number;
}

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
