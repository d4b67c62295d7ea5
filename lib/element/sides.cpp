#include "lib/element/sides.hpp"

#include <algorithm>
#include <initializer_list>

#include "lib/element/bubbles.hpp"

namespace meshcheck {
namespace {

using Sides = std::vector<Side>;

/// Each word lists one side's corners, a digit for each.
Sides sides_from(std::initializer_list<std::string_view> words) {
  constexpr std::array by_corners{Shape::point, Shape::segment, Shape::triangle,
                                  Shape::quadrilateral};
  Sides sides;
  for (const std::string_view word : words) {
    Side& side = sides.emplace_back(Side{by_corners.at(word.size() - 1), {}});
    for (const char digit : word) side.corners.push_back(digit - '0');
  }
  return sides;
}

/// The corners of a side that span its first and second axis from its corner 0.
std::vector<int> axis_ends(const Side& side) {
  if (side.shape == Shape::point) return {};
  if (side.shape == Shape::segment) return {side.corners[1]};
  return {side.corners[1], side.corners.back()};
}

/// The lattice point of the corner opposite to the origin of the unit cube.
LatticePoint lattice_extent(const ElementType& type) {
  if (!has_face_bubbles(type)) return type.degree;
  return {bubble_lattice, bubble_lattice, bubble_lattice};
}

int lattice_dot(const LatticePoint& a, const LatticePoint& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

LatticePoint lattice_cross(const LatticePoint& a, const LatticePoint& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

}  // namespace

std::span<const Side> edges(Shape shape) {
  static const std::array<Sides, 8> table{
      sides_from({}),
      sides_from({"01"}),
      sides_from({"01", "12", "20"}),
      sides_from({"01", "12", "23", "30"}),
      sides_from({"01", "02", "03", "12", "13", "23"}),
      sides_from({"01", "12", "32", "03", "45", "56", "76", "47", "04", "15", "26", "37"}),
      sides_from({"01", "12", "20", "34", "45", "53", "03", "14", "25"}),
      sides_from({"01", "12", "32", "03", "04", "14", "24", "34"})};
  return table.at(static_cast<std::size_t>(shape));
}

std::span<const Side> faces(Shape shape) {
  static const std::array<Sides, 8> table{
      sides_from({}),
      sides_from({"0", "1"}),
      sides_from({"01", "12", "20"}),
      sides_from({"01", "12", "23", "30"}),
      sides_from({"123", "032", "013", "021"}),
      sides_from({"3210", "0154", "1265", "2376", "3047", "4567"}),
      sides_from({"021", "345", "0143", "1254", "2035"}),
      sides_from({"3210", "014", "124", "234", "304"})};
  return table.at(static_cast<std::size_t>(shape));
}

std::vector<int> nodes_along(const ElementType& type, const Side& side) {
  const LatticePoint extent = lattice_extent(type);
  const LatticePoint origin = corners(type.shape)[side.corners[0]];
  std::vector<LatticePoint> axes;
  for (const int end : axis_ends(side)) {
    const LatticePoint to = corners(type.shape)[end];
    axes.push_back({to[0] - origin[0], to[1] - origin[1], to[2] - origin[2]});
  }

  // Axes that a slanted side mixes have one degree, so scaling to the lattice turns no side.
  // A node at s axes[0] + t axes[1] is listed as positive multiples of t and s, and its number.
  std::vector<std::array<int, 3>> found;
  const std::vector<LatticePoint> lattice = node_lattice(type);
  for (int node = 0; node < std::ssize(lattice); ++node) {
    if (type.space == Space::fuentes && lattice[node][2] > extent[2]) continue;
    LatticePoint off = lattice[node];
    for (std::size_t axis = 0; axis < 3; ++axis) off[axis] -= origin[axis] * extent[axis];
    if (axes.size() == 2) {
      const LatticePoint normal = lattice_cross(axes[0], axes[1]);
      if (lattice_dot(normal, off) != 0) continue;
      found.push_back({lattice_dot(normal, lattice_cross(axes[0], off)),
                       lattice_dot(normal, lattice_cross(off, axes[1])), node});
    } else if ((axes.empty() ? off : lattice_cross(axes[0], off)) == LatticePoint{}) {
      found.push_back({0, lattice_dot(off, off), node});
    }
  }
  std::ranges::sort(found);
  std::vector<int> nodes(found.size());
  std::ranges::transform(found, nodes.begin(), [](const auto& listed) { return listed[2]; });
  return nodes;
}

std::vector<int> nodes_on(const ElementType& type, const Side& side) {
  std::vector<int> nodes = nodes_along(type, side);
  std::ranges::sort(nodes);
  return nodes;
}

Point from_side(Shape shape, const Side& side, const Point& on_side) {
  const LatticePoint origin = corners(shape)[side.corners[0]];
  const std::vector<int> ends = axis_ends(side);
  Point point{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    point[axis] = origin[axis];
    for (std::size_t k = 0; k < ends.size(); ++k) {
      point[axis] += on_side[k] * (corners(shape)[ends[k]][axis] - origin[axis]);
    }
  }
  return point;
}

}  // namespace meshcheck
