#include "tests/unit/mfem/samples.hpp"

namespace meshcheck::test {
namespace {

struct Damage {
  std::string from, to, message;
};

void check_refusals(const std::string& text, const std::vector<Damage>& damages) {
  for (const Damage& damage : damages) {
    const std::string damaged = replaced(text, damage.from, damage.to);
    const std::string error = error_of([&] { return parse(damaged); });
    CHECK(error.substr(0, 3 + damage.message.size()) == "m: " + damage.message);
  }
}

TEST_CASE("a damaged list of elements or vertices is refused with place and cause") {
  check_refusals(
      sample_text("sets.mesh"),
      {{"v1.3", "v2.0", "line 1: 'MFEM mesh v2.0' is not a supported kind"},
       {"dimension\n2", "dimension\n4", "line 6: expected a dimension from 1 to 3, found 4"},
       {"elements\n3", "elements\n2000000000", "line 9: elements: 2000000000 cannot fit"},
       {"2 3 0 1", "2 9 0 1", "line 11: 9 is no known geometry type"},
       {"2 3 0 1", "2 4 0 1", "line 11: expected a geometry of dimension 2, found 4 (tetrahedron)"},
       {"2 3 0 1", "2 3 -1 1", "line 11: expected a vertex number of at least 0, found -1"},
       {"1 5 6\n", "1 5 7\n", "line 12: vertex 7 is missing"},
       {"7 1 1 3", "7 1 8 3", "line 23: vertex 8 is missing"},
       {"\"floor\"", "\"floor", "line 27: the name of an attribute set has no closing quote"},
       {"9 9", "9 nan", "line 34: expected a coordinate, found 'nan'"},
       {"7\n2\n", "7\n1\n", "line 31: expected a space dimension from 2 to 3"},
       {"mfem_mesh_end\n", "", "line 39: expected 'mfem_mesh_end', but the file ends"},
       {"mfem_mesh_end", "mfem_mesh_end 5", "line 40: expected the end of the mesh, found '5'"}});
}

TEST_CASE("nodes that do not fit their mesh are refused") {
  check_refusals(
      "MFEM mesh v1.0\ndimension 2\nelements 1 1 2 0 1 2\nboundary 0\nvertices 3\nnodes\n"
      "FiniteElementSpace\nFiniteElementCollection: H1_2D_P1\nVDim: 2\nOrdering: 1\n0 0 1 0 0 1",
      {{"P1", "P2", "line 11: there are 6 values, but H1_2D_P2 on this mesh takes 12"},
       {"0 0 1 0", "0 0 0 1 0", "line 11: there are 7 values, but H1_2D_P1 on this mesh takes 6"},
       {"H1_", "ND_", "line 8: the collection 'ND_2D_P1' is not supported"},
       {"H1_", "L2_T6_", "line 8: the collection 'L2_T6_2D_P1' is not supported"},
       {"H1_2D_P1", "QuadraticPos", "line 8: the collection 'QuadraticPos' is not supported on a"},
       {"P1", "P99", "line 8: the collection 'H1_2D_P99' is past the limit"},
       {"H1_2D_P1", "L2_2D_P0", "line 10: the nodes of a mesh cannot be of order 0"},
       {"VDim: 2", "VDim: 1", "line 10: the nodes of a 2D mesh cannot have VDim 1"},
       {"elements 1 1 2 0 1 2\nboundary 0\nvertices 3", "elements 0 boundary 0 vertices 2000000000",
        "line 9: there are 6 values, but"}});
}

TEST_CASE("a damaged refinement tree is refused") {
  check_refusals(
      "MFEM NC mesh v1.0\ndimension 2\nelements 3\n-1 1 3 1 1 2\n0 1 3 0 0 4 5 3\n"
      "0 1 3 0 4 1 2 5\nvertex_parents 2 4 0 1 5 3 2\nroot_state 1 0\n"
      "coordinates 4 2 0 0 1 0 1 1 0 1\nmfem_mesh_end",
      {{"3 1 1 2", "3 1 1 1", "line 4: row 1 is a child twice"},
       {"3 1 1 2", "3 1 1 3", "line 4: expected the row of a child from 0 to 2"},
       {"3 1 1 2", "3 1 0 2", "elements: some elements are their own ancestors"},
       {"3 1 1 2", "3 7 1 2", "line 4: expected a refinement type from 0 to 3"},
       {"0 1 3 0 4 1 2 5", "0 1 -1", "elements: child row 2 is unused"},
       {"4 0 1 5 3", "4 0 5 5 4", "vertex_parents: vertex 4 is among its own ancestors"},
       {"4 0 1 5", "4 0 9 5", "vertex_parents: vertex 9 has neither coordinates nor"},
       {"4 0 1 5", "4 0 2000000000 5", "elements: vertex number 2000000000 is too high"},
       {"state 1 0", "state 1 8", "line 8: expected a root state from 0 to 7"},
       {"dimension 2", "dimension 2 rank 3", "the mesh has no elements"}});
}

TEST_CASE("a damaged or unsupported NURBS mesh is refused") {
  check_refusals(sample_text("nurbs-annulus.mesh"),
                 {{"0 0.25 1 1", "0 1.25 1 1", "line 34: the knots decrease"},
                  {"0 0.25 1 1", "0 0 0 0", "line 34: the knot vector has no span"},
                  {"weights\n1", "weights\n0", "line 38: a weight must be positive"},
                  {"weights", "periodic", "line 37: the section 'periodic' is not supported"},
                  {"1 3 5\n", "1 3 4\n", "patch 1: edge 5 3 is not listed"},
                  {"1 3 5\n", "2 3 5\n", "edges: edge 3 5 is listed twice or has no knot vector"},
                  {"2 3 0 0 0 1 1 1", "2 4 0 0 0 0.5 1 1 1", "line 43: expected a weight"}});
  check_refusals(sample_text("nurbs-patches.mesh"),
                 {{"0 4 2", "0 4 -2", "line 48: a weight must be positive"}});
}

TEST_CASE("an inline mesh must be complete and of a sane size") {
  check_refusals(sample_text("inline-hex.mesh"),
                 {{"hex", "cube", "line 3: unknown element type 'cube'"},
                  {"nx = 3", "nx = 0", "line 4: expected a count of cells of at least 1"},
                  {"sx = 3.0", "sx = -3", "line 7: a length must be positive"},
                  {"nz = 2\n", "", "line 8: the keys 'nz' and 'sz' are both needed"},
                  {"nx = 3", "nx = 2000000000", "line 9: an inline mesh may have at most"}});
}

TEST_CASE("a file that is cut short anywhere is refused") {
  for (const char* name : {"sets.mesh", "nc-linear.mesh", "nurbs-annulus.mesh", "legacy-nc.mesh"}) {
    const std::string text = sample_text(name);
    for (std::size_t size = 0; size <= text.find_last_of(" \n", text.size() - 2); ++size) {
      CHECK_THROWS_AS(parse(text.substr(0, size)), FileError);
    }
  }
}

TEST_CASE("a field of another mesh is refused with both sizes") {
  const std::string error = error_of([] {
    return mfem::read_field(sample("legacy-nc.mesh"), sample_path("pieces/position.000000"));
  });
  CHECK(error.ends_with("there are 12 values, but H1_2D_P1 on this mesh takes 22 (11 nodes x 2)"));
}

TEST_CASE("a gap among the pieces is refused") {
  const ScratchFolder folder;
  for (const char* name : {"m.000000", "m.000002"}) folder.put(name, sample_text("sets.mesh"));
  CHECK(error_of([&] {
          return read_mesh(folder / "m");
        }).ends_with("m.000001: this piece is missing, though later ones are there"));
}

}  // namespace
}  // namespace meshcheck::test
