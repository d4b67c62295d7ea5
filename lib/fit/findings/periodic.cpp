#include "lib/fit/findings/periodic.hpp"

#include <set>
#include <unordered_map>

#include "lib/fit/findings/face_keys.hpp"
#include "lib/support/disjoint_sets.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::fit {
namespace {

/// The nodes of the pairs, numbered from 0.
struct Pairing {
  std::unordered_map<std::size_t, std::uint32_t> numbers;
  std::vector<double> misses;  // how far each is from its sources' images, in the frame
  DisjointSets classes;

  Pairing(const Mesh& mesh, double scale)
      : misses(2 * mesh.periodic.size()), classes(2 * mesh.periodic.size()) {
    for (const PeriodicPair& pair : mesh.periodic) {
      const std::uint32_t node = numbers.emplace(pair.node, numbers.size()).first->second;
      classes.unite(node, numbers.emplace(pair.source, numbers.size()).first->second);
      if (!pair.map) continue;
      const AffineMap& m = mesh.periodic_maps.at(*pair.map);
      Point miss = mesh.nodes[pair.node];
      for (int c = 0; c < 3; ++c)
        miss[c] -=
            dot({m[4 * c], m[4 * c + 1], m[4 * c + 2]}, mesh.nodes[pair.source]) + m[4 * c + 3];
      misses[node] = std::max(misses[node], length(scale * miss));
    }
  }
};

/// Whether two corners of an element lie apart, and yet are one vertex by `vertex(corner)`.
template <class Vertex>
bool collapses(const Mesh& mesh, const Connectivity& corner_nodes, std::size_t row,
               const Vertex& vertex) {
  for (std::size_t a = 0; a < corner_nodes.nodes_per_element(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      if (vertex(a) == vertex(b) &&
          mesh.nodes[corner_nodes(row, a)] != mesh.nodes[corner_nodes(row, b)]) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

std::vector<Face> check_periodic_pairs(const FacePatches& patches, std::span<const Face> outer,
                                       const FitOptions& options, Findings& findings) {
  const Mesh& mesh = patches.mesh();
  const auto numbered = [](const Block& block) { return !block.vertices.empty(); };
  if (mesh.periodic.empty() && std::ranges::none_of(mesh.blocks, numbered)) return {};
  Pairing pairing(mesh, patches.scale());
  const FaceKeys keys(mesh.blocks);
  std::vector<Connectivity> corners;
  for (const Block& block : mesh.blocks)
    corners.push_back(block.nodes.select(corner_nodes(block.type)));

  FitFinding finding{FindingKind::periodic_mismatch};
  std::set<std::size_t> misplaced;
  std::set<std::size_t> collapsed;
  std::vector<Face> paired;
  for (const Face& face : outer) {
    const ElementPlace at = patches.place(face.element);
    const auto vertex = [&](std::size_t corner) {
      const auto number = pairing.numbers.find(corners[at.block](at.row, corner));
      return number == pairing.numbers.end() ? keys.of_block(at.block)(at.row, corner)
                                             : ~std::size_t{pairing.classes.find(number->second)};
    };
    if (!options.periodic_by_faces && collapses(mesh, corners[at.block], at.row, vertex)) {
      collapsed.insert(face.element);
    }

    const auto is_paired = [&](std::size_t node) {
      return node == no_vertex || pairing.numbers.contains(node);
    };
    if (std::ranges::all_of(keys(face), is_paired)) paired.push_back(face);
    for (const int local : patches.nodes(face)) {
      const std::size_t node = mesh.blocks[at.block].nodes(at.row, local);
      const auto number = pairing.numbers.find(node);
      if (number == pairing.numbers.end() || pairing.misses[number->second] == 0 ||
          pairing.misses[number->second] <= patches.tolerance(face, patches.patch(face))) {
        continue;
      }
      misplaced.insert(node);
      finding.elements.push_back(face.element);
    }
  }
  finding.count = misplaced.size() + collapsed.size();
  finding.elements.insert(finding.elements.end(), collapsed.begin(), collapsed.end());
  if (!collapsed.empty()) finding.point = middle_of(mesh, mesh.blocks, *collapsed.begin());
  if (!misplaced.empty()) finding.point = mesh.nodes[*misplaced.begin()];
  file(std::move(finding), findings);
  return paired;
}

}  // namespace meshcheck::fit
