#include "lib/diagnosis/walls.hpp"

#include <algorithm>
#include <cstdint>

#include "lib/diagnosis/collapse.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck {
namespace {

/// A side is curved if a node is off its line or plane by this share of its size.
constexpr double least_bulge = 1e-6;

/// A boundary group, or with `entity_wall` added, a Gmsh entity that is in none.
using Wall = std::uint64_t;
constexpr Wall entity_wall = Wall{1} << 32;

std::vector<Wall> walls_of(const Region& region) {
  std::vector<Wall> walls;
  for (const int group : region.groups) walls.push_back(static_cast<std::uint32_t>(group));
  if (walls.empty() && region.entity != 0)
    walls.push_back(entity_wall + static_cast<std::uint32_t>(region.entity));
  return walls;
}

std::string wall_name(const Mesh& mesh, Wall wall) {
  const int number = static_cast<int>(static_cast<std::uint32_t>(wall));
  if (wall >= entity_wall)
    return (mesh.dimension() == 2 ? "curve " : "surface ") + std::to_string(number);
  const auto named = mesh.group_names.find({mesh.dimension() - 1, number});
  const bool has_name = named != mesh.group_names.end() && !named->second.empty();
  return has_name ? named->second : "group " + std::to_string(number);
}

std::uint64_t corner_hash(const CornerPlaces& place_of, ElementPlace at, int corner) {
  const Point place = place_of(at, corner);
  return named_face({&place, 1}).name[0];
}

/// The corners of some elements, each under the name {hash, 0}.
std::vector<FaceCount> named_corners(const Mesh& mesh, std::span<const std::size_t> elements) {
  const ElementIndexer indexer(mesh.blocks);
  const CornerPlaces place_of(mesh);
  std::vector<FaceCount> found;
  for (const std::size_t element : elements) {
    const ElementPlace at = indexer.place(element);
    for (int c = 0; c < std::ssize(corners(mesh.blocks[at.block].type.shape)); ++c)
      found.push_back({{corner_hash(place_of, at, c), 0}, 1});
  }
  return found;
}

/// Those of them that boundary elements have, under the name {hash, wall} for each of their walls.
std::vector<FaceCount> corners_on_walls(const Mesh& mesh, int dimension,
                                        std::span<const FaceCount> wanted) {
  const Mesh boundary{.nodes = mesh.nodes, .weights = mesh.weights, .blocks = mesh.boundary};
  const CornerPlaces place_of(boundary);
  std::vector<FaceCount> found;
  for (std::size_t b = 0; b < boundary.blocks.size(); ++b) {
    const Block& block = boundary.blocks[b];
    if (meshcheck::dimension(block.type.shape) != dimension - 1 || block.regions.empty()) continue;
    for (std::size_t row = 0; row < block.size(); ++row) {
      for (int c = 0; c < std::ssize(corners(block.type.shape)); ++c) {
        const std::uint64_t hash = corner_hash(place_of, {b, row}, c);
        if (count_of(wanted, {hash, 0}) == 0) continue;
        for (const Wall wall : walls_of(mesh.regions[block.regions[row]]))
          found.push_back({{hash, wall}, 1});
      }
    }
  }
  return found;
}

/// The walls that have every corner of one of the sides, ascending. `hashes` is by corner.
std::vector<Wall> walls_under(std::span<const Side> sides, std::span<const std::uint64_t> hashes,
                              std::span<const FaceCount> on_walls, const auto& counts) {
  std::vector<Wall> walls;
  for (const Side& side : sides) {
    const std::uint64_t first = hashes[side.corners[0]];
    for (auto next = std::ranges::lower_bound(on_walls, FaceName{first, 0}, {}, &FaceCount::name);
         next != on_walls.end() && next->name[0] == first; ++next) {
      const Wall wall = next->name[1];
      const auto is_on_it = [&](int c) { return count_of(on_walls, {hashes[c], wall}) > 0; };
      if (std::ranges::all_of(side.corners, is_on_it) && counts(side)) walls.push_back(wall);
    }
  }
  std::ranges::sort(walls);
  walls.erase(std::unique(walls.begin(), walls.end()), walls.end());
  return walls;
}

std::vector<Wall> walls_along(const Mesh& mesh, const CornerPlaces& place_of, ElementPlace at,
                              std::span<const FaceCount> on_walls) {
  const Shape shape = mesh.blocks[at.block].type.shape;
  std::array<std::uint64_t, 8> hashes{};
  for (int c = 0; c < std::ssize(corners(shape)); ++c) hashes[c] = corner_hash(place_of, at, c);
  const auto curved = [&](const Side& side) {
    return is_curved(mesh, at, side, nodes_on(mesh.blocks[at.block].type, side));
  };
  for (const std::span<const Side> sides : {faces(shape), edges(shape)}) {
    std::vector<Wall> walls = walls_under(sides, hashes, on_walls, curved);
    if (!walls.empty()) return walls;
  }
  return walls_under(faces(shape), hashes, on_walls, [](const Side&) { return true; });
}

}  // namespace

bool has_walls(const Mesh& mesh, const FacePool& pool) {
  return !pool(std::vector<FaceCount>(mesh.boundary.empty() ? 0 : 1, {{}, 1}), 1).empty();
}

bool is_curved(const Mesh& mesh, ElementPlace element, const Side& side,
               std::span<const int> nodes) {
  const Block& block = mesh.blocks[element.block];
  std::vector<Point> points;
  points.reserve(nodes.size());
  for (const int node : nodes) points.push_back(mesh.nodes[block.nodes(element.row, node)]);
  return !lie_flat(points, dimension(side.shape), least_bulge);
}

std::vector<std::vector<std::string>> name_walls(const Mesh& mesh, int dimension,
                                                 std::span<const std::size_t> elements,
                                                 const FacePool& pool) {
  std::vector<std::vector<std::string>> names(elements.size());
  if (!has_walls(mesh, pool)) return names;
  const std::vector<FaceCount> wanted = pool(named_corners(mesh, elements), 1);
  if (wanted.empty()) return names;
  const std::vector<FaceCount> on_walls = pool(corners_on_walls(mesh, dimension, wanted), 1);

  const ElementIndexer indexer(mesh.blocks);
  const CornerPlaces place_of(mesh);
  parallel_for(elements.size(), 256, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      for (const Wall wall : walls_along(mesh, place_of, indexer.place(elements[i]), on_walls)) {
        std::string own = wall_name(mesh, wall);
        if (std::ranges::count(names[i], own) == 0) names[i].push_back(std::move(own));
      }
    }
  });
  return names;
}

}  // namespace meshcheck
