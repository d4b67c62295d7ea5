#include "formats/exodus/element_types.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "formats/identify.hpp"
#include "lib/element/bubbles.hpp"
#include "lib/element/sides.hpp"

namespace meshcheck::exodus {
namespace {

/// The first that fits counts. A shell's shape depends on its number of nodes.
std::optional<Shape> named_shape(std::string_view name, std::size_t nodes, std::size_t axes) {
  using enum Shape;
  const auto starts = [&](std::initializer_list<std::string_view> stems) {
    return std::ranges::any_of(stems,
                               [&](std::string_view stem) { return name.starts_with(stem); });
  };
  if (starts({"hex"})) return hexahedron;
  if (starts({"tet"})) return tetrahedron;
  if (starts({"wedge"})) return prism;
  if (starts({"pyr"})) return pyramid;
  if (starts({"tri"})) return triangle;
  if (starts({"quad"})) return quadrilateral;
  if (starts({"bar", "beam", "truss", "rod", "edge", "line", "spring"})) return segment;
  if (starts({"sphere", "circle", "particle", "point", "node"})) return point;
  if (!starts({"shell"})) return std::nullopt;
  if (nodes == 2 || (nodes == 3 && axes == 2)) return segment;
  return nodes == 3 || nodes == 6 || nodes == 7 ? triangle : quadrilateral;
}

/// The nodes of the complete quadratic element, for listing_order(). Smaller elements have the
/// first of them.
std::string_view quadratic_nodes(Shape shape) {
  switch (shape) {
    case Shape::point: return "0";
    case Shape::segment: return "0 1 01";
    case Shape::triangle: return "0 1 2 01 12 20";
    case Shape::quadrilateral: return "0 1 2 3 01 12 23 30 0123";
    case Shape::tetrahedron: return "0 1 2 3 01 12 20 03 13 23";
    case Shape::prism: return "0 1 2 3 4 5 01 12 20 03 14 25 34 45 53 0143 1254 2035";
    case Shape::pyramid: return "0 1 2 3 4 01 12 23 30 04 14 24 34 0123";
    case Shape::hexahedron: break;
  }
  return "0 1 2 3 4 5 6 7 01 12 23 30 04 15 26 37 45 56 67 74 "
         "01234567 0123 4567 0374 1265 0154 3267";
}

ListingOrder first_nodes(Shape shape, std::size_t count) {
  const std::string_view all = quadratic_nodes(shape);
  std::size_t end = 0;
  for (; count > 0; --count) end = std::min(all.size(), all.find(' ', end + 1));
  return listing_order(shape, all.substr(0, end));
}

/// The first `kept` nodes of the quadratic element, and then others, in 24ths.
ListingOrder with_bubbles(const ElementType& type, std::size_t kept,
                          std::initializer_list<LatticePoint> others) {
  static_assert(bubble_lattice == 24);
  const ListingOrder quadratic = first_nodes(type.shape, kept);
  const std::vector<LatticePoint> lattice = node_lattice(quadratic.type);
  std::vector<LatticePoint> listed(kept);
  for (std::size_t node = 0; node < kept; ++node) {
    const auto [i, j, k] = lattice[node];
    listed[quadratic.columns[node]] = {12 * i, 12 * j, 12 * k};
  }
  listed.insert(listed.end(), others);
  return {type, canonical_order(type, listed)};
}

}  // namespace

std::optional<ListingOrder> listing_of(Shape shape, std::size_t nodes) {
  using enum Shape;
  const ElementType bubble = element_type(shape, 2, Basis::equispaced, Space::bubble);
  if (shape == segment && nodes == 4) return ListingOrder{element_type(shape, 3), {0, 2, 3, 1}};
  if (shape == triangle && nodes == 7) return with_bubbles(bubble, 6, {{8, 8, 0}});
  if (shape == tetrahedron && nodes == 14) {
    return with_bubbles(face_bubble_tetrahedron, 10, {{8, 8, 0}, {8, 8, 8}, {0, 8, 8}, {8, 0, 8}});
  }
  if (shape == tetrahedron && nodes == 15) {
    return with_bubbles(bubble, 10, {{6, 6, 6}, {8, 8, 0}, {8, 8, 8}, {0, 8, 8}, {8, 0, 8}});
  }
  if (shape == prism && nodes == 21) {
    return with_bubbles(
        bubble, 15, {{8, 8, 12}, {8, 8, 0}, {8, 8, 24}, {12, 12, 12}, {0, 12, 12}, {12, 0, 12}});
  }
  if (shape == pyramid && nodes == 19) {
    return with_bubbles(bubble, 14, {{8, 0, 8}, {16, 8, 8}, {8, 16, 8}, {0, 8, 8}, {9, 9, 6}});
  }
  const std::size_t linear = corners(shape).size();
  const std::size_t complete = std::ranges::count(quadratic_nodes(shape), ' ') + 1;
  if (nodes != linear && nodes != linear + edges(shape).size() && nodes != complete) {
    return std::nullopt;
  }
  return first_nodes(shape, nodes);
}

std::optional<ElementKind> element_kind(std::string_view name, std::size_t nodes,
                                        std::size_t axes) {
  const std::string lower = lower_case(name);
  const std::optional<Shape> shape = named_shape(lower, nodes, axes);
  if (!shape) return std::nullopt;
  const std::optional<ListingOrder> order = listing_of(*shape, nodes);
  if (!order) return std::nullopt;
  return ElementKind{*order, dimension(*shape) == 2 && lower.find("shell") != std::string::npos};
}

int face_of_side(Shape shape, std::size_t side) {
  switch (shape) {
    case Shape::tetrahedron: return std::array{2, 0, 1, 3}.at(side);  // 013 123 032 021
    case Shape::hexahedron:
      return std::array{1, 2, 3, 4, 0, 5}.at(side);                  // 0154 1265 2376 0473 ...
    case Shape::prism: return std::array{2, 3, 4, 0, 1}.at(side);    // 0143 1254 0352 021 345
    case Shape::pyramid: return std::array{1, 2, 3, 4, 0}.at(side);  // 014 124 234 304 0321
    default: return static_cast<int>(side);
  }
}

}  // namespace meshcheck::exodus
