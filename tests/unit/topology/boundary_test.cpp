#include "lib/topology/boundary.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <random>

#include "lib/mesh/evaluate.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/mesh/mirror.hpp"
#include "lib/support/vectors.hpp"
#include "lib/topology/face_traces.hpp"
#include "lib/topology/paired_faces.hpp"
#include "lib/topology/strided_faces.hpp"
#include "tests/support/meshes.hpp"

using namespace meshcheck;

namespace {

Side turned(Side side, Turn turn) {
  const std::vector<int> around = side.corners;
  const auto size = static_cast<unsigned>(around.size());
  for (unsigned i = 0; i < size; ++i) side.corners[i] = around[turned_corner(turn, i, size)];
  return side;
}

/// With as many nodes as the blocks name, all at one point.
Mesh mesh_of(std::vector<Block> blocks) {
  std::size_t count = 0;
  for (const Block& block : blocks) {
    for (std::size_t i = 0; i < block.size() * block.nodes.nodes_per_element(); ++i)
      count = std::max(count, 1 + block.nodes(i % block.size(), i / block.size()));
  }
  return {.nodes = Column<Point>::repeat({}, count), .blocks = std::move(blocks)};
}

/// One element, placed so that the side's reference coordinates are the first ones of space. The
/// element lies where the next coordinate has the given sign.
Mesh placed_on(const ElementType& type, const Side& side, double sign) {
  const Point origin = from_side(type.shape, side, {0, 0, 0});
  const Point first = from_side(type.shape, side, {1, 0, 0}) - origin;
  const Point second = from_side(type.shape, side, {0, 1, 0}) - origin;
  const Columns frame = dimension(type.shape) == 3
                            ? Columns{first, second, sign * (Point{0.2, 0.2, 0.2} - origin)}
                            : Columns{first, sign * (Point{0.2, 0.2, 0} - origin), Point{0, 0, 1}};
  return test::one_element(type, [&](const Point& at) { return inverted(frame) * (at - origin); });
}

/// Two single elements in one mesh, sharing the nodes that coincide.
Mesh glued(const Mesh& a, const Mesh& b) {
  std::vector<Point> nodes(a.nodes.size());
  for (std::size_t n = 0; n < nodes.size(); ++n) nodes[n] = a.nodes[n];
  Block second = b.blocks[0];
  second.nodes = make_connectivity(1, b.nodes.size(), [&](std::size_t, std::size_t n) {
    nodes.push_back(b.nodes[b.blocks[0].nodes(0, n)]);
    const auto same = [&](const Point& at) { return length(at - nodes.back()) < 1e-9; };
    return static_cast<std::size_t>(std::ranges::find_if(nodes, same) - nodes.begin());
  });
  return {.nodes = nodes, .blocks = {a.blocks[0], second}};
}

/// Glues two types along random faces in every way, moves all nodes at random, and expects the
/// faces to cancel exactly if they are then one surface with an element on either side.
void check_gluing(const ElementType& a, const ElementType& b, std::mt19937& random) {
  const auto pick = [&](const ElementType& type) { return random() % faces(type.shape).size(); };
  const Face own{0, static_cast<int>(pick(a))};
  const Side& first = faces(a.shape)[own.side];
  const Side& unturned = faces(b.shape)[pick(b)];
  if (first.shape != unturned.shape) return;
  for (Turn turn = 0; turn < 2 * first.corners.size(); ++turn) {
    const Side second = turned(unturned, turn);
    const bool opposite = first.shape == Shape::segment ? turn >= 2 : turn % 2 == 1;
    const Mesh mesh =
        test::jiggled(glued(placed_on(a, first, -1), placed_on(b, second, 1)), 0.1, 1);
    const Point at{0.17, 0.29, 0};
    const bool one_surface = length(position(mesh, {0, 0}, from_side(a.shape, first, at)) -
                                    position(mesh, {1, 0}, from_side(b.shape, second, at))) < 1e-10;
    const bool cancelled = !std::ranges::binary_search(uncancelled_faces(mesh), own);
    const bool incomplete = first.shape == Shape::triangle && order(a) > 2 &&
                            (a.space == Space::serendipity || b.space == Space::serendipity);
    const bool mixed = (a.basis == Basis::bernstein) != (b.basis == Basis::bernstein);
    INFO(name(a.shape), order(a), " ", name(b.shape), order(b), " turn ", turn);
    CHECK(cancelled == (one_surface && opposite && !incomplete && !mixed));
  }
}

/// For a block of one nodal type, in which a face's nodes decide where each of them lies.
std::vector<Face> uncancelled_by_map(const Block& block) {
  const std::span<const Side> sides = faces(block.type.shape);
  const Connectivity at_corners = vertices(block);
  std::map<std::vector<std::size_t>, std::array<std::vector<Face>, 2>> by_nodes;
  for (int side = 0; side < std::ssize(sides); ++side) {
    const std::vector<int> on_side = nodes_on(block.type, sides[side]);
    for (std::size_t row = 0; row < block.size(); ++row) {
      std::vector<std::size_t> nodes(on_side.begin(), on_side.end());
      std::vector<std::size_t> around;
      for (std::size_t& node : nodes) node = block.nodes(row, node);
      for (const int corner : sides[side].corners) around.push_back(at_corners(row, corner));
      std::ranges::sort(nodes);
      if (around.size() > 2) {
        std::rotate(around.begin(), std::ranges::min_element(around), around.end());
      }
      const bool rising = around[around.size() > 2 ? 1 : 0] < around.back();
      by_nodes[nodes][rising ? 1 : 0].push_back({row, side});
    }
  }
  std::vector<Face> left;
  for (auto& [nodes, ways] : by_nodes) {
    std::ranges::sort(ways, {}, &std::vector<Face>::size);
    std::ranges::sort(ways[1]);
    left.insert(left.end(), ways[1].begin(), ways[1].end() - std::ssize(ways[0]));
  }
  std::ranges::sort(left);
  return left;
}

/// Rows drawn at random, so that some are missing and some repeated, with the nodes renumbered, a
/// few replaced, and a few elements mirrored.
Block scrambled(const Mesh& mesh, std::mt19937& random) {
  std::vector<std::uint32_t> numbers(mesh.nodes.size());
  std::iota(numbers.begin(), numbers.end(), 0U);
  std::ranges::shuffle(numbers, random);
  Block block = mesh.blocks[0];
  std::vector<std::uint32_t> table;
  std::vector<std::size_t> to_mirror;
  for (std::size_t row = 0; row < block.size(); ++row) {
    const std::size_t from = random() % block.size();
    for (std::size_t n = 0; n < block.nodes.nodes_per_element(); ++n) {
      const auto fresh = static_cast<std::uint32_t>(numbers.size() + table.size());
      table.push_back(random() % 100 == 0 ? fresh : numbers[block.nodes(from, n)]);
    }
    if (random() % 10 == 0) to_mirror.push_back(row);
  }
  block.nodes = {table, block.nodes.nodes_per_element()};
  return mirrored(block, to_mirror);
}

}  // namespace

TEST_CASE("faces of any two types cancel exactly where they are one surface") {
  std::vector<ElementType> types{{Shape::hexahedron, {2, 3, 2}},
                                 {Shape::prism, {3, 3, 2}},
                                 {Shape::quadrilateral, {2, 3, 0}},
                                 element_type(Shape::hexahedron, 2, {}, Space::side_faces),
                                 element_type(Shape::tetrahedron, 2, {}, Space::side_faces),
                                 element_type(Shape::pyramid, 2, {}, Space::collapsed),
                                 element_type(Shape::pyramid, 3, Basis::lobatto, Space::fuentes)};
  for (const Shape shape : test::checked_shapes) {
    for (const int p : {1, 2, 3}) types.push_back(element_type(shape, p));
    types.push_back(element_type(shape, 2, Basis::lobatto));
    types.push_back(element_type(shape, 2, {}, Space::serendipity));
    if (shape != Shape::quadrilateral && shape != Shape::hexahedron) {
      types.push_back(element_type(shape, 2, {}, Space::bubble));
    }
    if (shape == Shape::pyramid) continue;
    types.push_back(element_type(shape, 3, Basis::lobatto));
    types.push_back(element_type(shape, 2, Basis::bernstein));
    types.push_back(element_type(shape, 3, {}, Space::serendipity));
  }
  std::mt19937 random(1);
  for (const ElementType& a : types) {
    for (const ElementType& b : types) {
      for (int trial = 0; trial < (order(a) == order(b) ? 2 : 1); ++trial) {
        check_gluing(a, b, random);
      }
    }
  }
}

TEST_CASE("a scrambled mesh's uncancelled faces are those that a map finds, on any threads") {
  std::mt19937 random(2);
  for (const Shape shape : test::checked_shapes) {
    for (const int p : {1, 3}) {
      const int cells = dimension(shape) == 2 ? 100 / p : 12 / p;
      const Block block = scrambled(test::grid(element_type(shape, p), cells), random);
      const std::vector<Face> expected = uncancelled_by_map(block);
      const std::vector split{block.slice(0, 7), block.slice(7, block.size() - 7)};
      INFO(name(shape), p);
      CHECK(uncancelled_faces(mesh_of({block}), nullptr, Shortcuts::unused) == expected);
      with_threads(1, [&] {
        CHECK(uncancelled_faces(mesh_of(split), nullptr, Shortcuts::unused) == expected);
      });
      CHECK(uncancelled_faces(mesh_of(split), nullptr, Shortcuts::checked) == expected);
      // Of three faces that are one surface, a shortcut may leave another.
      CHECK(uncancelled_faces(mesh_of(split)).size() == expected.size());
    }
  }
}

TEST_CASE("pairs cancel what a search does, around torn and mirrored elements too") {
  std::mt19937 random(3);
  for (const Shape shape : test::checked_shapes) {
    const Mesh mesh = test::grid(element_type(shape, 2), dimension(shape) == 2 ? 65 : 17);
    const Connectivity& whole = mesh.blocks[0].nodes;
    std::vector<std::size_t> rows(whole.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::ranges::shuffle(rows, random);
    Block block = mesh.blocks[0];
    const std::size_t nodes = whole.nodes_per_element();
    block.nodes = make_connectivity(whole.size(), nodes, [&](std::size_t row, std::size_t node) {
      const bool torn = row % 701 == 0 || (row % 37 == 0 && node == row % nodes);
      return torn ? mesh.nodes.size() + row * nodes + node : whole(rows[row], node);
    });
    INFO(name(shape));
    REQUIRE((find_strides(block).empty() && is_worth_pairing(block)));
    std::vector<std::uint32_t> bodies;
    std::vector<std::uint32_t> expected;
    CHECK(uncancelled_faces(mesh_of({block}), &bodies) ==
          uncancelled_faces(mesh_of({block}), &expected, Shortcuts::unused));
    CHECK(bodies == expected);

    block = mirrored(block, std::vector<std::size_t>{5, 60, 700});
    std::vector<SideBits> sides(block.size());
    cancel_pairs(block, sides, [](std::span<const RowPair>) {});
    const std::vector<Face> left = faces_in(sides);
    const std::vector<Face> loose = uncancelled_faces(mesh_of({block}), nullptr, Shortcuts::unused);
    CHECK(std::ranges::includes(left, loose));
    CHECK(left.size() < loose.size() + 8);  // two hashes may agree by chance
  }
}

TEST_CASE("strides cancel what a map does, and join the same bodies, around torn elements too") {
  for (const ElementType& type :
       {element_type(Shape::quadrilateral, 3), element_type(Shape::hexahedron, 1)}) {
    const bool plane = dimension(type.shape) == 2;
    const Mesh mesh = test::grid(type, plane ? 70 : 17);
    const Connectivity& whole = mesh.blocks[0].nodes;
    // Some elements lose one node to a new one, some all, and the last rows part from the rest.
    Block block = mesh.blocks[0];
    const std::size_t nodes = whole.nodes_per_element();
    block.nodes = make_connectivity(whole.size(), nodes, [&](std::size_t row, std::size_t node) {
      const bool torn = row % 701 == 0 || (row % 97 == 0 && node == row % nodes);
      if (torn) return 2 * mesh.nodes.size() + row * nodes + node;
      return whole(row, node) + (row > 4500 ? mesh.nodes.size() : 0);
    });
    REQUIRE(std::ssize(find_strides(block)) == dimension(type.shape));

    std::vector<std::uint32_t> bodies;
    std::vector<std::uint32_t> expected;
    const std::vector small{block.slice(0, 2500), block.slice(2500, block.size() - 2500)};
    REQUIRE(find_strides(small[0]).empty());
    CHECK(uncancelled_faces(mesh_of({block}), &bodies) == uncancelled_by_map(block));
    CHECK(uncancelled_faces(mesh_of(small), &expected) == uncancelled_by_map(block));
    CHECK(bodies == expected);
    CHECK(std::ranges::max(bodies) >= 8);
  }
}

TEST_CASE("checked shortcuts join two bodies that each cancel a pair on one edge") {
  const Block sheet = test::grid(element_type(Shape::quadrilateral, 1), 70).blocks[0];
  const std::array shared{sheet.nodes(2485, 0), sheet.nodes(2485, 1)};
  Block crossing = sheet;
  crossing.nodes = make_connectivity(sheet.size(), 4, [&](std::size_t row, std::size_t k) {
    const std::size_t node = sheet.nodes(row, k);
    return node == shared[0] || node == shared[1] ? node : node + 10000;
  });
  const std::vector blocks{sheet, crossing};
  std::vector<std::uint32_t> bodies;
  CHECK(uncancelled_faces(mesh_of(blocks), &bodies).size() == 8 * 70);
  REQUIRE(bodies.back() == 1);
  CHECK(uncancelled_faces(mesh_of(blocks), &bodies, Shortcuts::checked).size() == 8 * 70);
  CHECK(bodies.back() == 0);
}

TEST_CASE("edges that run the same way do not cancel along a stride") {
  // Each triangle's side 1 is the next one's side 0, so the two lie on the same side of it.
  const Block block{.type = element_type(Shape::triangle, 1),
                    .nodes = make_connectivity(5000, 3, [](auto row, auto k) { return row + k; })};
  CHECK(uncancelled_faces(mesh_of({block})).size() == 3 * block.size());
}

TEST_CASE("open bases, splines and the file's own vertices cancel nothing") {
  Block block = test::grid(element_type(Shape::quadrilateral, 1), 2).blocks[0];
  CHECK(uncancelled_faces(mesh_of({block})).size() == 8);
  for (const Basis basis : {Basis::legendre, Basis::midpoints, Basis::bspline}) {
    block.type.basis = basis;
    CHECK(uncancelled_faces(mesh_of({block})).size() == 16);
  }
  block.type.basis = Basis::lobatto;
  block.vertices = vertices(block);
  block.nodes = make_connectivity(4, 4, [](std::size_t row, std::size_t n) { return 4 * row + n; });
  CHECK(outer_faces(std::span(&block, 1)).size() == 8);
  CHECK(uncancelled_faces(mesh_of({block})).size() == 16);
}

TEST_CASE("collapsed faces cancel whichever node they repeat") {
  for (std::uint32_t shift = 0; shift < 3; ++shift) {
    const std::uint32_t a = shift;
    const std::uint32_t b = (shift + 1) % 3;
    const std::uint32_t c = (shift + 2) % 3;
    // Two prisms stored as hexahedra, one on the other, and an element that is a single point.
    const Block block{.type = element_type(Shape::hexahedron, 1),
                      .nodes = {std::vector<std::uint32_t>{3, 4, 5, 5, a, b, c, c, c, c, b, a,
                                                           8, 8, 7, 6, 9, 9, 9, 9, 9, 9, 9, 9},
                                8}};
    const std::vector<Face> left = uncancelled_faces(mesh_of({block}));
    CHECK(std::ranges::count(left, Face{0, 5}) + std::ranges::count(left, Face{1, 0}) == 0);
    CHECK(std::ranges::count(left, Face{0, 0}) + std::ranges::count(left, Face{1, 5}) == 2);
  }
}

TEST_CASE("bodies are what faces join") {
  const Block whole = test::grid(element_type(Shape::quadrilateral, 2), 100).blocks[0];
  // Without the third row of cells, and with one cell of that row last.
  std::vector blocks{whole.slice(300, 9700), whole.slice(0, 200)};
  std::vector<std::uint32_t> bodies;
  CHECK(uncancelled_faces(mesh_of(blocks), &bodies).size() == 2 * (100 + 97) + 2 * (100 + 2));
  std::vector<std::uint32_t> expected(9700, 0);
  expected.resize(9900, 1);
  CHECK(bodies == expected);
  blocks.push_back(whole.slice(250, 1));
  CHECK(uncancelled_faces(mesh_of(blocks), &bodies).size() == 2 * (100 + 97) + 2 * (100 + 2));
  CHECK(bodies == std::vector<std::uint32_t>(9901, 0));
}

TEST_CASE("a grid's outer faces are those on the box") {
  for (const Shape shape : test::checked_shapes) {
    CAPTURE(name(shape));
    const Mesh mesh = test::grid(element_type(shape, 2), 3);
    const FaceMatching matching = match_faces(mesh.blocks);
    const auto middle = [&](Face face) {
      const Side& side = faces(shape)[face.side];
      const double t = side.shape == Shape::triangle ? 1.0 / 3 : 0.5;
      return position(mesh, {0, face.element}, from_side(shape, side, {t, t, 0}));
    };
    CHECK(matching.outer == outer_faces(mesh.blocks));
    CHECK(matching.outer.size() + 2 * matching.interfaces.size() ==
          mesh.blocks[0].size() * faces(shape).size());
    for (const Face face : matching.outer) {
      const Point at = middle(face);
      Columns columns = jacobian(mesh, {0, face.element}, {0.2, 0.2, 0.2});
      if (mesh.dimension() == 2) columns[2] = {0, 0, 1};
      CHECK(determinant(columns) > 0);
      CHECK(std::any_of(at.begin(), at.begin() + mesh.dimension(),
                        [](double x) { return std::abs(x - 0.5) > 0.499; }));
    }
    for (const auto& [a, b] : matching.interfaces) {
      CHECK(a < b);
      for (const int axis : {0, 1, 2}) CHECK(middle(a)[axis] == doctest::Approx(middle(b)[axis]));
    }
  }
}

TEST_CASE("a collapsed hexahedron meets a tetrahedron by the vertices that the file gives") {
  Mesh mesh = test::one_element(element_type(Shape::hexahedron, 1));
  mesh.blocks[0].vertices = {std::vector<std::uint32_t>{0, 1, 2, 2, 4, 5, 6, 6}, 8};
  mesh.add(test::one_element(element_type(Shape::tetrahedron, 1)).blocks[0]);
  mesh.blocks[1].vertices = {std::vector<std::uint32_t>{4, 5, 6, 9}, 4};
  const FaceMatching matching = match_faces(mesh.blocks);
  CHECK(matching.outer.size() == 4 + 3);
  CHECK(matching.interfaces == std::vector{std::array{Face{0, 5}, Face{1, 3}}});
}
