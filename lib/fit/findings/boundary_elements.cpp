#include "lib/fit/findings/boundary_elements.hpp"

#include "lib/fit/findings/face_keys.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/support/parallel.hpp"
#include "lib/topology/corner_sieve.hpp"

namespace meshcheck::fit {
namespace {

constexpr std::size_t tagging_grain = 8192;

/// Two faces with the same vertices lie on a periodic seam, or in a tangle.
enum class Twin : std::uint8_t { nothing, face, boundary_element };

class BoundaryElements {
 public:
  BoundaryElements(const FacePatches& patches, std::vector<std::size_t> unplaced)
      : patches_(&patches),
        mesh_(&patches.mesh()),
        indexer_(mesh_->boundary),
        face_keys_(mesh_->blocks),
        own_keys_(mesh_->boundary),
        unplaced_(std::move(unplaced)) {}

  /// Those that have not been found to be a face.
  [[nodiscard]] const std::vector<std::size_t>& unplaced() const { return unplaced_; }

  /// Returns, for each face, what else has its vertices.
  std::vector<Twin> place_on(std::span<const Face> faces) {
    Buffer<FaceKey> keys(faces.size() + unplaced_.size());
    Buffer<Nodes> nodes(keys.size());
    parallel_for(keys.size(), tagging_grain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < std::min(end, faces.size()); ++i) {
        patches_->prefetch_row(faces[std::min(i + 12, faces.size() - 1)]);
        keys[i] = face_keys_(faces[i]);
        nodes[i] = nodes_of(faces[i]);
      }
      for (std::size_t i = std::max(begin, faces.size()); i < end; ++i) {
        keys[i] = own_keys_({unplaced_[i - faces.size()], whole_element});
        nodes[i] = nodes_of(unplaced_[i - faces.size()]);
      }
    });
    const Buffer<std::size_t> first = first_equal(keys);
    std::vector<Twin> twins(faces.size());
    for (std::size_t i = 0; i < faces.size(); ++i) {
      if (first[i] != i) twins[first[i]] = Twin::face;
    }
    std::vector<std::size_t> rest;
    for (std::size_t k = 0; k < unplaced_.size(); ++k) {
      const std::size_t i = first[faces.size() + k];
      if (i < faces.size()) twins[i] = Twin::boundary_element;
      if (i >= faces.size() || nodes[i].differ_from(nodes[faces.size() + k]))
        rest.push_back(unplaced_[k]);
    }
    for (std::size_t i = 0; i < faces.size(); ++i) twins[i] = twins[first[i]];
    unplaced_ = std::move(rest);
    return twins;
  }

  /// Among them are all faces, inner ones too, that have the vertices of an unplaced element.
  [[nodiscard]] std::vector<Face> faces_near_unplaced() const {
    CornerSieve sieve(unplaced_.size());
    for (const std::size_t element : unplaced_) {
      for (const std::size_t vertex : own_keys_({element, whole_element})) sieve.mark(vertex);
    }
    std::vector<SideBits> near(element_count(mesh_->blocks));
    for (std::size_t b = 0, first = 0; b < mesh_->blocks.size();
         first += mesh_->blocks[b++].size()) {
      const Block& block = mesh_->blocks[b];
      sieve.sift(face_keys_.of_block(b), block.type.shape,
                 std::span(near).subspan(first, block.size()));
    }
    return faces_in(near);
  }

 private:
  /// A boundary element of another order, or with nodes of its own, goes by its corners alone.
  struct Nodes {
    std::size_t count = 0;  ///< 0 where only the corners count
    std::uint64_t hash = 0;

    void add(std::size_t node) { *this = {count + 1, hash + scramble(node)}; }
    [[nodiscard]] bool differ_from(const Nodes& other) const {
      return count == other.count && hash != other.hash;
    }
  };

  [[nodiscard]] Nodes nodes_of(Face face) const {
    const auto [block, row] = patches_->place(face.element);
    const Block& parent = mesh_->blocks[block];
    Nodes nodes;
    if (!parent.vertices.empty()) return nodes;
    for (const int node : patches_->nodes(face)) nodes.add(parent.nodes(row, node));
    return nodes;
  }

  [[nodiscard]] Nodes nodes_of(std::size_t boundary_element) const {
    const auto [block, row] = indexer_.place(boundary_element);
    const Block& own = mesh_->boundary[block];
    Nodes nodes;
    if (order(own.type) == 1 || !own.vertices.empty()) return nodes;
    for (std::size_t k = 0; k < own.nodes.nodes_per_element(); ++k) nodes.add(own.nodes(row, k));
    return nodes;
  }

  const FacePatches* patches_;
  const Mesh* mesh_;
  ElementIndexer indexer_;
  FaceKeys face_keys_;
  FaceKeys own_keys_;
  std::vector<std::size_t> unplaced_;
};

/// Those of the stray elements of a 3D mesh that are not valid as surface elements.
std::vector<std::size_t> failing_shells(const Mesh& mesh, std::span<const std::size_t> strays) {
  if (mesh.dimension() != 3) return {};
  Mesh shells;
  shells.nodes = mesh.nodes;
  shells.weights = mesh.weights;
  shells.blocks = mesh.boundary;
  CertifyOptions options;
  options.detail = Detail::worst;
  options.facing = Facing::own_normal;
  std::vector<std::size_t> failing = certify(subset(shells, strays), options).failing;
  for (std::size_t& k : failing) k = strays[k];
  return failing;
}

}  // namespace

Tagging place_boundary_elements(const FacePatches& patches, std::span<const Face> outer) {
  const Mesh& mesh = patches.mesh();
  std::vector<std::size_t> all;
  for (std::size_t first = 0; const Block& block : mesh.boundary) {
    const bool of_faces = dimension(block.type.shape) == mesh.dimension() - 1;
    for (std::size_t row = 0; row < block.size() && of_faces; ++row) all.push_back(first + row);
    first += block.size();
  }
  if (all.empty()) return {};
  BoundaryElements elements(patches, std::move(all));
  const std::vector<Twin> twins = elements.place_on(outer);
  Tagging tagging{{}, elements.unplaced()};
  if (std::ranges::count(twins, Twin::boundary_element) == 0) return tagging;
  for (std::size_t i = 0; i < outer.size(); ++i) {
    if (twins[i] == Twin::nothing) tagging.bare.push_back(outer[i]);
  }
  return tagging;
}

void find_strays(const FacePatches& patches, std::vector<std::size_t> unplaced,
                 Findings& findings) {
  if (unplaced.empty()) return;
  const Mesh& mesh = patches.mesh();
  BoundaryElements elements(patches, std::move(unplaced));
  elements.place_on(elements.faces_near_unplaced());
  std::vector<std::size_t> strays = elements.unplaced();
  if (strays.empty()) return;
  std::vector<std::size_t> failing = failing_shells(mesh, strays);
  if (mesh.shells && mesh.dimension() == 3) strays = failing;  // sound shells may lie anywhere
  if (strays.empty()) return;
  const Point point = middle_of(mesh, mesh.boundary, failing.empty() ? strays[0] : failing[0]);
  file({FindingKind::stray_boundary, strays.size(), point, {}, strays, std::move(failing)},
       findings);
}

void file_untagged(const FacePatches& patches, std::span<const Face> bare,
                   std::span<const Face> exempt, Findings& findings) {
  FitFinding finding{FindingKind::untagged_boundary};
  for (const Face face : bare) {
    if (std::ranges::binary_search(exempt, face)) continue;
    if (finding.count++ == 0) finding.point = point_on(patches, face);
    finding.elements.push_back(face.element);
  }
  file(std::move(finding), findings);
}

}  // namespace meshcheck::fit
