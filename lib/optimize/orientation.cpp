#include "lib/optimize/orientation.hpp"

#include <algorithm>
#include <unordered_set>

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
    const auto gradients = std::span(table.gradients).subspan(q * table.nodes, table.nodes);
    volume += weights[q] * determinant(jacobian_of(d, gradients, nodes));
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

struct Neighbour {
  std::size_t element;
  bool alike;  ///< numbered like the element that it was reached from
};

std::vector<Neighbour> face_neighbours(const Skeleton& skeleton, std::size_t element) {
  std::vector<Neighbour> found;
  const std::span<const Side> sides = faces(skeleton.type(element).shape);
  for (int side = 0; side < std::ssize(sides); ++side) {
    const Face face{element, side};
    if (const std::optional<Face> other = skeleton.across(face)) {
      found.push_back({other->element, run_opposite(skeleton, face, *other)});
    }
    for (const Hanging& link : skeleton.hanging(face)) {
      found.push_back({(link.child == face ? link.parent : link.child).element,
                       signed_share(sides[side].shape, link) < 0});
    }
  }
  return found;
}

/// Whether the suspect is numbered the right way round, by a vote of the elements around it.
/// Those that prove to be are added to `sound`.
bool is_well_numbered(const Skeleton& skeleton, std::size_t suspect,
                      std::unordered_set<std::size_t>& sound) {
  // The vote ends once the positive elements of either numbering lead by this many.
  constexpr int clear_lead = 32;
  std::vector<Neighbour> voters{{suspect, true}};
  std::unordered_set<std::size_t> reached{suspect};
  std::array<int, 2> leads{};  // by Neighbour::alike
  double volume = 0;           // if all were numbered like the suspect
  std::optional<bool> verdict;
  for (std::size_t i = 0; i < voters.size() && !verdict; ++i) {
    const auto [element, alike] = voters[i];
    const double own = signed_volume(skeleton, element);
    volume += alike ? own : -own;
    int& lead = leads.at(alike ? 1 : 0);
    lead += own < 0 ? -1 : 1;
    if (lead >= clear_lead || sound.contains(element)) verdict = alike;
    for (const Neighbour& next : face_neighbours(skeleton, element)) {
      if (reached.insert(next.element).second)
        voters.push_back({next.element, next.alike == alike});
    }
  }
  const bool well_numbered = verdict.value_or(volume >= 0);
  for (const auto& [element, alike] : voters) {
    if (alike == well_numbered) sound.insert(element);
  }
  return well_numbered;
}

}  // namespace

std::vector<std::size_t> find_misnumbered(const Skeleton& skeleton,
                                          std::span<const std::size_t> suspects) {
  std::unordered_set<std::size_t> sound;
  std::unordered_set<std::size_t> found;
  for (const std::size_t suspect : suspects) {
    if (sound.contains(suspect) || found.contains(suspect)) continue;
    if (is_well_numbered(skeleton, suspect, sound)) continue;
    found.insert(suspect);
    for (std::vector<std::size_t> open{suspect}; !open.empty();) {
      const std::size_t element = open.back();
      open.pop_back();
      for (const auto& [next, alike] : face_neighbours(skeleton, element)) {
        if (alike && found.insert(next).second) open.push_back(next);
      }
    }
  }
  std::vector<std::size_t> misnumbered(found.begin(), found.end());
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
