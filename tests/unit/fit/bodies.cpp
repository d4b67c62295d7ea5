#include "tests/unit/fit/bodies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <stdexcept>

#include "lib/element/shape_functions.hpp"
#include "lib/mesh/evaluate.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/mesh/mirror.hpp"
#include "lib/mesh/subset.hpp"

namespace meshcheck::test {
namespace {

Mesh with_nodes_renamed(Mesh mesh, const std::vector<std::size_t>& names) {
  for (Block& block : mesh.blocks) {
    block.nodes = make_connectivity(block.size(), block.nodes.nodes_per_element(),
                                    [&](auto row, auto k) { return names[block.nodes(row, k)]; });
  }
  return mesh;
}

/// Positive inside the reference cell.
double depth_in(Shape shape, const Point& at) {
  const auto [u, v, w] = at;
  switch (shape) {
    case Shape::triangle: return std::min({u, v, 1 - u - v});
    case Shape::quadrilateral: return std::min({u, v, 1 - u, 1 - v});
    case Shape::tetrahedron: return std::min({u, v, w, 1 - u - v - w});
    case Shape::prism: return std::min({u, v, 1 - u - v, w, 1 - w});
    case Shape::pyramid: return std::min({u, v, w, 1 - u - w, 1 - v - w});
    default: return std::min({u, v, w, 1 - u, 1 - v, 1 - w});
  }
}

std::optional<Point> preimage(const Mesh& mesh, ElementPlace element, const Point& point,
                              Point at) {
  const Shape shape = mesh.blocks[element.block].type.shape;
  for (int k = 0; k < 30 && depth_in(shape, at) > -1; ++k) {
    Columns slopes = jacobian(mesh, element, at);
    if (dimension(shape) == 2) slopes[2] = {0, 0, 1};
    const Point step = inverted(slopes) * (point - position(mesh, element, at));
    at += std::min(1.0, 0.3 / length(step)) * step;
    if (length(step) < 1e-9) return depth_in(shape, at) > 0 ? std::optional(at) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

Map Dice::turn(int dimension) {
  const Point x = unit(point(1, dimension));
  const Point z = dimension == 2 ? Point{0, 0, 1} : unit(cross(x, point(1)));
  return [axes = Columns{x, cross(z, x), z}](const Point& at) { return axes * at; };
}

std::vector<std::size_t> Dice::permutation(std::size_t count) {
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t i = count; i > 1; --i) std::swap(order[i - 1], order[below(i)]);
  return order;
}

std::string describe(const ElementType& type) {
  return fmt::format("{} of degree {} {} {}, basis {}, space {}", name(type.shape), type.degree[0],
                     type.degree[1], type.degree[2], static_cast<int>(type.basis),
                     static_cast<int>(type.space));
}

std::vector<ElementType> plain_types(std::initializer_list<int> orders) {
  std::vector<ElementType> types;
  for (const int p : orders) {
    for (const Shape shape : checked_shapes) types.push_back(element_type(shape, p));
  }
  return types;
}

std::vector<ElementType> all_types() {
  std::vector<ElementType> types = plain_types({1, 2, 3});
  types.insert(types.end(),
               {element_type(Shape::hexahedron, 2, Basis::equispaced, Space::side_faces),
                element_type(Shape::tetrahedron, 2, Basis::equispaced, Space::side_faces),
                element_type(Shape::pyramid, 2, Basis::equispaced, Space::collapsed),
                element_type(Shape::pyramid, 2, Basis::equispaced, Space::bubble),
                element_type(Shape::pyramid, 2, Basis::equispaced, Space::fuentes),
                element_type(Shape::pyramid, 3, Basis::lobatto, Space::fuentes),
                element_type(Shape::triangle, 7),
                element_type(Shape::quadrilateral, 16),
                {Shape::quadrilateral, {3, 1, 0}},
                {Shape::hexahedron, {1, 3, 2}},
                {Shape::prism, {2, 2, 3}}});
  for (const Shape shape : checked_shapes) {
    types.push_back(element_type(shape, 2, Basis::equispaced, Space::serendipity));
    if (shape == Shape::pyramid) continue;
    types.push_back(element_type(shape, 3, Basis::equispaced, Space::serendipity));
    if (shape != Shape::quadrilateral && shape != Shape::hexahedron)
      types.push_back(element_type(shape, 2, Basis::equispaced, Space::bubble));
    for (const Basis basis : {Basis::lobatto, Basis::closed_legendre})
      types.push_back(element_type(shape, 3, basis));
    for (const Basis basis :
         {Basis::legendre, Basis::open_equispaced, Basis::midpoints, Basis::bernstein})
      types.push_back(element_type(shape, 2, basis));
  }
  return types;
}

Mesh mapped(Mesh mesh, const Map& map) {
  mesh.nodes = make_column<Point>(mesh.nodes.size(), [&](auto i) { return map(mesh.nodes[i]); });
  return mesh;
}

Map moved(const Point& by, double scale) {
  return [=](const Point& at) { return scale * at + by; };
}

Mesh in_perspective(Mesh mesh, const Point& tilt) {
  mesh.weights =
      make_column<double>(mesh.nodes.size(), [&](auto i) { return 1 + dot(tilt, mesh.nodes[i]); });
  return mapped(std::move(mesh), [&](const Point& at) { return 1 / (1 + dot(tilt, at)) * at; });
}

Mesh together(const std::vector<Mesh>& parts) {
  Mesh whole = join(parts);
  whole.pieced = false;
  return whole;
}

Mesh merged(Mesh mesh) {
  std::vector<std::size_t> firsts(mesh.nodes.size());
  for (std::size_t i = 0; i < firsts.size(); ++i) {
    while (length(mesh.nodes[firsts[i]] - mesh.nodes[i]) > 1e-12) ++firsts[i];
  }
  return without_unused_nodes(with_nodes_renamed(std::move(mesh), firsts));
}

Mesh without(const Mesh& mesh, const std::vector<std::size_t>& elements) {
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < mesh.blocks[0].size(); ++i) {
    if (std::ranges::count(elements, i) == 0) kept.push_back(i);
  }
  return without_unused_nodes(subset(mesh, kept));
}

Mesh scrambled(const Mesh& mesh, Dice& dice) {
  const std::vector<std::size_t> old = dice.permutation(mesh.nodes.size());
  std::vector<std::size_t> names(old.size());
  for (std::size_t i = 0; i < old.size(); ++i) names[old[i]] = i;
  Mesh result = with_nodes_renamed(mesh, names);
  result.nodes = make_column<Point>(old.size(), [&](auto i) { return mesh.nodes[old[i]]; });
  if (!mesh.weights.empty())
    result.weights = make_column<double>(old.size(), [&](auto i) { return mesh.weights[old[i]]; });
  for (Block& block : result.blocks) {
    block = subset(block, dice.permutation(block.size()));
    std::vector<std::size_t> rows = dice.permutation(block.size());
    rows.resize(rows.size() / 2);
    block = mirrored(block, rows);
  }
  return result;
}

FitReport fit_of(const Mesh& mesh, const FitOptions& options) {
  const Report validity =
      certify(mesh, {.detail = Detail::worst, .listed = 0, .allow_reversed = true});
  if (validity.count(Verdict::invalid) + validity.count(Verdict::degenerate) > 0)
    throw std::logic_error("an element of the test's mesh fails");
  return check_fit(mesh, validity, options);
}

std::string summary(const FitReport& report) {
  std::string text(name(report.fit));
  for (const FitFinding& finding : report.findings) text.append(" ").append(name(finding.kind));
  return text;
}

std::vector<std::size_t> holders(const Mesh& mesh, const Point& point) {
  const ElementIndexer indexer(mesh.blocks);
  std::vector<std::size_t> found;
  for (std::size_t element = 0; element < indexer.size(); ++element) {
    const ElementPlace place = indexer.place(element);
    const Shape shape = mesh.blocks[place.block].type.shape;
    std::vector<Point> known;
    for (const double u : {0.1, 0.5, 0.9}) {
      const Point start = collapse(shape, {u, 0.4, dimension(shape) == 3 ? 0.3 : 0});
      const std::optional<Point> at = preimage(mesh, place, point, start);
      if (!at || std::ranges::any_of(known, [&](auto& x) { return length(x - *at) < 1e-6; }))
        continue;
      known.push_back(*at);
      found.push_back(element);
    }
  }
  return found;
}

bool overlap_is_real(const Mesh& mesh, const FitReport& report) {
  const FitFinding* overlap = report.find(FindingKind::overlap);
  if (overlap == nullptr) return false;
  return std::ranges::count_if(holders(mesh, overlap->point), [&](std::size_t element) {
           return std::ranges::binary_search(overlap->elements, element);
         }) >= 2;
}

}  // namespace meshcheck::test
