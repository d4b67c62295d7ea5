#include "lib/fit/findings/joins.hpp"

#include "lib/fit/findings/face_keys.hpp"
#include "lib/fit/geometry/tiling.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::fit {
namespace {

/// Faces with the same corners that lie farther apart than this share of their size bound a hole,
/// or lie a period apart.
constexpr double widest_mismatch = 0.3;

enum class Join : std::uint8_t { apart, declared, unmerged, mismatched };

/// Whether the file does not mean this block's faces to share nodes.
bool keeps_nodes_apart(const Mesh& mesh, const Block& block) {
  return mesh.pieced || !block.vertices.empty() ||
         !(has_nodes_on_sides(block.type.basis) || block.type.basis == Basis::bernstein);
}

class Joiner {
 public:
  explicit Joiner(const FaceTable& table)
      : table_(&table),
        patches_(&table.patches()),
        faces_(table.faces()),
        keys_(patches_->mesh().blocks),
        joined_(table.size()) {}

  Joins run() {
    join_twins();
    if (patches_->mesh().hanging_nodes) join_hanging();
    const auto numbered = [](const Block& block) { return !block.vertices.empty(); };
    if (std::ranges::any_of(patches_->mesh().blocks, numbered)) join_by_vertices();
    joins_.left.reserve(faces_.size());
    for (std::size_t i = 0; i < faces_.size(); ++i) {
      if (!joined_[i]) joins_.left.push_back(faces_[i]);
    }
    return std::move(joins_);
  }

 private:
  [[nodiscard]] Tiler::Item item(std::size_t i) const {
    Patch patch = table_->patch(i);
    const double tolerance = patches_->tolerance(faces_[i], patch);
    return {std::move(patch), tolerance};
  }

  [[nodiscard]] std::vector<std::size_t> unjoined() const {
    std::vector<std::size_t> rest;
    for (std::size_t i = 0; i < faces_.size(); ++i) {
      if (!joined_[i]) rest.push_back(i);
    }
    return rest;
  }

  void record(std::size_t a, std::size_t b, std::vector<FacePair>& pairs) {
    joined_[a] = joined_[b] = true;
    pairs.push_back({faces_[a], faces_[b]});
  }

  [[nodiscard]] std::vector<std::size_t> nodes_of(Face face) const {
    const Block& block = patches_->block(face.element);
    std::vector<std::size_t> nodes;
    for (const int node : nodes_on(block.type, faces(block.type.shape)[face.side]))
      nodes.push_back(block.nodes(patches_->place(face.element).row, node));
    std::ranges::sort(nodes);
    return nodes;
  }

  [[nodiscard]] Join classify(std::size_t i, const Tiler::Twin& twin) const {
    const Face a = faces_[i];
    const Face b = faces_[twin.tile.item];
    const Mesh& mesh = patches_->mesh();
    // Solids on the same side of a face overlap there, which the proof will find.
    if (!twin.tile.opposite && !patches_->is_surface()) return Join::apart;
    const bool declared = keeps_nodes_apart(mesh, patches_->block(a.element)) ||
                          keeps_nodes_apart(mesh, patches_->block(b.element));
    if (declared && twin.coincides) return Join::declared;
    if (!declared && keys_(a) == keys_(b)) {
      if (!twin.coincides || nodes_of(a) != nodes_of(b)) return Join::mismatched;
      return twin.tile.opposite ? Join::declared : Join::apart;  // only their spaces differ
    }
    if (twin.coincides) return Join::unmerged;
    const double size = hull_box(table_->patch(i)).extent();
    return twin.deviation < widest_mismatch * size ? Join::mismatched : Join::apart;
  }

  void join_twins() {
    const auto survey = [&](std::size_t i) {
      Patch patch = table_->patch(i);
      const double tolerance = patches_->widest_tolerance(hull_box(patch));
      return Tiler::Item{std::move(patch), tolerance};
    };
    const Tiler tiler(
        faces_.size(), [&](std::size_t i) { return item(i); }, survey);
    std::vector<std::pair<std::uint32_t, Join>> partners(faces_.size(), {none, Join::apart});
    parallel_for(faces_.size(), 1024, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        for (const Tiler::Twin& twin : tiler.later_twins(i)) {
          const Join join = classify(i, twin);
          if (join != Join::apart &&
              (partners[i].second == Join::apart || join < partners[i].second))
            partners[i] = {twin.tile.item, join};
        }
      }
    });
    for (std::size_t i = 0; i < faces_.size(); ++i) {
      const auto [j, join] = partners[i];
      if (join == Join::apart || joined_[i] || joined_[j]) continue;
      record(i, j,
             join == Join::declared   ? joins_.declared
             : join == Join::unmerged ? joins_.unmerged
                                      : joins_.mismatched);
    }
  }

  void join_hanging() {
    const std::vector<std::size_t> rest = unjoined();
    const Tiler tiler(rest.size(), [&](std::size_t k) { return item(rest[k]); });
    for (const auto& [parent, tiles] : tiler.covers(!patches_->is_surface())) {
      for (const Tile& tile : tiles) record(rest[parent], rest[tile.item], joins_.declared);
    }
  }

  /// Where a file numbers vertices apart from nodes, it may pair faces that do not coincide.
  void join_by_vertices() {
    std::vector<std::size_t> rest = unjoined();
    std::erase_if(
        rest, [&](std::size_t i) { return patches_->block(faces_[i].element).vertices.empty(); });
    std::vector<FaceKey> keys(rest.size());
    for (std::size_t k = 0; k < rest.size(); ++k) keys[k] = keys_(faces_[rest[k]]);
    const Buffer<std::size_t> first = first_equal(keys);
    for (std::size_t k = 0; k < rest.size(); ++k) {
      const std::size_t i = rest[first[k]];
      const std::size_t j = rest[k];
      if (i == j || joined_[i]) continue;
      const Patch a = table_->patch(i);
      const Patch b = table_->patch(j);
      const double near = widest_mismatch * std::min(patches_->shortest_edge(faces_[i].element),
                                                     patches_->shortest_edge(faces_[j].element));
      if (length(centre(a) - centre(b)) < near &&
          (patches_->is_surface() || dot(mean_normal(a), mean_normal(b)) < 0)) {
        record(i, j, joins_.mismatched);
      }
    }
  }

  const FaceTable* table_;
  const FacePatches* patches_;
  std::span<const Face> faces_;
  FaceKeys keys_;
  std::vector<bool> joined_;
  Joins joins_;
};

}  // namespace

Joins join_faces(const FaceTable& faces) { return Joiner(faces).run(); }

}  // namespace meshcheck::fit
