#include <cmath>

#include "lib/mesh/evaluate.hpp"
#include "tests/support/meshes.hpp"
#include "tests/unit/gmsh/files.hpp"

namespace meshcheck::test {
namespace {

bool mentions(const std::vector<std::string>& notes, std::string_view words) {
  return std::ranges::any_of(notes,
                             [&](auto& note) { return note.find(words) != std::string::npos; });
}

Tags marking(std::vector<std::size_t> marked) {
  return {{{"ratio", Column<double>({0.25, -0.5})}}, std::move(marked), "failing"};
}

}  // namespace

TEST_CASE("a file is written again in its own variant, with all that a solver needs") {
  const MeshFile original = read_msh(two_squares);
  for (const msh::Variant& variant : variants) {
    const std::string bytes = msh_bytes(in_variant(original, variant));
    const MeshFile again = read_msh(bytes);
    CHECK(msh::source_of(again)->variant == variant);
    CHECK(elements_by_id(again.mesh) == elements_by_id(original.mesh));
    CHECK(again.mesh.group_names == original.mesh.group_names);
    CHECK(again.mesh.periodic.size() == 2);
    CHECK(msh::source_of(again)->periodic.at(0).transform.at(3) == 2);
    CHECK(msh_bytes(again) == bytes);
  }
  CHECK(msh_bytes(original).find("\n2 1 0 0 2 1 0 2 7 -8 0\n") != std::string::npos);
}

TEST_CASE("in version 2, an element's listing for a second group keeps its tag") {
  const std::string elements = "7 2 2 1 1 1 2 3\n40 2 2 5 1 1 2 3\n";
  const std::string text =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
      "$Elements\n2\n" +
      elements + "$EndElements\n";
  CHECK(msh_bytes(read_msh(text)).find(elements) != std::string::npos);
}

TEST_CASE("marked elements join a group and stay in their own") {
  for (const msh::Variant& variant : variants) {
    const MeshFile source = read_msh(msh_bytes(in_variant(read_msh(two_squares), variant)));
    const MeshFile tagged = read_msh(msh_bytes(source, marking({1})));
    std::vector<Element> expected = elements_by_id(source.mesh);
    expected[2].groups.push_back(9);
    CHECK(elements_by_id(tagged.mesh) == expected);
    CHECK(tagged.mesh.group_names.at({2, 9}) == "failing");
    CHECK(msh::read_field(tagged, "ratio").values[1] == -0.5);

    // Tagging again replaces the group and the view.
    const MeshFile twice = read_msh(msh_bytes(tagged, marking({0})));
    expected[2].groups.pop_back();
    expected[1].groups.push_back(9);
    CHECK(elements_by_id(twice.mesh) == expected);
    CHECK(msh::source_of(twice)->sections.size() == 1);
  }
}

TEST_CASE("an entity is split when only some of its elements are marked") {
  const MeshFile file{grid(element_type(Shape::triangle, 2), 1)};
  const std::vector<Element> elements =
      elements_by_id(read_msh(msh_bytes(file, marking({0}))).mesh);
  REQUIRE(elements.size() == 2);
  CHECK(elements[0].groups.size() == 1);
  CHECK(elements[1].groups.empty());
}

TEST_CASE("other bases are converted without changing the geometry") {
  for (const Shape shape : checked_shapes) {
    for (const Basis basis : {Basis::equispaced, Basis::lobatto, Basis::bernstein}) {
      if (shape == Shape::pyramid && basis != Basis::equispaced) continue;
      const Mesh mesh = jiggled(grid(element_type(shape, 3, basis), 2), 0.01, 1);
      std::vector<std::string> notes;
      const Mesh again =
          read_msh(bytes_written([&](io::Output& out) { notes = msh::write(out, {mesh}); })).mesh;
      CHECK(!mentions(notes, "cannot hold"));
      CHECK(again.nodes.size() == mesh.nodes.size());
      const Point at{0.2, 0.3, dimension(shape) == 3 ? 0.1 : 0};
      for (std::size_t row = 0; row < mesh.blocks[0].size(); ++row) {
        const Point a = position(mesh, {0, row}, at);
        const Point b = position(again, {0, row}, at);
        CHECK(std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) < 1e-14);
      }
    }
  }
}

TEST_CASE("what MSH cannot hold is said") {
  Mesh rational = one_element(element_type(Shape::quadrilateral, 1, Basis::bernstein));
  rational.weights = std::vector<double>{1, 2, 1, 1};
  for (const Mesh& mesh : {rational, one_element(element_type(Shape::quadrilateral, 11))}) {
    bytes_written(
        [&](io::Output& out) { CHECK(mentions(msh::write(out, {mesh}), "cannot hold")); });
  }
}

TEST_CASE("a name cannot break out of its line") {
  MeshFile file = read_msh(two_squares);
  file.mesh.group_names[{2, 7}] = "a\"\n$EndPhysicalNames";
  CHECK(read_msh(msh_bytes(file)).mesh.group_names.at({2, 7}) == "a' $EndPhysicalNames");
}

}  // namespace meshcheck::test
