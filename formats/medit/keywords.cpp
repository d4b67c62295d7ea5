#include "formats/medit/keywords.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "formats/gmsh/element_types.hpp"
#include "formats/labelled_mesh.hpp"

namespace meshcheck::medit {
namespace {

using namespace std::string_view_literals;

/// The elements of one shape, as in "Triangles", "TrianglesP2" and "TrianglesP2Ordering".
struct Family {
  std::string_view name;
  char letter;
  Shape shape;
  std::array<int, 4> codes;  // of the binary format, by degree from 1
  std::array<int, 4> ordering_codes;
};

constexpr auto families = std::to_array<Family>({
    {"Edges", 'P', Shape::segment, {5, 25, 92, 93}, {141, 127, 128, 142}},
    {"Triangles", 'P', Shape::triangle, {6, 24, 90, 91}, {143, 129, 130, 144}},
    {"Quadrilaterals", 'Q', Shape::quadrilateral, {7, 27, 88, 89}, {145, 131, 132, 146}},
    {"Tetrahedra", 'P', Shape::tetrahedron, {8, 30, 96, 97}, {147, 133, 134, 148}},
    {"Pyramids", 'P', Shape::pyramid, {49, 87, 100, 101}, {149, 135, 136, 150}},
    {"Prisms", 'P', Shape::prism, {9, 86, 102, 103}, {151, 137, 138, 152}},
    {"Hexahedra", 'Q', Shape::hexahedron, {10, 33, 98, 99}, {153, 139, 140, 154}},
});

std::string listing_keyword(const Family& family, int degree) {
  return degree == 1 ? std::string(family.name)
                     : fmt::format("{}{}{}", family.name, family.letter, degree);
}

std::string ordering_keyword(const Family& family, int degree) {
  return fmt::format("{}{}{}Ordering", family.name, family.letter, degree);
}

}  // namespace

std::string keyword_of(int code) {
  for (const Family& family : families) {
    for (int degree = 1; degree <= 4; ++degree) {
      if (family.codes[degree - 1] == code) return listing_keyword(family, degree);
      if (family.ordering_codes[degree - 1] == code) return ordering_keyword(family, degree);
    }
  }
  switch (code) {
    case 3: return "Dimension";
    case 4: return "Vertices";
    case 46: return "Polyhedra";
    case 47: return "Polygons";
    case 54: return "End";
    case 125: return "BezierBasis";
    case 200: return "Prisms9";
    case 201: return "Hexahedra12";
    case 202: return "Quadrilaterals6";
    case 207: return "PolyhedraHeaders";
    default: return fmt::format("number {}", code);
  }
}

std::string keyword_of(const ElementType& type) {
  return listing_keyword(*std::ranges::find(families, type.shape, &Family::shape), order(type));
}

std::optional<ElementKeyword> element_keyword(std::string_view keyword) {
  for (const Family& family : families) {
    for (int degree = 1; degree <= 4 && keyword.starts_with(family.name); ++degree) {
      const bool is_ordering = keyword == ordering_keyword(family, degree);
      if (is_ordering || keyword == listing_keyword(family, degree)) {
        return ElementKeyword{element_type(family.shape, degree), is_ordering};
      }
    }
  }
  return std::nullopt;
}

bool lists_cells(std::string_view keyword) {
  constexpr std::array stems{"Tri"sv,   "Quad"sv,    "Tetra"sv,   "Hexa"sv,    "Prism"sv,
                             "Penta"sv, "Pyramid"sv, "Polygon"sv, "Polyhedr"sv};
  constexpr std::array remarks{"OnGeometric"sv, "GID"sv, "ReferenceElement"sv};
  return std::ranges::any_of(stems, [&](auto stem) { return keyword.starts_with(stem); }) &&
         std::ranges::none_of(remarks,
                              [&](auto part) { return keyword.find(part) != keyword.npos; });
}

std::vector<int> usual_columns(const ElementType& type) {
  const int degree = order(type);
  if (type.shape == Shape::tetrahedron && degree == 2) {
    return listing_order(type.shape, "0 1 2 3 01 12 20 03 13 23").columns;
  }
  const bool as_gmsh = degree == 1 || type.shape == Shape::segment ||
                       type.shape == Shape::triangle || type.shape == Shape::tetrahedron ||
                       (type.shape == Shape::quadrilateral && degree == 2);
  if (!as_gmsh) return {};
  return canonical_order(type, msh::gmsh_lattice(type.shape, degree, Space::complete));
}

}  // namespace meshcheck::medit
