#include <doctest/doctest.h>

#include "formats/formats.hpp"
#include "tests/unit/io/files.hpp"

namespace meshcheck::test {
namespace {

TEST_CASE("a file that is not a mesh is named for what it is") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "empty"},
      {" \r\n", "empty"},
      {std::string(4096, '\0'), "zero bytes"},
      {"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n", "git lfs pull"},
      {"\n\n<!DOCTYPE html>\n<html><pre>$MeshFormat</pre>", "web page"},
      {"// a square\nlc = 0.1;\nPoint (1) = {0, 0, 0, lc};\n", ".geo script"},
      {"Mesh.ElementOrder = 2;\n", ".geo script"},
      {"PK\x03\x04....", "zip archive"},
      {std::string(257, 'x') + "ustar", "tar archive"},
      {"FiniteElementSpace\nFiniteElementCollection: H1_2D_P2\n", "grid function"},
      {"(0 \"GAMBIT to Fluent File\")\n", "Fluent"},
      {"Dear reader,\nno mesh today", "it starts with 'Dear reader,'"},
  };
  for (const auto& pair : cases) {
    const std::string message =
        error_of([&] { return read_mesh(io::Input::from_bytes("a.msh", pair.first)); });
    CAPTURE(message);
    CHECK(mentions(message, pair.second));
  }
}

TEST_CASE("in a directory, a damaged mesh is not passed over") {
  const ScratchFolder folder;
  CHECK(looks_like_mesh(folder.put("a.MSH", "")));
  CHECK(looks_like_mesh(folder.put("a.mesh.gz", "\x1f\x8b")));
  CHECK_FALSE(looks_like_mesh(folder.put("a.geo", "Point(1) = {0, 0, 0};")));
  CHECK_FALSE(looks_like_mesh(folder.put("a.log.gz", "\x1f\x8b")));
}

TEST_CASE("an output's extension names its format") {
  CHECK(output_format("a.b/c.MSH") == Format::gmsh);
  CHECK(output_format("-") == Format::vtk);
  CHECK(mentions(error_of([] { return output_format("a.msh/c"); }), "must end in"));
  CHECK(companion_path("a.b/c.mesh") == "a.b/c.gf");
  CHECK_FALSE(companion_path("c.vtu").has_value());
}

}  // namespace
}  // namespace meshcheck::test
