#include "lib/validity/facing.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>

#include "lib/mesh/compare.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/support/parallel.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck {

std::array<int, 2> picture_axes(Facing facing) {
  switch (facing) {
    case Facing::plus_x: return {1, 2};
    case Facing::minus_x: return {2, 1};
    case Facing::plus_y: return {2, 0};
    case Facing::minus_y: return {0, 2};
    default: return {0, 1};
  }
}

namespace {

bool is_projection(Facing facing) { return facing == Facing::plus_z || is_sideways(facing); }

}  // namespace

BoundingBox bounding_box(const Mesh& mesh) {
  BoundingBox whole;
  std::mutex mutex;
  for (const Block& block : mesh.blocks) {
    parallel_for(block.size(), 1 << 13, [&](std::size_t begin, std::size_t end) {
      BoundingBox part;
      for (std::size_t row = begin; row < end; ++row) {
        for (std::size_t node = 0; node < block.nodes.nodes_per_element(); ++node) {
          const Point at = mesh.nodes[block.nodes(row, node)];
          part.merge({at, at});
          if (std::isnan(at[2])) part.high[2] = BoundingBox::far;
        }
      }
      const std::scoped_lock lock(mutex);
      whole.merge(part);
    });
  }
  return whole;
}

Facing facing_for(const BoundingBox& box) {
  const auto span = [&](int c) { return box.high[c] - box.low[c]; };
  // The second limit keeps a long, narrow strip that stands on its edge from counting as noise.
  const double noise =
      std::min(2e-6 * std::hypot(span(0), span(1)), 0.1 * std::min(span(0), span(1))) +
      0x1p-48 * std::abs(box.high[2]);
  return span(2) <= noise && std::isfinite(noise) ? Facing::plus_z : Facing::own_normal;
}

Facing facing_for(const Mesh& mesh) {
  if (mesh.shells) return Facing::own_normal;
  // Usually every node has the very same z, which one pass in memory order shows.
  std::atomic<bool> level = true;
  parallel_for(mesh.nodes.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
    if (level && !all_at_height(mesh.nodes.slice(begin, end - begin), mesh.nodes[0][2]))
      level = false;
  });
  return level ? Facing::plus_z : facing_for(bounding_box(mesh));
}

Point corner_area(const Mesh& mesh) {
  Point twice{};
  for (const Block& block : mesh.blocks) {
    const Connectivity around = block.nodes.select(corner_nodes(block.type));
    const std::size_t last = around.nodes_per_element() - 1;
    for (std::size_t row = 0; row < block.size(); ++row) {
      const auto at = [&](std::size_t corner) { return mesh.nodes[around(row, corner)]; };
      twice += cross(at(2) - at(0), at(last) - at(1));  // the diagonals; two sides of a triangle
    }
  }
  return 0.5 * twice;
}

Facing side_facing(Facing axis, const Point& area) {
  if (axis == Facing::plus_x && area[0] < 0) return Facing::minus_x;
  return axis == Facing::plus_y && area[1] < 0 ? Facing::minus_y : axis;
}

std::string_view name(Facing facing) {
  constexpr std::array<std::string_view, 7> names{"automatic", "+z", "own-normal", "+x",
                                                  "-x",        "+y", "-y"};
  return names.at(static_cast<std::size_t>(facing));
}

bool has_depth(const Mesh& mesh, Facing facing) {
  if (!is_projection(facing)) return false;
  const std::array<int, 2> axes = picture_axes(facing);
  const auto turned = [&](const Point& at) {
    return Point{at[axes[0]], at[axes[1]], at[3 - axes[0] - axes[1]]};
  };
  const BoundingBox box = bounding_box(mesh);
  return facing_for(BoundingBox{turned(box.low), turned(box.high)}) != Facing::plus_z;
}

Mesh projected(Mesh mesh, Facing facing) {
  if (!is_projection(facing)) return mesh;
  const std::array<int, 2> axes = picture_axes(facing);
  mesh.nodes = make_column<Point>(mesh.nodes.size(), [&](std::size_t node) {
    const Point at = mesh.nodes[node];
    return Point{at[axes[0]], at[axes[1]], 0};
  });
  return mesh;
}

Column<Point> unprojected(const Column<Point>& nodes, const Column<Point>& original,
                          Facing facing) {
  if (!is_projection(facing)) return nodes;
  const std::array<int, 2> axes = picture_axes(facing);
  return make_column<Point>(nodes.size(), [&](std::size_t node) {
    Point at = original[node];
    for (const int i : {0, 1}) at[axes[i]] = nodes[node][i];
    return at;
  });
}

}  // namespace meshcheck
