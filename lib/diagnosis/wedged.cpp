#include "lib/diagnosis/wedged.hpp"

#include <algorithm>
#include <map>

#include "lib/diagnosis/walls.hpp"
#include "lib/element/sides.hpp"
#include "lib/mesh/evaluate.hpp"
#include "lib/support/parallel.hpp"
#include "lib/support/vectors.hpp"
#include "lib/topology/face_traces.hpp"

namespace meshcheck {
namespace {

constexpr std::size_t wall_grain = 256;

/// An element's faces that are curved, by side.
std::map<std::size_t, FaceName> curved_sides(const Mesh& mesh, const CornerPlaces& place_of,
                                             ElementPlace at) {
  const Block& block = mesh.blocks[at.block];
  const std::span<const Side> sides = faces(block.type.shape);
  const Traces& traces = face_traces(block.type);
  std::map<std::size_t, FaceName> found;
  std::vector<Point> points;
  for (std::size_t s = 0; s < sides.size(); ++s) {
    if (!is_curved(mesh, at, sides[s], traces[s][0].nodes)) continue;
    points.clear();
    for (const int corner : sides[s].corners) points.push_back(place_of(at, corner));
    found.emplace(s, named_face(points).name);
  }
  return found;
}

std::vector<FaceCount> curved_faces(const Mesh& mesh, std::span<const std::size_t> elements) {
  if (elements.empty()) return {};
  const ElementIndexer indexer(mesh.blocks);
  const CornerPlaces place_of(mesh);
  std::vector<std::vector<FaceCount>> by_chunk(elements.size() / wall_grain + 1);
  parallel_for(elements.size(), wall_grain, [&](std::size_t begin, std::size_t end) {
    for (const std::size_t element : elements.subspan(begin, end - begin)) {
      for (const auto& [side, name] : curved_sides(mesh, place_of, indexer.place(element)))
        by_chunk[begin / wall_grain].push_back({name, 1});
    }
  });
  std::vector<FaceCount> found;
  for (const auto& some : by_chunk) found.insert(found.end(), some.begin(), some.end());
  return found;
}

/// Calls visit(name) for each boundary element that is one of these faces.
template <class Visit>
void for_each_wall(const Mesh& mesh, int dimension, std::span<const FaceCount> wanted,
                   const Visit& visit) {
  if (wanted.empty()) return;
  const Mesh boundary{.nodes = mesh.nodes, .weights = mesh.weights, .blocks = mesh.boundary};
  const CornerPlaces place_of(boundary);
  for (std::size_t b = 0; b < boundary.blocks.size(); ++b) {
    const Block& block = boundary.blocks[b];
    if (meshcheck::dimension(block.type.shape) != dimension - 1) continue;
    std::vector<Point> points(corners(block.type.shape).size());
    for (std::size_t row = 0; row < block.size(); ++row) {
      for (int c = 0; c < std::ssize(points); ++c) points[c] = place_of({b, row}, c);
      const FaceName name = named_face(points).name;
      if (count_of(wanted, name) != 0) visit(name);
    }
  }
}

/// Whether det J <= 0 at one of a few points of the edge or corner that two faces share.
bool folds_between(const Mesh& mesh, ElementPlace at, const Side& a, const Side& b) {
  const Shape shape = mesh.blocks[at.block].type.shape;
  Side shared{dimension(shape) == 3 ? Shape::segment : Shape::point, {}};
  std::ranges::copy_if(a.corners, std::back_inserter(shared.corners),
                       [&](int corner) { return std::ranges::count(b.corners, corner) > 0; });
  if (std::ssize(shared.corners) != dimension(shape) - 1) return false;
  const Columns middle = jacobian(mesh, at, {1.0 / 3, 1.0 / 3, 0});
  return std::ranges::any_of(std::array{0.0, 0.25, 0.5, 0.75, 1.0}, [&](double t) {
    Columns j = jacobian(mesh, at, from_side(shape, shared, {t, 0, 0}));
    if (dimension(shape) == 2) j[2] = cross(middle[0], middle[1]);
    return determinant(j) <= 0;
  });
}

}  // namespace

std::size_t count_wedged(const Mesh& mesh, int dimension, std::span<const std::size_t> elements,
                         const FacePool& pool) {
  if (!has_walls(mesh, pool)) return 0;
  const std::vector<FaceCount> curved = pool(curved_faces(mesh, elements), 1);
  if (curved.empty()) return 0;
  std::vector<FaceCount> walls;
  for_each_wall(mesh, dimension, curved, [&](const FaceName& name) { walls.push_back({name, 1}); });
  walls = pool(std::move(walls), 1);
  if (walls.empty()) return 0;

  const ElementIndexer indexer(mesh.blocks);
  const CornerPlaces place_of(mesh);
  return std::ranges::count_if(elements, [&](std::size_t element) {
    const ElementPlace at = indexer.place(element);
    const std::span<const Side> sides = faces(mesh.blocks[at.block].type.shape);
    std::vector<std::size_t> on_walls;
    for (const auto& [side, name] : curved_sides(mesh, place_of, at)) {
      if (count_of(walls, name) == 0) continue;
      for (const std::size_t other : on_walls) {
        if (folds_between(mesh, at, sides[side], sides[other])) return true;
      }
      on_walls.push_back(side);
    }
    return false;
  });
}

}  // namespace meshcheck
