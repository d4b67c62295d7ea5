// What the bridge's client does before the SDK sees a file.
#include "formats/gmsh/bridge/bridge.hpp"
#include "formats/gmsh/bridge/tidy.hpp"
#include "tests/unit/gmsh/files.hpp"

namespace meshcheck::test {
namespace {

namespace bridge = msh::bridge;

const std::string nastran = R"($ one curved tetrahedron
BEGIN BULK
GRID           1              0.   1.5-3  -2.+1
grid,2,,1.0D0,0.,0.
CTETRA         7       1       1       2       3       4       5       6
               7       8       9      10
ENDDATA
)";

const std::string medit = R"(# a remark
MeshVersionFormatted 1 Dimension 2
Vertices 3  0 0 1  1.0D0 0 1  0 1 1
Corners 1 2
Triangles 1  1 2 3 5
End
)";

const std::string unv = R"(    -1
  2411
         1         1         1        11
   1.0D+00   0.0D+00   0.0D+00
    -1
    -1
  2412
         1        91         1         0         7         3
         1         1         1
    -1
)";

}  // namespace

TEST_CASE("foreign formats are told by content, and scripts are not among them") {
  for (const std::string& text : {nastran, medit, unv}) CHECK(bridge::recognises(text));
  for (const char* text : {"", "-1", "Point(1) = {0, 0, 0};\n", "GRID = 3;\n", "\x89HDF\r\n"}) {
    CHECK(!bridge::recognises(text));
  }
}

TEST_CASE("Nastran cards get the one layout that the SDK reads whole") {
  const bridge::TidyFile tidy = bridge::tidy_nastran(input_of(nastran));
  CHECK(tidy.text ==
        "GRID,1,0,0.0000000000000000E+00,1.5000000000000000E-03,-2.0000000000000000E+01\n"
        "GRID,2,0,1.0000000000000000E+00,0.0000000000000000E+00,0.0000000000000000E+00\n"
        "CTETRA  7       1       1       2       3       4       5       6       +\n"
        "+       7       8       9       10      \nENDDATA\n");
  CHECK(tidy.census == bridge::Census{1, 10});
}

TEST_CASE("Nastran that the SDK would misread is refused") {
  const auto error = [](auto old, auto with) {
    return error_of([&] { return bridge::tidy_nastran(input_of(replaced(nastran, old, with))); });
  };
  CHECK(error("BEGIN BULK", " include 'more.bdf'")
            .starts_with("a.msh: line 2: INCLUDE is not followed"));
  CHECK(error("grid,2,,", "grid,2,3,").starts_with("a.msh: line 4: the Gmsh SDK ignores local"));
  CHECK(error("       9", "        ").starts_with("a.msh: line 5: element 7 lacks some nodes"));
  CHECK(error("CTETRA", "CTRIAX").starts_with("a.msh: line 5: the Gmsh SDK does not read"));
  CHECK(error("1.0D0", "NaN").starts_with("a.msh: line 4: expected a finite coordinate"));
  CHECK(error("ENDDATA\n", "").starts_with("a.msh: line 6: the file ends without ENDDATA"));
}

TEST_CASE("Medit and UNV are counted, and refused if cut short or beyond the SDK") {
  CHECK(bridge::tidy_medit(input_of(medit)).text ==
        "MeshVersionFormatted 2\nDimension\n3\nVertices\n3\n0 0 0 1\n1 0 0 1\n0 1 0 1\n"
        "Triangles\n1\n1 2 3 5\nEnd\n");
  const auto medit_error = [](auto old, auto with) {
    return error_of([&] { return bridge::tidy_medit(input_of(replaced(medit, old, with))); });
  };
  CHECK(medit_error("Corners", "Prisms") ==
        "a.msh: line 4: the Gmsh SDK does not read Medit's 'Prisms'");
  CHECK(medit_error("1 2 3 5", "1 2 4 5").starts_with("a.msh: line 5: vertex 4"));
  CHECK(medit_error("End\n", "").ends_with("is it cut short?"));

  CHECK(bridge::tidy_unv(input_of(unv)).census == bridge::Census{1, 3});
  const auto unv_error = [](const std::string& text) {
    return error_of([&] { return bridge::tidy_unv(input_of(text)); });
  };
  CHECK(unv_error(replaced(unv, " 91", "312"))
            .starts_with("a.msh: line 8: the Gmsh SDK does not read element 1"));
  CHECK(unv_error(unv.substr(0, unv.size() - 7)).ends_with("is it cut short?"));
}

}  // namespace meshcheck::test
