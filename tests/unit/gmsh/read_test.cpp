#include <cstring>
#include <limits>
#include <numeric>
#include <random>

#include "formats/formats.hpp"
#include "formats/gmsh/element_types.hpp"
#include "tests/support/meshes.hpp"
#include "tests/unit/gmsh/variants.hpp"

namespace meshcheck::test {
namespace {

const std::string two_squares_v2 = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
6
1 0 0 0
4 0 1 0
2 1 0 0
3 2 0 0
5 1 1 0
6 2 1 0
$EndNodes
$Elements
4
10 1 2 5 1 1 4
20 3 2 7 1 1 2 5 4
30 3 2 7 2 2 3 6 5
31 3 2 8 2 2 3 6 5
$EndElements
)";

std::string read_error(const std::string& bytes) {
  return error_of([&] { return read_msh(bytes); });
}

/// Large enough for threads and for views of the file.
MeshFile large_file() {
  return read_msh(msh_bytes({grid(element_type(Shape::hexahedron, 2), 13, wavy())}));
}

Mesh range_of(const io::Input& input, Portion portion) {
  return msh::read_range(input, {portion}).value_or(MeshShare{}).file.mesh;
}

bool lies_in(const io::Input& input, const void* address) {
  const std::less_equal<const void*> before;
  return before(input.bytes().data(), address) && before(address, &input.bytes().back());
}

}  // namespace

TEST_CASE("Gmsh's ten-node tetrahedron lists its last two edges as its manual draws them") {
  const std::vector<LatticePoint> drawn{{0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {0, 0, 2}, {1, 0, 0},
                                        {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {0, 1, 1}, {1, 0, 1}};
  CHECK(msh::gmsh_lattice(Shape::tetrahedron, 2, Space::complete) == drawn);
}

TEST_CASE("type numbers and element types correspond one to one") {
  int known = 0;
  for (int number = -1; number <= 150; ++number) {
    const msh::Kind* kind = msh::find_kind(number);
    if (kind == nullptr) continue;
    CHECK(msh::find_kind(kind->type) == kind);
    ++known;
  }
  CHECK(known == 110);
}

TEST_CASE("elements, groups, names and periodic pairs are read") {
  const Mesh mesh = read_msh(two_squares).mesh;
  const ElementType quad = element_type(Shape::quadrilateral, 1);
  const std::vector<Element> expected{
      {ElementId{10}, element_type(Shape::segment, 1), {{0, 0, 0}, {0, 1, 0}}, {5}},
      {ElementId{20}, quad, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}}, {7}},
      {ElementId{30}, quad, {{1, 0, 0}, {2, 0, 0}, {1, 1, 0}, {2, 1, 0}}, {7, 8}}};
  CHECK(elements_by_id(mesh) == expected);
  REQUIRE(mesh.blocks.size() == 1);
  CHECK(mesh.regions[mesh.blocks[0].regions[1]].entity == 2);
  CHECK(mesh.group_names.at({1, 5}) == "left wall");
  REQUIRE(mesh.periodic.size() == 2);
  CHECK(mesh.nodes[mesh.periodic[1].node] == Point{2, 1, 0});
  CHECK(mesh.nodes[mesh.periodic[1].source] == Point{0, 1, 0});
}

TEST_CASE("version 2's copies of an element become one, in every group") {
  const MeshFile file = read_msh(two_squares_v2);
  CHECK(elements_by_id(file.mesh) == elements_by_id(read_msh(two_squares).mesh));
  CHECK(file.notes.size() == 1);

  const std::string mirrored = replaced(two_squares_v2, "8 2 2 3 6 5", "8 2 2 5 6 3");
  CHECK(element_count(read_msh(mirrored).mesh.blocks) == 3);
}

TEST_CASE("text as people save it gives the same mesh") {
  for (const std::string& clean : {two_squares, two_squares_v2}) {
    const auto with_line_ends = [&](std::string_view end) {
      std::string text;
      for (const char c : clean) text += c == '\n' ? std::string(end) : std::string(1, c);
      return text;
    };
    const std::size_t nodes = clean.find("$Nodes");
    for (const std::string& text :
         {with_line_ends("\r\n"), with_line_ends("\r"), with_line_ends(" \t\n\n  "),
          clean.substr(0, clean.size() - 1), "\n$Comments\n$Nodes\n$EndComments\n" + clean,
          clean + "$Later\n\1\2$End\n$EndLater\nremark\n", clean + clean,
          clean.substr(0, nodes) + replaced(clean.substr(nodes), "2 0 0\n", "+0.2D+01 0. -0\n")}) {
      CAPTURE(text);
      CHECK(msh::recognises(text));
      CHECK(elements_by_id(read_msh(text).mesh) == elements_by_id(read_msh(clean).mesh));
    }
  }
}

TEST_CASE("version 1 gives the same mesh, and is written again as it was") {
  const std::string v1 =
      "$NOD\n6\n1 0 0 0\n4 0 1 0\n2 1 0 0\n3 2 0 0\n5 1 1 0\n6 2 1 0\n$ENDNOD\n$ELM\n4\n"
      "10 1 5 1 2 1 4\n20 3 7 1 4 1 2 5 4\n30 3 7 2 4 2 3 6 5\n31 3 8 2 4 2 3 6 5\n$ENDELM\n";
  const std::vector<Element> expected = elements_by_id(read_msh(two_squares).mesh);
  for (const std::string& text : {v1, replaced(replaced(v1, "$NOD", "$NOE"), "DNOD", "DNOE")}) {
    const MeshFile file = read_msh(text);
    CHECK(file.description == "Gmsh MSH 1.0, ASCII");
    CHECK(elements_by_id(file.mesh) == expected);
    CHECK(msh_bytes(file) == text);
  }
  CHECK(read_error(replaced(v1, "4 1 2 5 4", "3 1 2 5")) ==
        "a.msh: line 13: expected 9 numbers for an element of type 3, found 8");
}

TEST_CASE("a name needs no blank before it, and in version 2.0 no dimension") {
  const auto with_name = [](const std::string& line) {
    return read_msh(two_squares_v2 + "$PhysicalNames\n   1\n" + line + "\n$EndPhysicalNames\n");
  };
  for (const std::string line : {"  7\"a b\"", "2 7\"a b\"", "7 \"a b\"", "2 7 a b"}) {
    CHECK(with_name(line).mesh.group_names.at({2, 7}) == "a b");
    CHECK(!with_name(line).describes_volumes);
  }
  CHECK(with_name("3 7 \"solid\"").describes_volumes);
}

TEST_CASE("a file tells of its volumes, its periodic maps, its digits and its being a piece") {
  const MeshFile plain = read_msh(two_squares);
  CHECK(!plain.describes_volumes);
  CHECK(read_msh(replaced(replaced(two_squares, "0 1 2 0\n", "0 1 2 1\n"), "$EndEntities",
                          "1 0 0 0 1 1 1 0 0\n$EndEntities"))
            .describes_volumes);
  CHECK(plain.mesh.periodic_maps == std::vector<AffineMap>{{1, 0, 0, 2, 0, 1, 0, 0, 0, 0, 1, 0}});
  CHECK(plain.mesh.periodic.at(1).map == 0);
  CHECK(plain.mesh.precision == 0);
  CHECK(read_msh(replaced(two_squares, "\n1 1 0\n", "\n0.098765432e1 1 0\n")).mesh.precision ==
        doctest::Approx(5e-8).scale(0));

  CHECK(read_mesh("test-meshes/gmsh/sector-part_1.msh").is_piece);
  CHECK(!read_mesh("test-meshes/gmsh/sector-partitioned.msh").is_piece);
  const std::string one = replaced(two_squares_v2, "20 3 2 7 1", "20 3 5 7 1 2 1 -2");
  CHECK(read_msh(one).is_piece);
  const std::string alone = replaced(two_squares_v2, "20 3 2 7 1", "20 3 4 7 1 1 1");
  CHECK(!read_msh(alone).is_piece);
  CHECK(msh::read(io::Input::from_bytes("a_1.msh", alone)).is_piece);
  CHECK(!read_msh(replaced(one, "30 3 2 7 2", "30 3 4 7 2 1 2")).is_piece);
}

TEST_CASE("a file of views is sound, but one that ends after its nodes is not") {
  const std::string format = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";
  CHECK_THROWS_AS(read_msh(format + "$NodeData\n$EndNodeData\n"), io::NothingToCheck);
  try {
    read_msh(two_squares_v2.substr(0, two_squares_v2.find("$Elements")));
    FAIL("it was read");
  } catch (const FileError& error) {
    CHECK(dynamic_cast<const io::NothingToCheck*>(&error) == nullptr);
  }
}

TEST_CASE("tags may be sparse, huge and in any order") {
  for (const std::uint64_t step : {1ULL, 3ULL, 1ULL << 50}) {
    std::vector<std::uint64_t> tags(1000);
    for (std::size_t i = 0; i < tags.size(); ++i) tags[i] = 7 + i * step;
    std::ranges::shuffle(tags, std::mt19937(1));
    const msh::NodeTags set(std::array{Column<std::uint64_t>::view(tags)});
    CHECK(set.consecutive() == (step == 1));
    CHECK(std::ranges::all_of(tags, [&](auto tag) { return set.find(tag) == (tag - 7) / step; }));
    for (const std::uint64_t absent : {0ULL, 7ULL + 1000 * step, ~0ULL})
      CHECK(set.find(absent) >= 1000);
    CHECK((set.find(8) < 1000) == (step == 1));
  }
  const std::string huge = "18446744073709551615";
  const std::string text =
      replaced(replaced(two_squares, "\n6\n", "\n" + huge + "\n"), "3 6 5", "3 " + huge + " 5");
  CHECK(elements_by_id(read_msh(text).mesh) == elements_by_id(read_msh(two_squares).mesh));
}

TEST_CASE("damage is reported with its place and cause") {
  const auto v4 = [](auto old, auto with) { return read_error(replaced(two_squares, old, with)); };
  CHECK(v4("30 2 3 6", "30 2 3 9") ==
        "a.msh: line 39: element 30 has node 9, which is not in $Nodes");
  CHECK(v4("\n5\n6\n", "\n5\n4\n") == "a.msh: line 26: node 4 is defined twice");
  CHECK(v4("\n1 1 0\n", "\n1 nan 0\n").starts_with("a.msh: line 29: expected a coordinate"));
  CHECK(v4("20 1 2 5 4", "20 1 2 5") ==
        "a.msh: line 37: expected 5 numbers on each of 1 lines of elements, found 4");
  CHECK(v4("2 2 3 1", "2 2 35 1") ==
        "a.msh: line 38: element type 35 (polyhedron) cannot be checked");
  CHECK(v4("2 2 3 1", "2 2 3 9999999999999") ==
        "a.msh: line 40: $Elements ends after 1 of 9999999999999 elements");
  CHECK(v4("3 3 10 30", "2 2 10 30").starts_with("a.msh: line 38: expected '$EndElements'"));
  CHECK(v4("3 3 10 30", "3 4 10 30") ==
        "a.msh: line 33: 4 elements are announced, but the blocks hold 3");
  CHECK(v4("4.1 0", "3 0").starts_with("a.msh: line 2: MSH version 3 is not supported"));
  CHECK(v4("$Elements", "Elements") == "a.msh: line 40: '$EndElements' closes no section");

  const auto v2 = [](auto old, auto with) {
    return read_error(replaced(two_squares_v2, old, with));
  };
  CHECK(v2("1 2 5 4", "1 2 5") ==
        "a.msh: line 16: expected 9 numbers for an element of type 3, found 8");
  CHECK(v2("1 2 5 4", "1 2 5 4 3") ==
        "a.msh: line 16: expected 9 numbers for an element of type 3, found 10");
  CHECK(v2("$Elements\n4", "$Elements\n3") ==
        "a.msh: line 14: 3 elements are announced, but 4 follow");
  CHECK(v2("$Nodes\n6", "$Nodes\n6000000000").starts_with("a.msh: line 5: the number of nodes"));
}

TEST_CASE("no variant can be cut short and still be read") {
  for (const msh::Variant& variant : variants) {
    const std::string whole = bytes_in_variant(read_msh(two_squares), variant);
    for (std::size_t size = 0; size < whole.find("$EndElements") + 12; ++size) {
      REQUIRE(read_error(whole.substr(0, size)).starts_with("a.msh: "));
    }
  }
}

TEST_CASE("a large file reads the same in every variant, whole or in shares") {
  const MeshFile file = large_file();
  const std::vector<Element> expected = elements_of(file.mesh, file.mesh.blocks);
  for (const msh::Variant& variant : variants) {
    const io::Input input = input_of(bytes_in_variant(file, variant));
    std::vector<Element> joined;
    for (std::size_t k = 0; k < 3; ++k) {
      const Mesh part = range_of(input, {k, 3});
      CHECK(element_count(part.blocks) == Portion{k, 3}.size(expected.size()));
      for (const Element& each : elements_of(part, part.blocks)) joined.push_back(each);
    }
    CHECK(joined == expected);
  }
}

TEST_CASE("binary 4.1 is used in place, and validated all the same") {
  const std::string bytes = msh_bytes(large_file());
  const io::Input input = input_of(bytes);
  const Mesh mesh = msh::read(input).mesh;
  REQUIRE(lies_in(input, mesh.nodes.address(0)));
  REQUIRE(lies_in(input, mesh.blocks[0].nodes.address(0)));
  CHECK(range_of(input, {1, 4}).nodes.size() < mesh.nodes.size() / 2);

  const auto damage = [&](const std::byte* address, auto value) {
    std::string damaged = bytes;
    std::memcpy(&damaged[reinterpret_cast<const char*>(address) - input.bytes().data()], &value,
                sizeof value);
    return damaged;
  };
  const auto with = [&](const std::byte* address, auto value) {
    const std::string damaged = damage(address, value);
    std::string error = read_error(damaged);
    CHECK(error.starts_with("a.msh: byte "));
    CHECK(error_of([&] { return range_of(input_of(damaged), {3, 4}); }) == error);
    return error;
  };
  // The tests go through each piece of the file in four streams, and then through what is left.
  std::mt19937 random(1);
  for (int trial = 0; trial < 30; ++trial) {
    const Connectivity& rows = mesh.blocks[0].nodes;
    const std::byte* tag = rows.address(random() % rows.size()) + trial % 27 * 8;
    CHECK(read_error(damage(tag, 0UL)).ends_with("which is not in $Nodes"));
    const std::byte* value = mesh.nodes.address(random() % mesh.nodes.size()) + trial % 3 * 8;
    CHECK(read_error(damage(value, ~0UL)).ends_with("not a finite number"));
  }
  const std::byte* last_tag = mesh.blocks[0].nodes.address(mesh.blocks[0].size() - 1) + 26 * 8;
  for (const std::uint64_t tag : {0UL, mesh.nodes.size() + 1, 1UL << 32 | 1, 1UL << 63, ~0UL}) {
    CHECK(with(last_tag, tag).ends_with("which is not in $Nodes"));
  }
  using Limits = std::numeric_limits<double>;
  for (const double value : {Limits::quiet_NaN(), -Limits::infinity()}) {
    CHECK(with(mesh.nodes.address(mesh.nodes.size() - 1) + 16, value)
              .ends_with("not a finite number"));
  }
}

TEST_CASE("the tags of elements in text are kept, however nearly they count up") {
  constexpr std::size_t count = 20'000;  // several pieces
  for (const std::size_t gap_at : {count, count - 1, std::size_t{8193}, std::size_t{100}}) {
    std::string text =
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 3 1 3\n2 1 0 3\n1\n2\n3\n"
        "0 0 0\n1 0 0\n0 1 0\n$EndNodes\n$Elements\n1 20000 7 20007\n2 1 2 20000\n";
    const auto tag = [&](std::size_t row) { return 7 + row + (row >= gap_at ? 1 : 0); };
    for (std::size_t row = 0; row < count; ++row) text += std::to_string(tag(row)) + " 1 2 3\n";
    const Block block = read_msh(text + "$EndElements\n").mesh.blocks.at(0);
    CHECK(block.ids.empty() == (gap_at == count));
    std::size_t kept = 0;
    for (std::size_t row = 0; row < block.size(); ++row)
      kept += block.id(row) == ElementId{tag(row)} ? 1 : 0;
    CHECK(kept == count);
  }
}

TEST_CASE("a mesh is known to be level only while every node is") {
  MeshFile file = read_msh(two_squares);
  CHECK_FALSE(is_known_level(large_file()));
  for (const msh::Variant& variant : variants)
    CHECK(is_known_level(read_msh(bytes_in_variant(file, variant))));

  std::vector<Point> nodes(file.mesh.nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = file.mesh.nodes[i];
  nodes.back()[2] = 1e-300;
  file.mesh.nodes = std::move(nodes);
  CHECK_FALSE(is_known_level(file));
  CHECK_FALSE(is_known_level(read_msh(msh_bytes(file))));
}

TEST_CASE("a share may be empty, and never takes the boundary for the mesh") {
  const io::Input input = input_of(bytes_in_variant(read_msh(two_squares), variants[6]));
  std::size_t elements = 0;
  std::size_t boundary = 0;
  for (std::size_t k = 0; k < 5; ++k) {
    const Mesh mesh = range_of(input, {k, 5});
    elements += element_count(mesh.blocks);
    boundary += element_count(mesh.boundary);
  }
  CHECK(elements == 2);
  CHECK(boundary == 1);
}

}  // namespace meshcheck::test
