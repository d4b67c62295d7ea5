#include "meshcheck/element.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "lib/element/bubbles.hpp"

namespace meshcheck {
namespace {

struct ShapeFacts {
  std::string_view name;
  int dimension;
  std::vector<LatticePoint> corners;
};

const ShapeFacts& facts(Shape shape) {
  static const std::array<ShapeFacts, 8> table{{
      {"point", 0, {{0, 0, 0}}},
      {"segment", 1, {{0, 0, 0}, {1, 0, 0}}},
      {"triangle", 2, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}},
      {"quadrilateral", 2, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}},
      {"tetrahedron", 3, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
      {"hexahedron",
       3,
       {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}},
      {"prism", 3, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}}},
      {"pyramid", 3, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}}},
  }};
  return table.at(static_cast<std::size_t>(shape));
}

/// A lattice point's distance from each side of the cell: negative outside, zero on that side.
std::vector<int> side_distances(const ElementType& type, const LatticePoint& point) {
  const auto [i, j, k] = point;
  const auto [p, q, r] = type.degree;
  switch (type.shape) {
    case Shape::point: break;
    case Shape::segment: return {i, p - i};
    case Shape::triangle: return {i, j, p - i - j};
    case Shape::quadrilateral: return {i, j, p - i, q - j};
    case Shape::tetrahedron: return {i, j, k, p - i - j - k};
    case Shape::hexahedron: return {i, j, k, p - i, q - j, r - k};
    case Shape::prism: return {i, j, k, p - i - j, r - k};
    case Shape::pyramid: return {i, j, k, p - i - k, p - j - k};
  }
  return {};
}

bool has_node(const ElementType& type, const LatticePoint& point) {
  const std::vector<int> distances = side_distances(type, point);
  if (std::ranges::any_of(distances, [](int distance) { return distance < 0; })) return false;
  const auto sides = std::ranges::count(distances, 0);
  switch (type.space) {
    case Space::serendipity:
    case Space::collapsed: return sides >= dimension(type.shape) - 1;
    case Space::fuentes: return sides > 0;
    case Space::side_faces: return has_face_bubbles(type) || point[0] != 1 || point[1] != 1;
    default: return true;
  }
}

/// The nodes that Space::bubble adds to the complete quadratic element, in 24ths.
std::vector<LatticePoint> bubble_nodes(Shape shape) {
  switch (shape) {
    case Shape::triangle: return {{8, 8, 0}};
    case Shape::tetrahedron: return {{8, 8, 0}, {8, 0, 8}, {0, 8, 8}, {8, 8, 8}, {6, 6, 6}};
    case Shape::prism: return {{8, 8, 0}, {8, 8, 12}, {8, 8, 24}};
    case Shape::pyramid: return {{8, 0, 8}, {0, 8, 8}, {16, 8, 8}, {8, 16, 8}, {9, 9, 6}};
    default: throw std::invalid_argument("this shape has no bubble element");
  }
}

/// The points of [low, high]^3 that `keep` accepts, first index fastest.
template <class Keep>
std::vector<LatticePoint> lattice_points(int low, const LatticePoint& high, const Keep& keep) {
  std::vector<LatticePoint> points;
  for (int k = low; k <= high[2]; ++k) {
    for (int j = low; j <= high[1]; ++j) {
      for (int i = low; i <= high[0]; ++i) {
        if (keep(LatticePoint{i, j, k})) points.push_back({i, j, k});
      }
    }
  }
  return points;
}

}  // namespace

int dimension(Shape shape) { return facts(shape).dimension; }

std::string_view name(Shape shape) { return facts(shape).name; }

std::span<const LatticePoint> corners(Shape shape) { return facts(shape).corners; }

ElementType element_type(Shape shape, int degree, Basis basis, Space space) {
  ElementType type{shape, {}, basis, space};
  std::fill_n(type.degree.begin(), dimension(shape), degree);
  return type;
}

int order(const ElementType& type) { return std::ranges::max(type.degree); }

std::vector<LatticePoint> node_lattice(const ElementType& type) {
  std::vector<LatticePoint> nodes =
      lattice_points(0, type.degree, [&](const LatticePoint& at) { return has_node(type, at); });
  if (type.space == Space::fuentes) {
    const int p = order(type);
    const auto all = [](const LatticePoint&) { return true; };
    for (const auto& [i, j, k] : lattice_points(1, {p - 1, p - 1, p - 1}, all)) {
      nodes.push_back({i, j, p + k});
    }
  } else if (has_face_bubbles(type)) {
    for (LatticePoint& node : nodes) {
      for (int& index : node) index *= bubble_lattice / 2;
    }
    for (const LatticePoint& node : bubble_nodes(type.shape)) nodes.push_back(node);
    if (type.space == Space::side_faces) nodes.pop_back();  // the middle
    std::ranges::sort(nodes, {}, [](const auto& at) { return LatticePoint{at[2], at[1], at[0]}; });
  }
  return nodes;
}

std::vector<int> canonical_order(const ElementType& type, std::span<const LatticePoint> listed) {
  std::map<LatticePoint, int> position;
  for (std::size_t i = 0; i < listed.size(); ++i) position[listed[i]] = static_cast<int>(i);

  const std::vector<LatticePoint> nodes = node_lattice(type);
  std::vector<int> positions;
  for (const LatticePoint& node : nodes) {
    if (const auto at = position.find(node); at != position.end()) positions.push_back(at->second);
  }
  if (positions.size() != nodes.size() || listed.size() != nodes.size()) {
    throw std::invalid_argument("the listed nodes are not those of the element type");
  }
  return positions;
}

std::vector<int> corner_nodes(const ElementType& type) {
  const std::vector<LatticePoint> nodes = node_lattice(type);
  std::vector<int> found;
  for (LatticePoint corner : corners(type.shape)) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      corner[axis] *= has_face_bubbles(type) ? bubble_lattice : type.degree[axis];
    }
    found.push_back(static_cast<int>(std::ranges::find(nodes, corner) - nodes.begin()));
  }
  return found;
}

}  // namespace meshcheck
