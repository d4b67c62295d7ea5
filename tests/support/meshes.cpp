#include "tests/support/meshes.hpp"

#include <cmath>
#include <map>
#include <numeric>
#include <random>
#include <string_view>
#include <vector>

#include "lib/element/shape_functions.hpp"
#include "lib/mesh/fill.hpp"

namespace meshcheck::test {
namespace {

/// The elements that fill a box, by its corners; 8 is its centre.
std::vector<std::string_view> box_pieces(Shape shape) {
  switch (shape) {
    case Shape::triangle: return {"012", "023"};
    case Shape::tetrahedron: return {"0126", "0236", "0376", "0746", "0456", "0516"};
    case Shape::prism: return {"012456", "023467"};
    case Shape::pyramid: return {"01238", "45108", "56218", "67328", "74038", "76548"};
    default: return {"01234567"};
  }
}

/// [piece][node]: places in the unit box.
std::vector<Point> places_in_box(const ElementType& type) {
  const ElementType linear = element_type(type.shape, 1);
  const ShapeTable shares = tabulate(linear, reference_nodes(type));
  const std::vector<int> at_corner = corner_nodes(linear);
  std::vector<Point> places;
  for (const std::string_view piece : box_pieces(type.shape)) {
    for (std::size_t first = 0; first < shares.values.size(); first += shares.nodes) {
      Point& place = places.emplace_back();
      for (std::size_t c = 0; c < at_corner.size(); ++c) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
          const double x = piece[c] == '8' ? 0.5 : corners(Shape::hexahedron)[piece[c] - '0'][axis];
          place[axis] += shares.values[first + at_corner[c]] * x;
        }
      }
    }
  }
  return places;
}

}  // namespace

Map wavy(double amplitude) {
  return [amplitude](const Point& at) {
    const auto [x, y, z] = at;
    return Point{x + amplitude * std::sin(3 * y + 2 * z), y + amplitude * std::sin(3 * x - z + 1),
                 z + amplitude * z * std::sin(2 * x + y)};
  };
}

Mesh one_element(const ElementType& type, const Map& map) {
  std::vector<Point> nodes = reference_nodes(type);
  for (Point& node : nodes) node = map(node);
  std::vector<std::uint32_t> indices(nodes.size());
  std::iota(indices.begin(), indices.end(), 0);
  Mesh mesh{.nodes = nodes};
  mesh.add({.type = type, .nodes = {indices, nodes.size()}});
  return mesh;
}

Mesh grid(const ElementType& type, int cells, const Map& map) {
  const std::vector<Point> places = places_in_box(type);
  std::vector<Point> nodes;
  std::vector<std::uint32_t> indices;
  std::map<std::array<long long, 3>, std::uint32_t> known;
  LatticePoint count{1, 1, 1};
  std::fill_n(count.begin(), dimension(type.shape), cells);
  for (int box = 0; box < count[0] * count[1] * count[2]; ++box) {
    const LatticePoint origin{box % count[0], box / count[0] % count[1], box / count[0] / count[1]};
    for (Point place : places) {
      std::array<long long, 3> key{};
      for (std::size_t axis = 0; axis < 3; ++axis) {
        key[axis] = std::llround((place[axis] + origin[axis]) * 0x1p20);
        place[axis] = (place[axis] + origin[axis]) / cells;
      }
      const auto [at, added] = known.try_emplace(key, nodes.size());
      if (added) nodes.push_back(map(place));
      indices.push_back(at->second);
    }
  }
  Mesh mesh{.nodes = std::move(nodes)};
  mesh.add({.type = type, .nodes = {std::move(indices), node_lattice(type).size()}});
  return mesh;
}

Mesh jiggled(Mesh mesh, double amplitude, std::uint32_t seed) {
  std::mt19937 random(seed);
  std::vector<Point> nodes(mesh.nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    nodes[i] = mesh.nodes[i];
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
      nodes[i][axis] += amplitude * (static_cast<double>(random()) * 0x1p-31 - 1);
    }
  }
  mesh.nodes = std::move(nodes);
  return mesh;
}

Mesh with_node_at(Mesh mesh, std::size_t node, const Point& place) {
  mesh.nodes = make_column<Point>(mesh.nodes.size(),
                                  [&](std::size_t i) { return i == node ? place : mesh.nodes[i]; });
  return mesh;
}

Field nodal_field(const Mesh& mesh, const std::function<double(const Point&)>& value) {
  std::vector<double> values(mesh.nodes.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = value(mesh.nodes[i]);
  Field field{.name = "u", .values = std::move(values)};
  for (const Block& block : mesh.blocks) field.parts.push_back({block.type, block.nodes});
  return field;
}

}  // namespace meshcheck::test
