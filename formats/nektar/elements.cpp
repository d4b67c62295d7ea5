#include "formats/nektar/elements.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "formats/nektar/modes.hpp"
#include "lib/element/shape_functions.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/support/matching.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::nektar {
namespace {

using Vertices = std::array<std::uint32_t, 8>;

/// The index of an element's face f. A 2D element is its own.
std::uint32_t face_index(const Geometry& geometry, std::uint32_t element, std::size_t f) {
  return geometry.dimension() == 2 ? element : geometry.elements()[element].members[f];
}

std::span<const std::uint32_t> edges_of(const Entity& face) {
  return std::span(face.members).first(corners(face.shape).size());
}

int element_order(const Geometry& geometry, const Curves& curves, std::uint32_t element) {
  if (curves.empty()) return 1;
  const Entity& entity = geometry.elements()[element];
  int order = 1;
  for (std::size_t f = 0; f < cell_of(entity.shape).faces.size(); ++f) {
    for (const std::uint32_t edge : edges_of(geometry.level(2)[face_index(geometry, element, f)])) {
      order = std::max(order, curves.of(1, edge).degree);
    }
  }
  if (entity.shape != Shape::pyramid) return order;
  // The functions of its base fall off with a higher power of the height than in Bergot's space.
  order = std::max(order, 2 * curves.of(2, entity.members[0]).degree - 2);
  if (order > max_degree_3d) {
    geometry.fail(entity,
                  fmt::format("is a pyramid whose curved base takes order {}, and meshcheck "
                              "checks up to {}",
                              order, max_degree_3d));
  }
  return order;
}

/// Evaluates elements of one type at its nodes.
class NodeMaker {
 public:
  NodeMaker(const Geometry& geometry, const Curves& curves, const ElementType& type)
      : geometry_(&geometry), curves_(&curves), cell_(&cell_of(type.shape)), degree_(order(type)) {
    const std::vector<Point> nodes = reference_nodes(type);
    const auto tabulated = [&](const Part& part) {
      Functions functions;
      const int n = degree_ - 1;
      for (int m = 0; m < (part.size() > 2 ? n : 1); ++m) {
        for (int k = 0; k < (part.size() > 1 ? n : 1); ++k) {
          std::vector<double>& values = functions.emplace_back();
          if (part.size() == 3 && k + m + 3 > degree_) continue;
          for (const Point& at : nodes) values.push_back(mode(type.shape, part, k, m, at));
        }
      }
      return functions;
    };
    for (int v = 0; v < std::ssize(cell_->corners); ++v) vertices_.push_back(tabulated({v})[0]);
    for (const Part& edge : cell_->edges) edges_.push_back(tabulated(edge));
    for (const Part& face : cell_->faces) faces_.push_back(tabulated(face));
  }

  /// Also gives each node a key, which is the same from every element of this order that has it.
  void make(std::uint32_t element, std::span<Point> nodes, std::span<std::uint64_t> keys) const {
    const Entity& entity = geometry_->elements()[element];
    const Vertices vertices = geometry_->vertices(entity);
    const Point origin = geometry_->points()[vertices[0]];
    std::ranges::fill(nodes, Point{});
    std::ranges::fill(keys, degree_);
    const double lattice = degree_ * degree_ * degree_;  // makes the weights on all sides whole
    for (std::size_t v = 0; v < vertices_.size(); ++v) {
      add(vertices_[v], geometry_->points()[vertices[v]] - origin, nodes);
      const std::uint64_t name = scramble(vertices[v]);
      for (std::size_t i = 0; i < keys.size(); ++i) {
        keys[i] += name * static_cast<std::uint64_t>(std::llround(vertices_[v][i] * lattice));
      }
    }
    unsigned done = 0;  // a bit for each edge
    for (std::size_t f = 0; f < faces_.size(); ++f) {
      const std::uint32_t face = face_index(*geometry_, element, f);
      for (const std::uint32_t edge : edges_of(geometry_->level(2)[face])) {
        add_edge(entity, vertices, edge, done, nodes);
      }
      add_face(entity, vertices, f, face, nodes);
    }
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      nodes[i] += origin;
      keys[i] = scramble(keys[i]);
      if (!std::isfinite(nodes[i][0] + nodes[i][1] + nodes[i][2])) {
        geometry_->fail(entity, "has curves whose points are not finite");
      }
    }
  }

 private:
  using Functions = std::vector<std::vector<double>>;  // [m][k], then [node]; empty if too high

  static void add(std::span<const double> function, const Point& times, std::span<Point> nodes) {
    for (std::size_t i = 0; i < function.size(); ++i) nodes[i] += function[i] * times;
  }

  static double sign(bool reversed, int k) { return reversed && k % 2 == 1 ? -1 : 1; }

  void add_edge(const Entity& entity, const Vertices& vertices, std::uint32_t edge, unsigned& done,
                std::span<Point> nodes) const {
    const auto& ends = geometry_->level(1)[edge].members;
    const auto joins = [&](const Part& part) {
      return std::minmax(vertices[part[0]], vertices[part[1]]) == std::minmax(ends[0], ends[1]);
    };
    const std::size_t e = std::ranges::find_if(cell_->edges, joins) - cell_->edges.begin();
    if (e == edges_.size()) geometry_->fail(entity, "has a face whose edges cross");
    if ((std::exchange(done, done | 1U << e) >> e & 1) != 0) return;
    const Bulge bulge = curves_->of(1, edge);
    const bool reversed = vertices[cell_->edges[e][0]] != ends[0];
    for (int k = 0; k < bulge.degree - 1; ++k) {
      add(edges_[e][k], sign(reversed, k) * bulge.coefficients[k], nodes);
    }
  }

  void add_face(const Entity& entity, const Vertices& vertices, std::size_t f, std::uint32_t face,
                std::span<Point> nodes) const {
    const Bulge bulge = curves_->of(2, face);
    const Part& part = cell_->faces[f];
    if (bulge.degree < (part.size() == 3 ? 3 : 2)) return;
    // Where the element's vertices come among the face's own.
    const Vertices own = geometry_->vertices(geometry_->level(2)[face]);
    const auto place = [&](int vertex) {
      return std::ranges::find(own, vertices[vertex]) - own.begin();
    };
    const auto first = place(part[0]);
    if (part.size() == 3 && place(part[2]) != 2) {
      geometry_->fail(entity,
                      "has a curved triangle whose last vertex is not the one that the "
                      "element collapses it into, which Nektar++ cannot build");
    }
    const bool transposed = part.size() == 4 && first / 2 != place(part[1]) / 2;
    const int n = bulge.degree - 1;
    for (int m = 0; m < n; ++m) {
      for (int k = 0; k < n; ++k) {
        const double turned = sign(first == 1 || first == 2, k) * sign(first >= 2, m);
        const int function = transposed ? k * (degree_ - 1) + m : m * (degree_ - 1) + k;
        add(faces_[f][function], turned * bulge.coefficients[m * n + k], nodes);
      }
    }
  }

  const Geometry* geometry_;
  const Curves* curves_;
  const Cell* cell_;
  int degree_;
  Functions vertices_;
  std::vector<Functions> edges_;
  std::vector<Functions> faces_;
};

/// Elements of one type.
struct Batch {
  ElementType type;
  std::vector<std::uint32_t> elements;
  std::vector<int> vertex_at{};       // for each node, which of the element's vertices it is, or -1
  std::vector<std::size_t> others{};  // the nodes that are none
  std::size_t first = 0;              // of those, among the other nodes of all elements
};

std::vector<Batch> batches_by_type(const Geometry& geometry, const Curves& curves,
                                   std::span<const std::uint32_t> chosen) {
  const auto orders = make_column<int>(
      chosen.size(), [&](std::size_t i) { return element_order(geometry, curves, chosen[i]); });
  std::map<std::pair<Shape, int>, std::vector<std::uint32_t>> by_type;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    by_type[{geometry.elements()[chosen[i]].shape, orders[i]}].push_back(chosen[i]);
  }
  std::vector<Batch> batches;
  std::size_t first = 0;
  for (auto& [key, elements] : by_type) {
    Batch& batch =
        batches.emplace_back(Batch{element_type(key.first, key.second), std::move(elements)});
    batch.vertex_at.assign(node_lattice(batch.type).size(), -1);
    const std::vector<int> at_corners = corner_nodes(batch.type);
    for (int v = 0; v < std::ssize(at_corners); ++v) {
      batch.vertex_at[at_corners[cell_of(key.first).corners[v]]] = v;
    }
    for (std::size_t node = 0; node < batch.vertex_at.size(); ++node) {
      if (batch.vertex_at[node] < 0) batch.others.push_back(node);
    }
    batch.first = std::exchange(first, first + batch.elements.size() * batch.others.size());
  }
  return batches;
}

/// Makes the mesh's nodes, and returns the number of each element's nodes that are no vertices.
Buffer<std::size_t> make_nodes(const Geometry& geometry, const Curves& curves,
                               std::span<const Batch> batches, Mesh& mesh) {
  const Column<Point>& vertices = mesh.nodes = geometry.points();
  const Batch& last = batches.back();
  const std::size_t total = last.first + last.elements.size() * last.others.size();
  if (total == 0) return {};
  Buffer<Point> points(total);
  Buffer<std::uint64_t> keys(total);
  for (const Batch& batch : batches) {
    if (batch.others.empty()) continue;
    const NodeMaker maker(geometry, curves, batch.type);
    parallel_for(batch.elements.size(), 256, [&](std::size_t begin, std::size_t end) {
      std::vector<Point> own(batch.vertex_at.size());
      std::vector<std::uint64_t> own_keys(own.size());
      for (std::size_t row = begin, i = batch.first + begin * batch.others.size(); row < end;
           ++row) {
        maker.make(batch.elements[row], own, own_keys);
        for (const std::size_t node : batch.others) {
          points[i] = own[node];
          keys[i++] = own_keys[node];
        }
      }
    });
  }
  // Two edges may join the same vertices, so nodes with one key must also agree but for rounding.
  double reach = 0;
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    for (const double x : vertices[v]) reach = std::max(reach, std::abs(x));
  }
  Buffer<std::size_t> numbers = first_matches(keys, [&](std::size_t a, std::size_t b) {
    return std::ranges::all_of(points[a] - points[b],
                               [&](double x) { return std::abs(x) <= 0x1p-40 * reach; });
  });
  std::size_t kept = 0;
  for (std::size_t i = 0; i < total; ++i) {
    if (numbers[i] == i) points[kept++] = points[i];
    numbers[i] = numbers[i] == i ? vertices.size() + kept - 1 : numbers[numbers[i]];
  }
  mesh.nodes = make_column<Point>(vertices.size() + kept, [&](std::size_t i) {
    return i < vertices.size() ? vertices[i] : points[i - vertices.size()];
  });
  return numbers;
}

}  // namespace

BuiltMesh build_elements(const Geometry& geometry, const Curves& curves,
                         std::span<const std::uint32_t> chosen,
                         std::span<const std::uint32_t> regions) {
  if (chosen.empty()) return {};
  const std::vector<Batch> batches = batches_by_type(geometry, curves, chosen);
  Mesh mesh;
  const Buffer<std::size_t> numbers = make_nodes(geometry, curves, batches, mesh);
  std::vector<std::uint32_t> sources;
  for (const Batch& batch : batches) {
    const std::vector<std::uint32_t>& elements = batch.elements;
    const auto entity = [&](std::size_t row) -> const Entity& {
      return geometry.elements()[elements[row]];
    };
    const auto vertices = make_column<Vertices>(
        elements.size(), [&](std::size_t row) { return geometry.vertices(entity(row)); });
    std::vector<std::size_t> among_others(batch.vertex_at.size());
    for (std::size_t k = 0; k < batch.others.size(); ++k) among_others[batch.others[k]] = k;
    const auto node_of = [&](std::size_t row, std::size_t node) -> std::size_t {
      const int vertex = batch.vertex_at[node];
      return vertex >= 0 ? vertices[row][vertex]
                         : numbers[batch.first + row * batch.others.size() + among_others[node]];
    };
    mesh.add({.type = batch.type,
              .nodes = make_connectivity(elements.size(), batch.vertex_at.size(), node_of),
              .ids = make_column<ElementId>(
                  elements.size(), [&](std::size_t row) { return ElementId{entity(row).id}; }),
              .regions = make_column<std::uint32_t>(
                  elements.size(), [&](std::size_t row) { return regions[elements[row]]; })});
    sources.insert(sources.end(), elements.begin(), elements.end());
  }
  return {std::move(mesh), std::move(sources)};
}

}  // namespace meshcheck::nektar
