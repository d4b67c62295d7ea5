// Elements as MFEM lists them, and the edges and faces that it derives from the list.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "formats/mfem/reference_elements.hpp"
#include "formats/mfem/side_table.hpp"
#include "meshcheck/array.hpp"

namespace meshcheck::mfem {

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

[[nodiscard]] inline Cycle cycle(std::span<const Index> cell, const Side& side) {
  const auto at = [&](int i) { return i < side.size ? cell[side.corners[i]] : no_index; };
  return {at(0), at(1), at(2), at(3)};
}

/// The turn that makes a side of `size` corners read as `wanted`, or -1.
[[nodiscard]] int find_turn(const Cycle& side, int size, const Cycle& wanted);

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
