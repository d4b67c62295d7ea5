#include "formats/cgns/element_types.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <string_view>

namespace meshcheck::cgns {
namespace {

/// Codes by degree, from 1; 0 where there is none.
struct TypeCodes {
  Shape shape;
  std::array<int, 4> complete;
  std::array<int, 4> edges_only;
  std::string_view edges;  // each word lists the corners of a side
  std::string_view faces;
};

constexpr std::array<TypeCodes, 8> type_codes{{
    {Shape::point, {2}, {}, "", ""},
    {Shape::segment, {3, 4, 24, 40}, {}, "01", ""},
    {Shape::triangle, {5, 6, 26, 42}, {0, 0, 25, 41}, "01 12 20", "012"},
    {Shape::quadrilateral, {7, 9, 28, 44}, {0, 8, 27, 43}, "01 12 23 30", "0123"},
    {Shape::tetrahedron, {10, 11, 30, 47}, {0, 0, 29, 45}, "01 12 20 03 13 23", "012 013 123 203"},
    {Shape::pyramid, {12, 13, 33, 50}, {0, 21}, "01 12 23 30 04 14 24 34", "0123 014 124 234 304"},
    {Shape::prism,
     {14, 16, 36, 53},
     {0, 15, 34, 51},
     "01 12 20 03 14 25 34 45 53",
     "012 0143 1254 2035 345"},
    {Shape::hexahedron,
     {17, 19, 39, 56},
     {0, 18, 37, 54},
     "01 12 23 30 04 15 26 37 45 56 67 74",
     "0123 0154 1265 2376 3047 4567"},
}};

/// Types that lack some nodes of a complete one, and whose shape nobody defines.
struct Shapeless {
  int code;
  std::string_view name;
  std::string_view complete;
};

constexpr std::array<Shapeless, 9> shapeless_types{{{31, "PYRA_21", "PYRA_30"},
                                                    {32, "PYRA_29", "PYRA_30"},
                                                    {35, "PENTA_38", "PENTA_40"},
                                                    {38, "HEXA_56", "HEXA_64"},
                                                    {46, "TETRA_34", "TETRA_35"},
                                                    {48, "PYRA_P4_29", "PYRA_55"},
                                                    {49, "PYRA_50", "PYRA_55"},
                                                    {52, "PENTA_66", "PENTA_75"},
                                                    {55, "HEXA_98", "HEXA_125"}}};

constexpr int pyramid_13_code = 21;
constexpr int polygon_code = 22;
constexpr int polyhedron_code = 23;

std::vector<std::string_view> sides_in(std::string_view list) {
  std::vector<std::string_view> sides;
  for (std::size_t at = 0; at < list.size(); at += sides.back().size() + 1) {
    sides.push_back(list.substr(at, list.find(' ', at) - at));
  }
  return sides;
}

/// The lattice points inside a triangle or a quadrilateral: round each ring, from the outermost.
std::vector<std::array<int, 2>> rings_inside(bool triangle, int degree) {
  std::vector<std::array<int, 2>> points;
  const int shrink = triangle ? 3 : 2;
  for (int start = 1, steps = degree - shrink; steps >= 0; ++start, steps -= shrink) {
    std::array<int, 2> at{start, start};
    const auto walk = [&](int di, int dj) {
      for (int step = 0; step < steps; ++step, at[0] += di, at[1] += dj) points.push_back(at);
    };
    if (steps == 0) points.push_back(at);
    walk(1, 0);
    walk(triangle ? -1 : 0, 1);
    if (!triangle) walk(-1, 0);
    walk(0, -1);
  }
  return points;
}

/// Corners, then the nodes inside each edge and each face, then inner layers from below.
std::vector<LatticePoint> cgns_lattice(const TypeCodes& codes, int degree, Space space) {
  const Shape shape = codes.shape;
  std::vector<LatticePoint> points;
  // From a side's first corner, i steps towards its second corner and j towards its last.
  const auto add = [&](std::string_view side, int i, int j) {
    const auto corner = [&](char digit) { return corners(shape)[digit - '0']; };
    const LatticePoint a = corner(side[0]), b = corner(side[1]), c = corner(side.back());
    LatticePoint& point = points.emplace_back();
    for (std::size_t axis = 0; axis < 3; ++axis) {
      point[axis] = degree * a[axis] + i * (b[axis] - a[axis]) + j * (c[axis] - a[axis]);
    }
  };
  for (const auto& [i, j, k] : corners(shape))
    points.push_back({degree * i, degree * j, degree * k});
  for (const std::string_view edge : sides_in(codes.edges)) {
    for (int i = 1; i < degree; ++i) add(edge, i, 0);
  }
  if (space != Space::complete) return points;

  for (const std::string_view face : sides_in(codes.faces)) {
    for (const auto& [i, j] : rings_inside(face.size() == 3, degree)) add(face, i, j);
  }
  const bool triangular = shape == Shape::tetrahedron || shape == Shape::prism;
  const bool tapers = shape == Shape::tetrahedron || shape == Shape::pyramid;
  for (int k = 1; k < degree && dimension(shape) == 3; ++k) {
    for (const auto& [i, j] : rings_inside(triangular, tapers ? degree - k : degree)) {
      points.push_back({i, j, k});
    }
  }
  return points;
}

std::map<std::int64_t, Kind> make_kinds() {
  std::map<std::int64_t, Kind> kinds;
  const auto add = [&](const TypeCodes& codes, int code, int degree, Space space) {
    if (code == 0) return;
    const ElementType type = element_type(codes.shape, degree, Basis::equispaced, space);
    kinds[code] = {type, canonical_order(type, cgns_lattice(codes, degree, space))};
  };
  for (const TypeCodes& codes : type_codes) {
    for (int degree = 1; degree <= std::ssize(codes.complete); ++degree) {
      add(codes, codes.complete[degree - 1], degree, Space::complete);
      add(codes, codes.edges_only[degree - 1], degree, Space::serendipity);
    }
  }
  return kinds;
}

const std::map<std::int64_t, Kind>& all_kinds() {
  static const std::map<std::int64_t, Kind> kinds = make_kinds();
  return kinds;
}

}  // namespace

std::int64_t current_code(std::int64_t code, double version) {
  constexpr double float_slack = 1e-4;
  if (version < 3.0 - float_slack) return code > mixed_code ? polygon_code : code;
  if (version >= 3.1 - float_slack) return code;
  // Version 3.0 put PYRA_13 among the others.
  if (code == 13) return pyramid_13_code;
  return code > 13 && code <= pyramid_13_code ? code - 1 : code;
}

const Kind* find_kind(std::int64_t code) {
  const auto found = all_kinds().find(code);
  return found == all_kinds().end() ? nullptr : &found->second;
}

const Kind* find_kind(const ElementType& type) {
  for (const auto& [code, kind] : all_kinds()) {
    if (kind.type == type) return &kind;
  }
  return nullptr;
}

std::string unsupported_kind(std::int64_t code) {
  for (const auto& [number, name, complete] : shapeless_types) {
    if (number != code) continue;
    return fmt::format(
        "{} elements cannot be checked, as CGNS defines no shape for them; export {}", name,
        complete);
  }
  if (code == polygon_code || code == polyhedron_code) {
    return fmt::format("{} have no element map and cannot be checked; export standard elements",
                       code == polygon_code ? "polygons (NGON_n)" : "polyhedra (NFACE_n)");
  }
  return fmt::format("element type {} is unknown", code);
}

}  // namespace meshcheck::cgns
