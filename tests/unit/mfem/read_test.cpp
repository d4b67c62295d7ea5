#include <algorithm>
#include <map>
#include <random>
#include <set>

#include "formats/mfem/dof_numbering.hpp"
#include "formats/mfem/read/hilbert_order.hpp"
#include "lib/element/shape_functions.hpp"
#include "tests/unit/mfem/samples.hpp"

namespace meshcheck::test {
namespace {

/// The samples' elements are affine, so a misplaced node shows as a Jacobian that varies.
void check_affine(const Mesh& mesh) {
  for (const ElementPlace at : by_id(mesh)) {
    const auto here = jacobian(mesh, at, probe), there = jacobian(mesh, at, {0.6, 0.1, 0.05});
    for (int axis = 0; axis < 3; ++axis) CHECK(distance(here[axis], there[axis]) < 1e-10);
  }
}

Mesh boundary_of(Mesh mesh) {
  mesh.blocks = std::exchange(mesh.boundary, {});
  return mesh;
}

/// Checks a field that holds each point's own x and y.
void check_position_field(const Mesh& mesh, const Field& field) {
  REQUIRE(field.components == 2);
  REQUIRE(field.parts.size() == mesh.blocks.size());
  for (const auto [b, row] : by_id(mesh)) {
    const std::vector<Point> nodes = reference_nodes(field.parts[b].type);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const std::size_t at = 2 * field.parts[b].nodes(row, i);
      const Point value{field.values[at], field.values[at + 1], 0};
      CHECK(distance(value, position(mesh, {b, row}, nodes[i])) < 1e-12);
    }
  }
}

TEST_CASE("sides are numbered as they come, however many there are and one vertex has") {
  std::mt19937 random(1);
  for (const std::size_t expected : {0, 100, 250, 5000}) {
    mfem::SideTable table(expected, 100);
    std::map<std::array<mfem::Index, 3>, mfem::Index> numbers;
    for (int i = 0; i < 4000; ++i) {
      const auto any = [&] { return static_cast<mfem::Index>(random() % 100); };
      const mfem::Cycle side{any(), i % 2 == 0 ? 0 : any(), i % 3 == 0 ? mfem::no_index : any(),
                             mfem::no_index};
      std::array key{side[0], side[1], side[2]};
      std::ranges::sort(key);
      const auto [known, is_new] = numbers.try_emplace(key, numbers.size());
      REQUIRE(table.find(side) == (is_new ? mfem::no_index : known->second));
      REQUIRE(table.insert(side) == known->second);
    }
  }
}

TEST_CASE("edges are numbered as they come, from either end, however many meet at a vertex") {
  std::mt19937 random(1);
  for (const mfem::Index vertices : {5, 60, 1500}) {
    mfem::Topology topology{3, vertices};
    for (int i = 0; i < 1000; ++i) {
      std::array<mfem::Index, 8> corners{};
      for (mfem::Index& corner : corners) corner = random() % vertices;
      topology.elements.add(i % 3 == 0 ? Shape::hexahedron : Shape::tetrahedron, 1, corners);
    }
    const mfem::SideNumbers edges = mfem::number_edges(topology);
    std::map<std::pair<mfem::Index, mfem::Index>, mfem::Index> numbers;
    for (std::size_t cell = 0; cell < topology.elements.size(); ++cell) {
      std::size_t edge = 0;
      for (const mfem::Side& side : mfem::local_edges(topology.elements.shapes[cell])) {
        const mfem::Cycle ends = mfem::cycle(topology.elements[cell], side);
        const auto known = numbers.try_emplace(std::minmax(ends[0], ends[1]), numbers.size()).first;
        REQUIRE(edges(cell, edge++) == known->second);
      }
    }
    CHECK(edges.count == numbers.size());
  }
}

TEST_CASE("edge and face nodes follow the element that has them first") {
  mfem::Topology topology{3, 12};
  topology.elements.add(Shape::hexahedron, 1, std::array<mfem::Index, 8>{0, 1, 2, 3, 4, 5, 6, 7});
  topology.elements.add(Shape::hexahedron, 1, std::array<mfem::Index, 8>{5, 6, 7, 4, 8, 9, 10, 11});
  const mfem::Numbering numbering(topology, mfem::Collection::h1(3, 3, Basis::lobatto));
  CHECK(numbering.size() == 112);
  const Connectivity second = numbering.nodes(Shape::hexahedron, std::array<mfem::Index, 1>{1});
  const std::array<std::size_t, 32> expected{5,   22, 23, 6,   21,  73, 75, 24, 20, 72, 74,
                                             25,  4,  26, 27,  7,   44, 76, 77, 46, 89, 104,
                                             105, 80, 88, 106, 107, 81, 50, 85, 84, 48};
  for (std::size_t i = 0; i < expected.size(); ++i) CHECK(second(0, i) == expected[i]);
}

TEST_CASE("straight meshes that MFEM wrote in curved collections are read straight") {
  for (const std::string name :
       {"straight-mixed-p4.mesh", "straight-cubic-hex.mesh", "straight-bernstein-tet.mesh",
        "straight-legendre.mesh", "straight-nc-quad.mesh", "straight-nc-hex.mesh", "nc-linear.mesh",
        "legacy-nc.mesh", "periodic.mesh", "nurbs-solid.mesh", "pieces/mesh"}) {
    CAPTURE(name);
    const Mesh mesh = sample(name).mesh;
    check_affine(mesh);
    CHECK(element_count(mesh.boundary) > 0);
    check_affine(boundary_of(mesh));
  }
}

TEST_CASE("ids are file positions, and attributes are named by the sets that hold them alone") {
  const Mesh mesh = sample("sets.mesh").mesh;
  const std::vector<ElementPlace> places = by_id(mesh);
  CHECK(mesh.blocks[places[1].block].type.shape == Shape::quadrilateral);
  CHECK(attribute(mesh, places[1]) == 2);
  CHECK(position(mesh, places[2], {0, 1, 0}) == Point{2, 1, 0});
  CHECK(mesh.nodes.size() == 6);
  CHECK(mesh.group_names ==
        decltype(mesh.group_names){{{2, 2}, "left part"}, {{2, 1}, "right"}, {{1, 7}, "floor"}});
}

TEST_CASE("a periodic mesh keeps the vertex numbers that join its elements") {
  const Block block = sample("periodic.mesh").mesh.blocks.at(0);
  std::set<std::size_t> vertices;
  for (std::size_t i = 0; i < 4 * block.size(); ++i) vertices.insert(block.vertices(i / 4, i % 4));
  CHECK(vertices.size() == 12);
}

TEST_CASE("CRLF, comments and a missing final newline change nothing") {
  std::string saved = "\n# a note\n";
  for (const char c : sample_text("sets.mesh")) saved += c == '\n' ? " \r\n" : std::string(1, c);
  saved = replaced(saved.substr(0, saved.size() - 3), "2 3 0 1", "# the quad\n2 3 0 1");
  CHECK(position(parse(saved).mesh, {1, 0}, probe) ==
        position(sample("sets.mesh").mesh, {1, 0}, probe));
}

TEST_CASE("a long mixed list is read across batches") {
  constexpr std::size_t cells = 120000;
  std::string text = "MFEM mesh v1.0\ndimension 2 elements " + std::to_string(cells) + "\n";
  for (std::size_t i = 0; i < cells; ++i) text += i % 3 == 0 ? "1 2 0 1 3\n" : "2 3 0 1 2 3\n";
  const std::string rest = "boundary 0 vertices 4 2 0 0 1 0 1 1 0 1";
  const Mesh mesh = parse(text + rest).mesh;
  CHECK(mesh.blocks.at(0).size() == cells / 3);
  CHECK(mesh.blocks.at(1).id(2 * cells / 3 - 1) == ElementId{cells - 1});
  text[text.size() - 2] = '4';
  CHECK(error_of([&] { return parse(text + rest); }).starts_with("m: line 120002: vertex 4"));
}

TEST_CASE("NURBS spans lie on the ring, with a knot vector reversed where the patch runs back") {
  const Mesh mesh = sample("nurbs-annulus.mesh").mesh;
  const std::vector<ElementPlace> places = by_id(mesh);
  const std::array radii{1.125, 1.625, 1.625, 1.125};
  REQUIRE(places.size() == radii.size());
  for (std::size_t e = 0; e < radii.size(); ++e) {
    CHECK(distance(position(mesh, places[e], {0.5, 0.3, 0}), {}) == doctest::Approx(radii[e]));
  }
  const Mesh homogeneous = sample("nurbs-patches.mesh").mesh;
  CHECK(distance(position(homogeneous, {0, 1}, {1, 0.3, 0}), {}) == doctest::Approx(2));
}

TEST_CASE("the Hilbert curve visits every cell of any box once") {
  for (int n = 0; n < 9 * 9 * 9; ++n) {
    const LatticePoint size{1 + n % 9, 1 + n / 9 % 9, 1 + n / 81};
    for (int dimension = size[2] == 1 ? 2 : 3; dimension <= 3; ++dimension) {
      std::vector<LatticePoint> cells = mfem::hilbert_order(dimension, size);
      std::ranges::sort(cells, {}, [](const auto& at) { return std::array{at[2], at[1], at[0]}; });
      CHECK(cells == node_lattice({Shape::hexahedron, {size[0] - 1, size[1] - 1, size[2] - 1}}));
    }
  }
}

TEST_CASE("an inline mesh fills its box") {
  const Mesh mesh = sample("inline-hex.mesh").mesh;
  CHECK(element_count(mesh.blocks) == 12);
  CHECK(element_count(mesh.boundary) == 32);
  CHECK(position(mesh, {0, 0}, {1, 1, 1}) == Point{1, 0.5, 2});
  const auto terse = parse("MFEM INLINE mesh v1.0\ntype = tri; nx=2;ny =1; sx = 1 sy = 1;");
  CHECK(element_count(terse.mesh.blocks) == 4);
}

TEST_CASE("a rank's mesh is its own leaves, and a scale moves a hanging vertex") {
  const MeshFile file = parse(R"(MFEM NC mesh v1.1
    dimension 2 rank 1
    elements 4  -1 1 3 1 2 3  -1 0 -1  0 1 3 0 0 4 5 3  1 1 3 0 4 1 2 5
    boundary 2  1 1 0 4  1 1 4 1
    vertex_parents 2  4 0 1 0.25  5 3 2 0.25
    coordinates 4 2  0 0  4 0  4 1  0 1
    mfem_mesh_end)");
  CHECK(element_count(file.mesh.blocks) == 1);
  CHECK(element_count(file.mesh.boundary) == 1);
  CHECK(position(file.mesh, {0, 0}, {}) == Point{1, 0, 0});
  CHECK(file.mesh.hanging_nodes);
  CHECK(file.is_piece);
  CHECK_FALSE(sample("sets.mesh").mesh.hanging_nodes);
}

TEST_CASE("the pieces of a parallel mesh are one mesh, with a field in pieces too") {
  const MeshFile file = sample("pieces/mesh");
  CHECK(file.inputs.size() == 2);
  CHECK(position(file.mesh, by_id(file.mesh).at(3), probe) ==
        position(mfem::read_piece(file.inputs[1]).mesh, {0, 1}, probe));
  check_position_field(file.mesh, mfem::read_field(file, sample_path("pieces/position")));
}

TEST_CASE("a plain piece is known by its name and its siblings") {
  const ScratchFolder folder;
  const std::string first = folder.put("m.000000", sample_text("sets.mesh"));
  CHECK_FALSE(read_mesh(first).is_piece);
  folder.put("m.000001", sample_text("sets.mesh"));
  CHECK(read_mesh(first).is_piece);
}

TEST_CASE("a vector field of another order is numbered by its non-conforming mesh") {
  const MeshFile file = sample("straight-nc-quad.mesh");
  check_position_field(file.mesh, mfem::read_field(file, sample_path("straight-nc-quad.gf")));
}

}  // namespace
}  // namespace meshcheck::test
