#include "lib/optimize/orientation.hpp"

#include <algorithm>
#include <unordered_map>

#include "lib/optimize/hanging.hpp"
#include "lib/optimize/working_type.hpp"
#include "lib/support/memo.hpp"

namespace meshcheck::opt {
namespace {

double signed_volume(const Skeleton& skeleton, std::size_t element) {
  const auto [b, row] = skeleton.place(element);
  const Block& block = skeleton.mesh().blocks[b];
  static Memo<ElementType, std::pair<std::vector<double>, ShapeTable>> rules;
  const auto& [weights, table] = rules.get(block.type, [&type = block.type] {
    const Quadrature rule = quadrature(type.shape, order(type) + 1);
    return std::pair{rule.weights, tabulate(type, rule.points, Gradients::yes)};
  });
  const Column<Point>& all = skeleton.mesh().nodes;
  std::vector<Point> nodes(table.nodes);
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    nodes[n] = all[block.nodes(row, n)] - all[block.nodes(row, 0)];
  }
  const int d = dimension(block.type.shape);
  double volume = 0;
  for (std::size_t q = 0; q < weights.size(); ++q) {
    volume += weights[q] * determinant(jacobian_of(d, gradients_at(table, q), nodes));
  }
  return volume;
}

/// Neighbours that are numbered alike run through their common face in opposite ways.
bool run_opposite(const Skeleton& skeleton, Face a, Face b) {
  const auto vertex = [&](Face face, std::size_t i) {
    const std::vector<int>& own = skeleton.side(face).corners;
    return skeleton.vertices(face.element)[own[i % own.size()]];
  };
  const std::size_t size = skeleton.side(a).corners.size();
  if (size == 2) return vertex(a, 0) == vertex(b, 1);
  for (std::size_t shift = 0; shift < size; ++shift) {
    std::size_t i = 0;
    while (i < size && vertex(a, i) == vertex(b, shift + size - i)) ++i;
    if (i == size) return true;
  }
  return false;
}

std::vector<std::size_t> neighbours_alike(const Skeleton& skeleton, std::size_t element) {
  std::vector<std::size_t> found;
  const std::span<const Side> sides = faces(skeleton.type(element).shape);
  for (int side = 0; side < std::ssize(sides); ++side) {
    const Face face{element, side};
    const std::optional<Face> other = skeleton.across(face);
    if (other && run_opposite(skeleton, face, *other)) found.push_back(other->element);
    for (const Hanging& link : skeleton.hanging(face)) {
      if (signed_share(sides[side].shape, link) > 0) continue;
      found.push_back((link.child == face ? link.parent : link.child).element);
    }
  }
  return found;
}

}  // namespace

std::vector<std::size_t> find_misnumbered(const Skeleton& skeleton,
                                          std::span<const std::size_t> suspects) {
  // A search ends once positive elements lead by this many, so it stays near the suspects.
  constexpr int clear_lead = 32;
  std::unordered_map<std::size_t, std::size_t> reached_from;
  std::vector<std::size_t> misnumbered;
  for (const std::size_t suspect : suspects) {
    if (reached_from.contains(suspect) || signed_volume(skeleton, suspect) >= 0) continue;
    reached_from.emplace(suspect, suspect);
    std::vector<std::size_t> alike{suspect};
    double volume = 0;
    int lead = 0;
    bool sound = false;
    for (std::size_t i = 0; i < alike.size() && !sound; ++i) {
      const double own = signed_volume(skeleton, alike[i]);
      volume += own;
      lead += own < 0 ? -1 : 1;
      sound = lead >= clear_lead;
      for (const std::size_t next : neighbours_alike(skeleton, alike[i])) {
        const auto [known, is_new] = reached_from.emplace(next, suspect);
        if (is_new) alike.push_back(next);
        // An earlier search that left this element unvisited had ended as sound.
        if (known->second != suspect) sound = true;
      }
    }
    if (!sound && volume < 0) misnumbered.insert(misnumbered.end(), alike.begin(), alike.end());
  }
  std::ranges::sort(misnumbered);
  return misnumbered;
}

Mesh with_mirrored(Mesh mesh, std::span<const std::size_t> elements) {
  const ElementIndexer indexer(mesh.blocks);
  std::vector<std::vector<std::size_t>> rows(mesh.blocks.size());
  for (const std::size_t element : elements) {
    const auto [block, row] = indexer.place(element);
    rows[block].push_back(row);
  }
  for (std::size_t b = 0; b < rows.size(); ++b) {
    if (!rows[b].empty()) mesh.blocks[b] = mirrored(mesh.blocks[b], rows[b]);
  }
  return mesh;
}

}  // namespace meshcheck::opt
