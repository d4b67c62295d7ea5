// Elements as MFEM lists them, and the edges and faces that it derives from the list.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "formats/mfem/reference_elements.hpp"
#include "meshcheck/array.hpp"

namespace meshcheck::mfem {

/// Numbers a vertex, an edge, a face, a cell or a node. MFEM's own numbers are 32-bit too.
using Index = std::uint32_t;
inline constexpr Index no_index = std::numeric_limits<Index>::max();

/// Elements or boundary elements, in the file's order.
struct Cells {
  std::vector<Shape> shapes{};
  std::vector<int> attributes{};
  std::vector<std::size_t> starts{0};  ///< of each cell in `vertices`, and the end
  std::vector<Index> vertices{};

  [[nodiscard]] std::size_t size() const { return shapes.size(); }
  [[nodiscard]] std::span<const Index> operator[](std::size_t cell) const {
    return {vertices.data() + starts[cell], vertices.data() + starts[cell + 1]};
  }
  [[nodiscard]] std::span<Index> operator[](std::size_t cell) {
    return {vertices.data() + starts[cell], vertices.data() + starts[cell + 1]};
  }
  /// Takes as many of `corners` as the shape has.
  void add(Shape shape, int attribute, std::span<const Index> corners) {
    shapes.push_back(shape);
    attributes.push_back(attribute);
    vertices.insert(vertices.end(), corners.begin(), corners.begin() + corner_count(shape));
    starts.push_back(vertices.size());
  }
  void reserve(std::size_t cells, Shape typical);
  /// The shapes that occur, ascending.
  [[nodiscard]] std::vector<Shape> distinct_shapes() const;
};

struct Topology {
  int dimension = 0;
  std::size_t vertex_count = 0;
  Cells elements{};
  Cells boundary{};
};

/// Renumbers the vertices that cells use from 0, in the same order, as MFEM does on loading.
/// Returns the former number of each.
std::vector<Index> drop_unused_vertices(Topology& topology);

/// The vertices around a side, padded with no_index.
using Cycle = std::array<Index, 4>;

[[nodiscard]] inline Cycle cycle(std::span<const Index> cell, const Side& side) {
  const auto at = [&](int i) { return i < side.size ? cell[side.corners[i]] : no_index; };
  return {at(0), at(1), at(2), at(3)};
}

/// The turn that makes a cell's side read as `wanted`, or -1.
[[nodiscard]] int find_turn(std::span<const Index> cell, const Side& side, const Cycle& wanted);

/// Numbers sides by first appearance. As in MFEM, a side is known by its three lowest vertices.
class SideTable {
 public:
  struct Key {
    std::uint64_t two;  ///< the lowest vertex in the low half, and the next
    Index third;
  };

  [[nodiscard]] static Key key_of(const Cycle& side) {
    const Index low_01 = std::min(side[0], side[1]), high_01 = std::max(side[0], side[1]);
    const Index low_23 = std::min(side[2], side[3]), high_23 = std::max(side[2], side[3]);
    const Index a = std::max(low_01, low_23), b = std::min(high_01, high_23);
    return {std::min(low_01, low_23) | std::uint64_t{std::min(a, b)} << 32, std::max(a, b)};
  }

  SideTable(std::size_t expected_sides, std::size_t vertex_count);

  /// The side's number; size() - 1 if it is new.
  Index insert(const Cycle& side);
  /// The same for each in turn, but overlapping their waits for memory.
  void insert(std::span<const Key> keys, std::span<Index> numbers);
  /// The side's number, or no_index.
  [[nodiscard]] Index find(const Cycle& side) const;
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  struct Slot {
    std::uint64_t two;  // as in a Key
    Index third;
    Index number;  // no_index while it is free
  };
  static constexpr std::size_t bucket_size = 4;  // slots, which make one line of the cache

  /// Moves all sides to a table with room for this many.
  void make_room(std::size_t sides);
  [[nodiscard]] std::size_t scattered(const Key& key, std::uint64_t attempt) const;
  [[nodiscard]] std::size_t home(const Key& key) const;
  /// The slot that has the key, or else the one for it.
  [[nodiscard]] std::size_t search(const Key& key, std::size_t bucket) const;

  std::size_t vertex_count_;
  std::size_t size_ = 0;
  std::size_t buckets_ = 0;
  Buffer<Slot> slots_;
};

/// The edges or the faces of all elements.
struct SideNumbers {
  std::size_t count = 0;
  std::size_t stride = 0;
  Buffer<Index> numbers{};      ///< [element][stride]
  std::vector<Cycle> cycles{};  ///< faces only: as the first element to have each lists it

  [[nodiscard]] Index operator()(std::size_t element, std::size_t side) const {
    return numbers[element * stride + side];
  }
};

[[nodiscard]] SideNumbers number_edges(const Topology& topology);
[[nodiscard]] SideNumbers number_faces(const Topology& topology);

/// Where a boundary element lies: on turned(local_facets(shape)[facet], turn) of an element.
struct Attachment {
  Index element = no_index;  ///< no_index if it is no element's facet
  int facet = 0;
  int turn = 0;
};

[[nodiscard]] std::vector<Attachment> attach_boundary(const Topology& topology);

/// Removes the boundary elements that are no element's facet, and returns how many.
std::size_t drop_loose_boundary(Topology& topology);

}  // namespace meshcheck::mfem
