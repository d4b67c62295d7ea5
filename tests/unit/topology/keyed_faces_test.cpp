#include "lib/topology/keyed_faces.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <random>

#include "lib/support/parallel.hpp"
#include "lib/topology/boundary.hpp"
#include "tests/support/meshes.hpp"

using namespace meshcheck;

namespace {

/// Rows of 8-byte numbers that count from 1, as in a binary MSH file.
struct TetRows {
  ElementType type;
  std::size_t each = 0;
  std::size_t node_count = 0;
  std::vector<std::uint64_t> numbers{};

  /// A grid with its rows in random order, and its nodes at random among `spacing` times as many.
  TetRows(const ElementType& of, int cells, std::size_t spacing, std::mt19937& random) : type(of) {
    const Mesh grid = test::grid(type, cells);
    const Connectivity& table = grid.blocks[0].nodes;
    each = table.nodes_per_element();
    node_count = spacing * grid.nodes.size();
    std::vector<std::size_t> nodes(node_count);
    std::vector<std::size_t> rows(table.size());
    for (auto* order : {&nodes, &rows}) {
      std::iota(order->begin(), order->end(), 0);
      std::ranges::shuffle(*order, random);
    }
    for (const std::size_t row : rows) {
      for (std::size_t k = 0; k < each; ++k) numbers.push_back(1 + nodes[table(row, k)]);
    }
  }

  [[nodiscard]] std::size_t size() const { return numbers.size() / each; }

  /// In two blocks.
  [[nodiscard]] Mesh mesh() const {
    Connectivity::Layout layout{8 * each, 8, 1, std::vector<int>(each)};
    std::iota(layout.columns.begin(), layout.columns.end(), 0);
    const Block all{.type = type, .nodes = {numbers.data(), size(), layout}};
    return {.nodes = Column<Point>::repeat({}, node_count),
            .blocks = {all.slice(0, 601), all.slice(601, size() - 601)}};
  }
};

std::optional<std::vector<Face>> left_by_keys(const Mesh& mesh) {
  std::vector<SideBits> sides(element_count(mesh.blocks), 0xff);
  NodeMarks used = no_marks(mesh.nodes.size());
  const std::vector<KeyedBlock> blocks{{&mesh.blocks[0], 0},
                                       {&mesh.blocks[1], mesh.blocks[0].size()}};
  if (!cancel_by_keys(blocks, sides, used, [](std::span<const RowPair>) {})) return std::nullopt;
  return faces_in(sides);
}

/// Returns the faces that the full search leaves.
std::vector<Face> check_against_search(const TetRows& rows) {
  const Mesh mesh = rows.mesh();
  std::vector<std::uint32_t> bodies;
  std::vector<std::uint32_t> expected_bodies;
  NodeMarks used;
  std::vector<Face> loose = uncancelled_faces(mesh, &expected_bodies, Shortcuts::unused);
  CHECK(uncancelled_faces(mesh, &bodies, Shortcuts::used, &used) == loose);
  CHECK(bodies == expected_bodies);
  std::vector<std::uint8_t> expected_used(rows.node_count);
  for (const std::uint64_t number : rows.numbers) expected_used[number - 1] = 1;
  CHECK(std::ranges::equal(used, expected_used));
  return loose;
}

}  // namespace

TEST_CASE("keys cancel nearly all that a search does and nothing else, around torn elements too") {
  std::mt19937 random(4);
  for (const ElementType& type :
       {element_type(Shape::tetrahedron, 1), element_type(Shape::tetrahedron, 2),
        element_type(Shape::tetrahedron, 2, Basis::bernstein)}) {
    TetRows rows(type, type.basis == Basis::bernstein ? 6 : 15, 3, random);
    const std::vector<int> corners = corner_nodes(type);
    for (std::size_t i = 0; i < rows.numbers.size(); ++i) {
      // A corner that is torn alone would give its edges' middles two sums.
      const bool alone = order(type) == 1 || std::ranges::count(corners, i % rows.each) == 0;
      if (i / rows.each % 301 == 0 || (alone && random() % 200 == 0))
        rows.numbers[i] = ++rows.node_count;
    }
    REQUIRE(is_worth_keying(rows.mesh().blocks[0]));
    const std::vector<Face> loose = check_against_search(rows);
    const std::vector<Face> left = left_by_keys(rows.mesh()).value_or(std::vector<Face>{});
    CHECK(std::ranges::includes(left, loose));
    CHECK(left.size() < loose.size() + rows.size() / 50);
    with_threads(1, [&] { CHECK(left_by_keys(rows.mesh()) == left); });
  }
}

TEST_CASE("faces with the same middles and another corner do not cancel") {
  std::mt19937 random(5);
  const TetRows sound(element_type(Shape::tetrahedron, 2), 6, 1, random);
  const std::size_t outer = check_against_search(sound).size();
  for (const int threads : {1, 2, 3}) {
    // Either one element has another corner, or a whole block has, which one thread may not see.
    for (const std::size_t changed : {1, 601}) {
      TetRows rows = sound;
      const std::uint64_t corner = rows.numbers[corner_nodes(rows.type)[threads]];
      const std::span first = std::span(rows.numbers).first(changed * rows.each);
      std::ranges::replace(first, corner, ++rows.node_count);
      with_threads(threads, [&] {
        CHECK(!left_by_keys(rows.mesh()));
        CHECK(check_against_search(rows).size() > outer);
      });
    }
  }
}

TEST_CASE("an edge whose ends are one node leaves the faces that a search does") {
  std::mt19937 random(8);
  const TetRows sound(element_type(Shape::tetrahedron, 2), 6, 1, random);
  const std::vector<int> corners = corner_nodes(sound.type);
  for (std::size_t row = 0; row < 5; ++row) {
    TetRows rows = sound;
    const std::uint64_t* const nodes = &sound.numbers[row * sound.each];
    std::ranges::replace(rows.numbers, nodes[corners[0]], nodes[corners[1]]);
    CHECK(!left_by_keys(rows.mesh()));
    CHECK(uncancelled_faces(rows.mesh(), nullptr, Shortcuts::checked) ==
          uncancelled_faces(rows.mesh(), nullptr, Shortcuts::unused));
  }
}

TEST_CASE("keys hold every bit of a node's index, or are not used") {
  std::mt19937 random(6);
  TetRows rows(element_type(Shape::tetrahedron, 1), 6, 1, random);
  // A copy whose nodes differ in one bit, turned inside out so that a key without it would cancel.
  const std::vector<std::uint64_t> first = rows.numbers;
  for (int bit = 9; bit < 23; ++bit) {
    rows.numbers = first;
    for (std::size_t i = 0; i < first.size(); ++i) {
      const std::uint64_t number = first[i % 4 < 2 ? i ^ 1 : i];
      rows.numbers.push_back(number + (std::uint64_t{1} << bit));
    }
    rows.node_count = std::ranges::max(rows.numbers);
    CHECK(left_by_keys(rows.mesh()).has_value() == (bit < 21));
    CHECK(uncancelled_faces(rows.mesh()).size() == 2 * 12 * 6 * 6);
  }
}

TEST_CASE("keys cancel each of a heap of copies once, and leave faces that repeat a node") {
  std::mt19937 random(7);
  TetRows rows(element_type(Shape::tetrahedron, 1), 6, 1, random);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::array<std::uint64_t, 4> nodes{row % 3 == 0 ? 1U : 2U, row % 3 == 0 ? 2U : 1U, 3,
                                             row % 7 == 0 ? 3U : 4U};
    std::ranges::copy(nodes, &rows.numbers[4 * row]);
  }
  const Mesh mesh = rows.mesh();
  CHECK(uncancelled_faces(mesh).size() ==
        uncancelled_faces(mesh, nullptr, Shortcuts::unused).size());
  CHECK(uncancelled_faces(mesh, nullptr, Shortcuts::checked) ==
        uncancelled_faces(mesh, nullptr, Shortcuts::unused));
}
