#include "lib/diagnosis/collapse.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "lib/element/sides.hpp"
#include "lib/support/parallel.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck {
namespace {

/// Corners that were computed from other nodes coincide only to this share of the element's size.
constexpr double coincidence = 1e-13;
/// A quarter point may be off by this share of its edge, as after printing six digits.
constexpr double quarter_point_slack = 1e-4;

/// For each corner, the first that lies at the same place.
using CornerLabels = std::array<std::uint8_t, 8>;

double separation(const Point& a, const Point& b) {
  return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]) + std::abs(a[2] - b[2]);
}

CornerLabels label_corners(const Mesh& mesh, const Connectivity& corners, std::size_t row) {
  std::array<Point, 8> at;
  double size = 0;
  for (std::size_t c = 0; c < corners.nodes_per_element(); ++c) {
    at[c] = mesh.nodes[corners(row, c)];
    size = std::max(size, separation(at[0], at[c]));
  }
  const auto apart = [slack = coincidence * size](const Point& a, const Point& b) {
    return std::abs(a[0] - b[0]) > slack || std::abs(a[1] - b[1]) > slack ||
           std::abs(a[2] - b[2]) > slack;
  };
  CornerLabels labels{};
  for (std::size_t c = 1; c < corners.nodes_per_element(); ++c) {
    while (labels[c] < c && apart(at[labels[c]], at[c])) ++labels[c];
  }
  return labels;
}

/// The number of corners left of a polygon, or -1 if it is pinched and not just shortened.
int corners_left(const CornerLabels& labels, const std::vector<int>& polygon) {
  std::set<int> distinct;
  int steps = 0;
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    distinct.insert(labels[polygon[k]]);
    if (labels[polygon[k]] != labels[polygon[(k + 1) % polygon.size()]]) ++steps;
  }
  return steps <= std::ssize(distinct) ? static_cast<int>(distinct.size()) : -1;
}

/// Whether the corners are those of two faces that lie on each other, corner for corner.
bool is_cohesive(Shape shape, const CornerLabels& labels) {
  std::vector<std::set<int>> halves;
  for (const Side& face : faces(shape)) {
    std::set<int> places;
    for (const int corner : face.corners) places.insert(labels[corner]);
    if (2 * places.size() == corners(shape).size()) halves.push_back(places);
  }
  const auto twice = [&](int label) {
    return std::count(labels.begin(), labels.begin() + std::ssize(corners(shape)), label) == 2;
  };
  return shape != Shape::tetrahedron && halves.size() == 2 && halves[0] == halves[1] &&
         std::ranges::all_of(halves[0], twice);
}

/// Tells the shape that is left by its corners, triangles and quadrilaterals.
Collapse shape_left(Shape shape, const CornerLabels& labels) {
  int distinct = 0;
  for (std::size_t c = 0; c < corners(shape).size(); ++c) distinct += labels[c] == c ? 1 : 0;
  if (distinct == std::ssize(corners(shape))) return Collapse::none;
  if (is_cohesive(shape, labels)) return Collapse::cohesive;
  if (shape == Shape::quadrilateral && corners_left(labels, {0, 1, 2, 3}) == 3) {
    return Collapse::triangle;
  }
  std::array census{distinct, 0, 0};
  for (const Side& face : faces(shape)) {
    const int left = corners_left(labels, face.corners);
    if (left < 0) return Collapse::coincident_corners;
    if (left >= 3) ++census[left - 2];
  }
  if (census == std::array{4, 4, 0}) return Collapse::tetrahedron;
  if (census == std::array{5, 4, 1}) return Collapse::pyramid;
  if (census == std::array{6, 2, 3}) return Collapse::prism;
  return Collapse::coincident_corners;
}

/// The end, middle and end node of each edge that has three nodes on it.
std::vector<std::vector<int>> quadratic_edges(const ElementType& type) {
  std::vector<std::vector<int>> found;
  if (type.basis != Basis::equispaced && type.basis != Basis::lobatto) return found;
  for (const Side& edge : edges(type.shape)) {
    if (std::vector<int> nodes = nodes_on(type, edge); nodes.size() == 3) found.push_back(nodes);
  }
  return found;
}

bool is_quarter_point(const Point& a, const Point& middle, const Point& b) {
  const double slack = quarter_point_slack * separation(a, b);
  return separation(middle, a + 0.25 * (b - a)) < slack ||
         separation(middle, a + 0.75 * (b - a)) < slack;
}

}  // namespace

void find_collapses(const Mesh& mesh, const Mesh& straight, std::size_t block,
                    std::span<Finding> findings) {
  const Block& elements = mesh.blocks[block];
  const Block& linear = straight.blocks[block];
  const Connectivity at_corners = linear.nodes.select(corner_nodes(linear.type));
  const std::vector<std::vector<int>> triples = quadratic_edges(elements.type);
  parallel_for(elements.size(), 1 << 9, [&](std::size_t begin, std::size_t end) {
    std::map<CornerLabels, Collapse> known;
    for (std::size_t row = begin; row < end; ++row) {
      const auto [pattern, is_new] = known.try_emplace(label_corners(straight, at_corners, row));
      if (is_new) pattern->second = shape_left(elements.type.shape, pattern->first);
      const auto node = [&](int k) { return mesh.nodes[elements.nodes(row, k)]; };
      const bool cracked = std::ranges::any_of(triples, [&](const std::vector<int>& edge) {
        return is_quarter_point(node(edge[0]), node(edge[1]), node(edge[2]));
      });
      findings[row].collapse = cracked ? Collapse::quarter_point : pattern->second;
    }
  });
}

bool lie_flat(std::span<const Point> points, int dimension, double share) {
  std::vector<Point> offsets;
  for (const Point& point : points) offsets.push_back(point - points.front());
  // Takes out the direction of the longest offset, once for each dimension.
  double extent = 0;
  for (int taken = 0; !offsets.empty(); ++taken) {
    const Point longest = std::ranges::max(offsets, {}, [](const Point& a) { return dot(a, a); });
    extent = std::max(extent, length(longest));
    if (length(longest) <= share * extent) break;
    if (taken == dimension) return false;
    const Point along = unit(longest);
    for (Point& offset : offsets) offset = offset - dot(offset, along) * along;
  }
  return true;
}

bool is_flat(const Mesh& mesh, ElementPlace element) {
  const Block& block = mesh.blocks[element.block];
  std::vector<Point> points(block.nodes.nodes_per_element());
  for (std::size_t n = 0; n < points.size(); ++n)
    points[n] = mesh.nodes[block.nodes(element.row, n)];
  return lie_flat(points, dimension(block.type.shape) - 1, coincidence);
}

std::string describe(Collapse collapse, Shape stored) {
  const auto stored_as = [&](Shape actual) {
    return fmt::format("{} stored as a {}", name(actual), name(stored));
  };
  switch (collapse) {
    case Collapse::none: break;
    case Collapse::triangle: return stored_as(Shape::triangle);
    case Collapse::tetrahedron: return stored_as(Shape::tetrahedron);
    case Collapse::pyramid: return stored_as(Shape::pyramid);
    case Collapse::prism: return stored_as(Shape::prism);
    case Collapse::coincident_corners:
      return fmt::format("{} with coincident corners", name(stored));
    case Collapse::quarter_point: return "quarter-point crack element";
    case Collapse::cohesive: return fmt::format("{} of no thickness", name(stored));
    case Collapse::flat: return fmt::format("flat {}", name(stored));
  }
  return {};
}

}  // namespace meshcheck
