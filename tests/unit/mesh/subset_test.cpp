#include "lib/mesh/subset.hpp"

#include <doctest/doctest.h>

#include "lib/mesh/evaluate.hpp"
#include "tests/support/meshes.hpp"

using namespace meshcheck;

namespace {

Point somewhere_in(const Mesh& mesh, std::size_t element) {
  return position(mesh, ElementIndexer(mesh.blocks).place(element), {0.2, 0.3, 0});
}

/// Four quadrilaterals in entity 1, and eight triangles in entities 2 and 1.
std::vector<Mesh> two_pieces() {
  std::vector<Mesh> pieces{test::grid(element_type(Shape::quadrilateral, 2), 2, test::wavy()),
                           test::grid(element_type(Shape::triangle, 1), 2)};
  pieces[0].regions = {{1, {10}}};
  pieces[0].blocks[0].regions = Column<std::uint32_t>::repeat(0, 4);
  pieces[1].regions = {{2, {20}}, {1, {10}}};
  pieces[1].blocks[0].regions = std::vector<std::uint32_t>{0, 0, 0, 0, 1, 1, 1, 1};
  pieces[1].periodic = {{1, 0}};
  return pieces;
}

}  // namespace

TEST_CASE("joined pieces keep their geometry and share equal regions") {
  const std::vector<Mesh> pieces = two_pieces();
  const Mesh whole = join(pieces, JoinedIds::counted_on);
  CHECK(somewhere_in(whole, 3) == somewhere_in(pieces[0], 3));
  CHECK(somewhere_in(whole, 9) == somewhere_in(pieces[1], 5));
  CHECK(whole.regions.size() == 2);
  CHECK(whole.regions[whole.blocks[1].regions[0]].entity == 2);
  CHECK(whole.blocks[1].regions[7] == whole.blocks[0].regions[0]);
  CHECK(whole.periodic.at(0).node == 25 + 1);
  CHECK(whole.blocks[1].id(5) == ElementId{9});
  CHECK(join(pieces).blocks[1].id(5) == ElementId{5});
}

TEST_CASE("a subset keeps ids, regions and geometry, with or without unused nodes") {
  const Mesh whole = join(two_pieces(), JoinedIds::counted_on);
  const std::vector<std::size_t> chosen{11, 4, 2};
  const Mesh part = subset(whole, chosen);
  CHECK(part.nodes.address(0) == whole.nodes.address(0));
  CHECK(part.blocks.at(0).id(1) == ElementId{4});
  CHECK(part.regions[part.blocks[0].regions[1]].entity == 2);

  std::vector<std::size_t> kept;
  const Mesh compact = without_unused_nodes(part, &kept);
  CHECK(compact.nodes.size() == 9 + 5);
  CHECK(compact.nodes[12] == whole.nodes[kept.at(12)]);
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    CHECK(somewhere_in(compact, i) == somewhere_in(whole, chosen[i]));
  }
}
