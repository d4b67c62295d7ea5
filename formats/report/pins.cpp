#include "formats/report/pins.hpp"

#include <algorithm>
#include <cmath>

#include "lib/support/vectors.hpp"
#include "lib/validity/facing.hpp"

namespace meshcheck::report {
namespace {

// As shares of the size of the picture.
constexpr double least_seen = 1.0 / 300;
constexpr double pin_length = 1.0 / 20;
constexpr double pin_radius = pin_length / 6;
constexpr std::size_t most_pins = 1000;

/// ParaView first looks along z, or along the axis that the data are flat in.
Point line_of_sight(const Point& extent) {
  return extent[2] == 0   ? Point{0, 0, 1}
         : extent[0] == 0 ? Point{1, 0, 0}
         : extent[1] == 0 ? Point{0, 1, 0}
                          : Point{0, 0, 1};
}

/// A unit vector in the picture, across the way from a node to the farthest other.
Point direction_across(std::span<const Point> nodes, const Point& sight) {
  Point across{};
  for (const Point& node : nodes) {
    const Point own = cross(sight, node - nodes[0]);
    if (length(own) > length(across)) across = own;
  }
  return length(across) > 0 ? unit(across) : Point{sight[2], sight[0], sight[1]};
}

double width_along(std::span<const Point> nodes, const Point& direction) {
  const auto height = [&](const Point& node) { return dot(direction, node - nodes[0]); };
  const auto [low, high] = std::ranges::minmax(nodes, {}, height);
  return height(high) - height(low);
}

/// A triangle in the picture's plane or a tetrahedron, of positive orientation.
Geometry needle(const Point& tip, const Point& outwards, const Point& sight, double size,
                bool solid) {
  const Point head = tip + pin_length * size * outwards;
  const Point side = pin_radius * size * cross(sight, outwards);
  const Point up = pin_radius * size * sight;
  if (!solid) return {element_type(Shape::triangle, 1), {tip, head - side, head + side}};
  return {element_type(Shape::tetrahedron, 1),
          {tip, head - side - up, head + side - up, head + up}};
}

}  // namespace

std::vector<Row> pins_for(std::span<const Row> rows) {
  BoundingBox box;
  for (const Row& row : rows) {
    for (const Point& node : row.geometry.nodes) box.merge({node, node});
  }
  const double size = length(box.high - box.low);
  if (!std::isnormal(size)) return {};
  const Point sight = line_of_sight(box.high - box.low);
  const Point centre = 0.5 * (box.low + box.high);

  std::vector<const Row*> narrow;
  for (const Row& row : rows) {
    const std::vector<Point>& nodes = row.geometry.nodes;
    if (width_along(nodes, direction_across(nodes, sight)) < least_seen * size)
      narrow.push_back(&row);
  }
  if (2 * narrow.size() <= rows.size()) return {};
  std::ranges::stable_sort(narrow, {}, [](const Row* row) {
    return std::isnan(row->ratio) ? 0 : unclamped_ratio(*row);
  });
  if (narrow.size() > most_pins) narrow.erase(narrow.begin() + most_pins, narrow.end());

  std::vector<Row> pins;
  for (const Row* row : narrow) {
    const Point across = direction_across(row->geometry.nodes, sight);
    const double outwards = dot(across, row->position - centre) < 0 ? -1 : 1;
    pins.push_back(*row);
    pins.back().geometry =
        needle(row->position, outwards * across, sight, size, dimension(row->shape) == 3);
  }
  return pins;
}

}  // namespace meshcheck::report
