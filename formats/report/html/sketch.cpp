#include "formats/report/html/sketch.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "formats/report/html/nearness.hpp"
#include "lib/mesh/convert.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/support/matching.hpp"
#include "lib/support/vectors.hpp"
#include "lib/topology/boundary.hpp"

namespace meshcheck::report::html {
namespace {

constexpr double crease_cosine = 0.75;
constexpr std::size_t most_with_neighbours = 200;

void find_extent(const Column<Point>& nodes, Sketch& sketch) {
  for (std::size_t c = 0; c < 3; ++c) {
    double low = nodes[0][c];
    double high = low;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      low = std::min(low, nodes[i][c]);
      high = std::max(high, nodes[i][c]);
    }
    sketch.centre[c] = low / 2 + high / 2;
    sketch.half[c] = high / 2 - low / 2;
  }
}

/// Moves the nodes into [-1,1]^3, and gives those at one place one vertex number.
void weld(Mesh& linear, const Sketch& extent) {
  const double size = std::ranges::max(extent.half) > 0 ? std::ranges::max(extent.half) : 1;
  linear.nodes = make_column<Point>(linear.nodes.size(), [&](std::size_t i) {
    Point at = linear.nodes[i];
    for (std::size_t c = 0; c < 3; ++c) at[c] = (at[c] - extent.centre[c]) / size;
    return at;
  });
  std::vector<std::uint64_t> places(linear.nodes.size());
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (const double x : linear.nodes[i])
      places[i] = scramble(places[i] + std::llround(x * 0x1p32));
  }
  const Buffer<std::size_t> first =
      first_matches(places, [](std::size_t, std::size_t) { return true; });
  for (Block& block : linear.blocks) {
    const Connectivity at_corners = block.nodes.select(corner_nodes(block.type));
    block.vertices = make_connectivity(
        block.size(), at_corners.nodes_per_element(),
        [&](std::size_t row, std::size_t c) { return first[at_corners(row, c)]; });
  }
}

/// A mesh of linear elements whose corners are welded.
class Sketcher {
 public:
  explicit Sketcher(const Mesh& linear) : mesh_(linear), indexer_(linear.blocks) {}

  /// The edges of a 2D mesh, or of a 3D one's surface, each once.
  [[nodiscard]] std::vector<SketchLine> all_lines() const {
    return mesh_.dimension() == 3 ? surface_lines() : plane_lines();
  }

  [[nodiscard]] std::array<std::size_t, 2> ends_of(const SketchLine& line) const {
    return {vertex(line.element, line.corners[0]), vertex(line.element, line.corners[1])};
  }

  [[nodiscard]] std::vector<std::size_t> corners_of(std::size_t element) const {
    const ElementPlace at = indexer_.place(element);
    std::vector<std::size_t> all(mesh_.blocks[at.block].vertices.nodes_per_element());
    for (int c = 0; c < std::ssize(all); ++c) all[c] = vertex(at, c);
    return all;
  }

  /// As Sketch::neighbours. An element that has three of a sight's corners shares a face with it.
  [[nodiscard]] std::vector<std::vector<SketchLine>> neighbours(
      std::span<const std::vector<std::size_t>> sights) const {
    std::vector<bool> wanted(mesh_.nodes.size());
    for (const auto& sight : sights) {
      for (const std::size_t corner : sight) wanted[corner] = true;
    }
    std::vector<std::vector<SketchLine>> found(sights.size());
    for (std::size_t element = 0; element < indexer_.size(); ++element) {
      const ElementPlace at = indexer_.place(element);
      const Shape shape = mesh_.blocks[at.block].type.shape;
      const auto corners_among = [&](const auto& has) {
        int count = 0;
        for (int c = 0; c < std::ssize(corners(shape)); ++c) count += has(vertex(at, c)) ? 1 : 0;
        return count;
      };
      if (corners_among([&](std::size_t v) -> bool { return wanted[v]; }) < 3) continue;
      for (std::size_t s = 0; s < sights.size(); ++s) {
        const auto has = [&](std::size_t v) { return std::ranges::count(sights[s], v) > 0; };
        if (corners_among(has) < 3) continue;
        for (const Side& edge : edges(shape)) {
          const SketchLine line{at, {edge.corners[0], edge.corners[1]}};
          if (!std::ranges::all_of(ends_of(line), has)) found[s].push_back(line);
        }
      }
    }
    return found;
  }

 private:
  [[nodiscard]] std::size_t vertex(ElementPlace at, int corner) const {
    return mesh_.blocks[at.block].vertices(at.row, corner);
  }

  [[nodiscard]] const std::vector<int>& corners_around(ElementPlace at, Face face) const {
    return faces(mesh_.blocks[at.block].type.shape)[face.side].corners;
  }

  [[nodiscard]] std::vector<SketchLine> plane_lines() const {
    std::vector<SketchLine> lines;
    const auto add = [&](Face face, bool outline) {
      const ElementPlace at = indexer_.place(face.element);
      const std::vector<int>& ends = corners_around(at, face);
      lines.push_back({at, {ends[0], ends[1]}, {}, outline});
    };
    const FaceMatching matching = match_faces(mesh_.blocks);
    for (const Face face : matching.outer) add(face, true);
    for (const auto& pair : matching.interfaces) add(pair[0], false);
    return lines;
  }

  [[nodiscard]] std::vector<SketchLine> surface_lines() const {
    std::vector<SketchLine> all;
    std::vector<std::uint64_t> names;
    for (const Face face : outer_faces(mesh_.blocks)) {
      const ElementPlace at = indexer_.place(face.element);
      const std::vector<int>& around = corners_around(at, face);
      const auto corner = [&](std::size_t k) { return around[k % around.size()]; };
      const auto place = [&](std::size_t k) { return mesh_.nodes[vertex(at, corner(k))]; };
      // The cross product of the diagonals serves a triangle too.
      const Point normal = direction(cross(place(2) - place(0), place(3) - place(1)));
      for (std::size_t k = 0; k < around.size(); ++k) {
        all.push_back({at, {corner(k), corner(k + 1)}, normal});
        names.push_back(scramble(vertex(at, corner(k))) + scramble(vertex(at, corner(k + 1))));
      }
    }
    const Buffer<std::size_t> first =
        first_matches(names, [](std::size_t, std::size_t) { return true; });
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (first[i] == i) continue;
      SketchLine& line = all[first[i]];
      line.outline = dot(line.normal, all[i].normal) < crease_cosine;
      line.normal = line.outline ? Point{} : direction(line.normal + all[i].normal);
    }
    std::vector<SketchLine> lines;
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (first[i] == i) lines.push_back(all[i]);
    }
    return lines;
  }

  static Point direction(const Point& a) { return length(a) > 0 ? unit(a) : Point{}; }

  const Mesh& mesh_;
  ElementIndexer indexer_;
};

/// Up to `most` of the outline or of the other lines, element by element in no order, so that any
/// first part is an even sample.
std::vector<std::size_t> sample_lines(std::span<const SketchLine> lines, bool outline,
                                      std::size_t most) {
  std::vector<std::pair<std::uint64_t, std::size_t>> keys;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const auto [block, row] = lines[i].element;
    if (lines[i].outline == outline) keys.emplace_back(scramble(scramble(block) + row), i);
  }
  std::vector<std::size_t> sample(std::min(most, keys.size()));
  std::ranges::partial_sort(keys, keys.begin() + std::ssize(sample));
  for (std::size_t i = 0; i < sample.size(); ++i) sample[i] = keys[i].second;
  return sample;
}

/// What lies nearest to the sights, then the outline, then the rest. A sample of that hints at a
/// curved surface but only clutters a plane, where the patches around the sights grow on instead.
std::vector<SketchLine> by_importance(std::span<const SketchLine> lines,
                                      std::span<const std::size_t> nearest, std::size_t most,
                                      bool planar) {
  std::vector<SketchLine> chosen;
  std::vector<bool> taken(lines.size());
  const auto take = [&](std::span<const std::size_t> some) {
    for (const std::size_t line : some) {
      if (taken[line] || chosen.size() == most) continue;
      taken[line] = true;
      chosen.push_back(lines[line]);
    }
  };
  take(nearest.first(std::min(nearest.size(), most / 3)));
  take(sample_lines(lines, true, most));
  if (planar) take(nearest);
  if (!planar || lines.size() <= most) take(sample_lines(lines, false, most));
  return chosen;
}

}  // namespace

Sketch sketch(const Mesh& mesh, std::span<const std::size_t> sights, std::size_t most_lines,
              bool planar) {
  Mesh linear = without_unused_nodes(
      convert({.nodes = mesh.nodes, .weights = mesh.weights, .blocks = mesh.blocks},
              [](const ElementType& type) { return element_type(type.shape, 1); }));
  Sketch result{};
  find_extent(linear.nodes, result);
  weld(linear, result);

  const Sketcher sketcher(linear);
  const std::vector<SketchLine> lines = sketcher.all_lines();
  std::vector<std::array<std::size_t, 2>> ends;
  ends.reserve(lines.size());
  for (const SketchLine& line : lines) ends.push_back(sketcher.ends_of(line));
  std::vector<std::vector<std::size_t>> corners;
  corners.reserve(sights.size());
  for (const std::size_t sight : sights) corners.push_back(sketcher.corners_of(sight));

  result.all_lines = lines.size();
  result.lines = by_importance(lines, nearest_lines(linear.nodes, ends, corners, most_lines),
                               most_lines, planar);
  if (mesh.dimension() == 3) {
    corners.resize(std::min(corners.size(), most_with_neighbours));
    result.neighbours = sketcher.neighbours(corners);
  }
  return result;
}

}  // namespace meshcheck::report::html
