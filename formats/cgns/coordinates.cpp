#include "formats/cgns/coordinates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "lib/mesh/fill.hpp"

namespace meshcheck::cgns {
namespace {

constexpr std::array<std::string_view, 3> axis_names{"CoordinateX", "CoordinateY", "CoordinateZ"};

Node only_grid(const Node& zone) {
  const std::vector<Node> grids = zone.labelled("GridCoordinates_t");
  if (grids.empty()) zone.fail("it has no GridCoordinates");
  if (grids.size() > 1) {
    grids[grids[0].name() == "GridCoordinates" ? 1 : 0].fail(
        "this is a second set of coordinates, and grids that move are not read; save each "
        "position as a file of its own");
  }
  return grids.front();
}

std::vector<Node> cartesian_axes(const Node& grid) {
  for (const Node& array : grid.labelled("DataArray_t")) {
    if (std::ranges::count(axis_names, array.name()) == 0 &&
        array.name().starts_with("Coordinate") &&
        (grid.find(axis_names[0]) == nullptr || grid.find(axis_names[1]) == nullptr)) {
      array.fail("only CoordinateX, Y and Z are read; export Cartesian coordinates");
    }
  }
  std::vector<Node> axes{grid.child(axis_names[0])};
  for (const std::string_view name : std::span(axis_names).subspan(1)) {
    if (grid.find(name) == nullptr) continue;
    if (axes.size() == 1 && name == axis_names[2]) grid.fail("it has no CoordinateY");
    axes.push_back(grid.child(name));
  }
  return axes;
}

/// One positive factor for all axes changes no verdict. Anything else would.
double common_scale(std::span<const Node> axes) {
  double scale = 1;
  for (const Node& axis : axes) {
    const Node* conversion = axis.find("DataConversion");
    const double own = conversion != nullptr ? conversion->array().real(0) : 1;
    if (&axis == &axes.front()) scale = own;
    if (own > 0 && own == scale && (conversion == nullptr || conversion->array().real(1) == 0)) {
      continue;
    }
    axis.fail(
        "DataConversion shifts or distorts the grid, and is not applied; export it converted");
  }
  return scale;
}

}  // namespace

Coordinates read_coordinates(const Node& zone, const Index& extent, std::size_t rank) {
  const Node grid = only_grid(zone);
  Index before{}, stored = extent;
  if (const Node* rind = grid.find("Rind")) {
    const StoredArray layers = rind->array().reshaped({2 * rank});
    for (std::size_t i = 0; i < layers.size(); ++i) {
      const std::int64_t count = layers.integer(i);
      if (count < 0 || count > std::numeric_limits<int>::max() || (count > 0 && rank == 1)) {
        rind->fail("only whole layers of ghost nodes around a structured zone are read");
      }
      stored[i / 2] += count;
      if (i % 2 == 0) before[i / 2] = count;
    }
  }

  Coordinates all{.axes = cartesian_axes(grid)};
  all.scale = common_scale(all.axes);
  std::vector<StoredArray> arrays;
  for (const Node& axis : all.axes) {
    const StoredArray array = axis.array();
    if (array.shape().size() == 3) array.expect({stored[2], stored[1], stored[0]});
    if (array.shape().size() == 2 && rank == 2) array.expect({stored[1], stored[0]});
    arrays.push_back(array.reshaped({stored[2], stored[1], stored[0]}).reshaped({array.size()}));
    all.precision = std::max(all.precision, array.precision());
  }
  all.points = StoredArray::points(arrays);
  if (stored == extent) return all;

  all.places = make_column<std::size_t>(extent[0] * extent[1] * extent[2], [&](std::size_t node) {
    const Index at{node % extent[0], node / extent[0] % extent[1], node / extent[0] / extent[1]};
    return at[0] + before[0] + stored[0] * (at[1] + before[1] + stored[1] * (at[2] + before[2]));
  });
  all.points = make_column<Point>(all.places.size(),
                                  [&](std::size_t node) { return all.points[all.places[node]]; });
  return all;
}

std::vector<Container::Change> Coordinates::moved_to(const Column<Point>& moved) const {
  std::vector<Container::Change> changes;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    const Column<double> old = axes[axis].container().array(axes[axis].entry()).reals();
    std::vector<double> values(old.size());
    for (std::size_t i = 0; i < old.size(); ++i) values[i] = old[i];
    for (std::size_t node = 0; node < moved.size(); ++node) {
      values[places.empty() ? node : places[node]] = moved[node][axis];
    }
    changes.push_back({axes[axis].entry(), std::move(values)});
  }
  return changes;
}

}  // namespace meshcheck::cgns
