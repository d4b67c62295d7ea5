// Medit's text format: keywords, each followed by a count and that many rows.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "formats/gmsh/bridge/tidy.hpp"
#include "formats/io/cursor.hpp"

namespace meshcheck::msh::bridge {
namespace {

struct MeditElement {
  std::string_view keyword;
  std::size_t nodes;
};

constexpr auto medit_elements = std::to_array<MeditElement>({
    {"Edges", 2},
    {"EdgesP2", 3},
    {"Triangles", 3},
    {"TrianglesP2", 6},
    {"TrianglesP3", 10},
    {"TrianglesP4", 15},
    {"Quadrilaterals", 4},
    {"Tetrahedra", 4},
    {"TetrahedraP2", 10},
    {"TetrahedraP3", 20},
    {"TetrahedraP4", 35},
    {"Hexahedra", 8},
});

/// Whether a keyword gives 2D or 3D elements, or the order of their nodes.
bool shapes_elements(std::string_view keyword) {
  constexpr auto stems = std::to_array<std::string_view>(
      {"Tri", "Quad", "Tetra", "Hexa", "Prism", "Penta", "Pyramid", "Polygon", "Polyhedr"});
  return std::ranges::any_of(stems, [&](auto stem) { return keyword.starts_with(stem); });
}

std::size_t tidy_medit_vertices(io::Cursor& in, int dimension, TidyFile& tidy) {
  const std::size_t count = in.count("the number of vertices", 6);
  tidy.text += fmt::format("Vertices\n{}\n", count);
  for (std::size_t i = 0; i < count; ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      tidy.text += fmt::format("{} ", axis < dimension ? in.real("a coordinate") : 0.0);
    }
    tidy.text += fmt::format("{}\n", in.int32("a vertex's reference"));
  }
  return count;
}

void tidy_medit_elements(io::Cursor& in, const MeditElement& kind, std::size_t vertices,
                         TidyFile& tidy) {
  const std::size_t count = in.count("the number of elements", 2 * kind.nodes);
  tidy.text += fmt::format("{}\n{}\n", kind.keyword, count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t node = 0; node < kind.nodes; ++node) {
      const std::uint64_t vertex = in.natural("a vertex number");
      if (vertex < 1 || vertex > vertices) {
        in.fail(fmt::format("vertex {} is not among the {} listed so far", vertex, vertices));
      }
      tidy.text += fmt::format("{} ", vertex);
    }
    tidy.text += fmt::format("{}\n", in.int32("an element's reference"));
  }
  if (shapes_elements(kind.keyword)) tidy.census.add(count, kind.nodes);
}

}  // namespace

bool is_medit(std::string_view bytes) {
  while (true) {
    bytes = {std::ranges::find_if_not(bytes, io::is_space), bytes.end()};
    if (!bytes.starts_with('#')) return bytes.starts_with("MeshVersionFormatted");
    bytes.remove_prefix(std::min(bytes.size(), bytes.find('\n')));
  }
}

TidyFile tidy_medit(const io::Input& input) {
  TidyFile tidy{"MeshVersionFormatted 2\nDimension\n3\n"};
  io::Cursor in(input);
  in.skip_comments('#');
  int dimension = 3;
  std::size_t vertices = 0;
  bool skipping = false;  // the rows of a keyword that has no bearing on the elements' shape
  for (std::string_view word; (word = in.word("a keyword, or End")) != "End";) {
    const auto* kind = std::ranges::find(medit_elements, word, &MeditElement::keyword);
    const bool keyword = word.front() >= 'A' && word.front() <= 'Z';
    if (!keyword && !skipping)
      in.fail(fmt::format("expected a keyword, found {}", io::excerpt(word)));
    if (!keyword) continue;
    skipping = false;
    if (word == "Dimension") {
      dimension = in.int32("the dimension");
      if (dimension != 2 && dimension != 3) in.fail("the dimension is neither 2 nor 3");
    } else if (word == "Vertices") {
      if (vertices > 0) in.fail("Vertices are listed twice");
      vertices = tidy_medit_vertices(in, dimension, tidy);
    } else if (kind != medit_elements.end()) {
      tidy_medit_elements(in, *kind, vertices, tidy);
    } else if (shapes_elements(word) && in.peek() != "0") {
      in.fail(fmt::format("the Gmsh SDK does not read Medit's {}", io::excerpt(word)));
    } else {
      skipping = true;
    }
  }
  tidy.text += "End\n";
  return tidy;
}

}  // namespace meshcheck::msh::bridge
