#include "lib/validity/checkable.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "lib/element/spaces.hpp"
#include "lib/exact/range.hpp"
#include "lib/mesh/evaluate.hpp"

namespace meshcheck {

void require_checkable(const Mesh& mesh) {
  if (mesh.dimension() < 2 || element_count(mesh.blocks) == 0) {
    throw std::invalid_argument("the mesh has no 2D or 3D elements");
  }
  if (!mesh.weights.empty() && mesh.weights.size() != mesh.nodes.size()) {
    throw std::invalid_argument("the mesh needs one weight for each node, or none");
  }
  const ElementType* known = nullptr;
  std::size_t nodes = 0;
  for (const Block& block : mesh.blocks) {
    const ElementType& type = block.type;
    if (known == nullptr || type != *known) {
      require_defined(type);
      known = &type;
      nodes = node_lattice(type).size();
    }
    const auto refuse = [&](std::string_view why) {
      throw std::invalid_argument(fmt::format("a block of {} elements {}", name(type.shape), why));
    };
    if (dimension(type.shape) != mesh.dimension()) refuse("is not of the mesh's dimension");
    if (std::ranges::count(type.degree, 0) != 3 - mesh.dimension()) refuse("has order 0");
    if (block.nodes.nodes_per_element() != nodes) refuse("has the wrong number of nodes");
    const std::size_t knots = 2 * (type.degree[0] + type.degree[1] + type.degree[2]) * block.size();
    if (type.basis == Basis::bspline && block.knots.size() != knots)
      refuse("has the wrong number of knots");
  }
}

void require_exact(const Mesh& mesh, bool surface) {
  for (const Block& block : mesh.blocks) {
    if (exact::serves(mesh, block, surface)) continue;
    throw std::invalid_argument(fmt::format(
        "the exact method cannot check a {} of order {} {}; use another method",
        name(block.type.shape), order(block.type),
        is_rational(mesh, block) ? "with weights as a surface, since its mean normal is irrational"
                                 : "on Gauss points, which are irrational"));
  }
}

}  // namespace meshcheck
