#include "tests/support/moving.hpp"

#include <random>

#include "lib/element/shape_functions.hpp"
#include "lib/mesh/evaluate.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/motion/adjusted.hpp"
#include "lib/topology/boundary.hpp"

namespace meshcheck::test {

std::vector<double> random_values(std::size_t count, double size, std::uint32_t seed) {
  std::mt19937 engine(seed);
  std::vector<double> values(count);
  for (double& value : values) value = size * (static_cast<double>(engine()) * 0x1p-31 - 1);
  return values;
}

std::size_t nearest_node(const Mesh& mesh, const Point& at) {
  std::size_t nearest = 0;
  for (std::size_t n = 0; n < mesh.nodes.size(); ++n) {
    if (length(mesh.nodes[n] - at) < length(mesh.nodes[nearest] - at)) nearest = n;
  }
  return nearest;
}

Mesh unshared(const Mesh& mesh, Basis basis, bool keep_vertices) {
  Block block = mesh.blocks.front();
  if (keep_vertices) block.vertices = vertices(block);
  block.type.basis = basis;
  const std::vector<Point> places = reference_nodes(block.type);
  std::vector<Point> nodes;
  for (std::size_t row = 0; row < block.size(); ++row) {
    for (const Point& place : places) nodes.push_back(position(mesh, {0, row}, place));
  }
  std::vector<std::uint32_t> indices(nodes.size());
  std::iota(indices.begin(), indices.end(), 0U);
  block.nodes = Connectivity(std::move(indices), places.size());
  return {.nodes = std::move(nodes), .blocks = {block}};
}

Mesh side_by_side(const Mesh& first, const Mesh& second) { return join(std::array{first, second}); }

bool same_nodes(const Mesh& a, const Mesh& b) { return movement(a, b).nodes == 0; }

bool keeps_box(const Mesh& before, const Mesh& after) {
  for (std::size_t n = 0; n < before.nodes.size(); ++n) {
    for (int c = 0; c < 3; ++c) {
      const double was = before.nodes[n][c];
      const bool on_side = std::abs(was) < 1e-12 || std::abs(was - 1) < 1e-12;
      if (on_side && after.nodes[n][c] != was) return false;
    }
  }
  return true;
}

}  // namespace meshcheck::test
