#include "lib/fit/findings/boundary_elements.hpp"

#include "lib/fit/findings/face_keys.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::fit {
namespace {

constexpr std::size_t tagging_grain = 8192;

/// Two faces with the same vertices lie on a periodic seam, or in a tangle.
enum class Twin : std::uint8_t { nothing, face, boundary_element };

class BoundaryElements {
 public:
  explicit BoundaryElements(const FacePatches& patches)
      : patches_(&patches),
        mesh_(&patches.mesh()),
        indexer_(mesh_->boundary),
        face_keys_(mesh_->blocks),
        own_keys_(mesh_->boundary) {
    for (std::size_t b = 0; b < mesh_->boundary.size(); ++b) {
      if (dimension(mesh_->boundary[b].type.shape) != mesh_->dimension() - 1) continue;
      for (std::size_t row = 0; row < mesh_->boundary[b].size(); ++row)
        unplaced_.push_back(indexer_.index({b, row}));
    }
  }

  /// Those that have not been found to be a face.
  [[nodiscard]] const std::vector<std::size_t>& unplaced() const { return unplaced_; }

  /// Returns, for each face, what else has its vertices.
  std::vector<Twin> place_on(std::span<const Face> faces) {
    std::vector<FaceKey> keys(faces.size() + unplaced_.size());
    parallel_for(keys.size(), tagging_grain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        keys[i] = i < faces.size() ? face_keys_(faces[i])
                                   : own_keys_({unplaced_[i - faces.size()], whole_element});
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
      if (i >= faces.size() || !same_nodes(unplaced_[k], faces[i])) rest.push_back(unplaced_[k]);
    }
    for (std::size_t i = 0; i < faces.size(); ++i) twins[i] = twins[first[i]];
    unplaced_ = std::move(rest);
    return twins;
  }

  /// The faces, inner ones too, whose vertices all belong to unplaced boundary elements.
  [[nodiscard]] std::vector<Face> faces_near_unplaced() const {
    std::vector<bool> marked;
    for (const std::size_t element : unplaced_) {
      for (const std::size_t vertex : own_keys_({element, whole_element})) {
        if (vertex == no_vertex) continue;
        marked.resize(std::max(marked.size(), vertex + 1));
        marked[vertex] = true;
      }
    }
    std::vector<std::vector<Face>> by_chunk(element_count(mesh_->blocks) / tagging_grain + 1);
    parallel_for(element_count(mesh_->blocks), tagging_grain,
                 [&](std::size_t begin, std::size_t end) {
                   for (std::size_t element = begin; element < end; ++element) {
                     const auto [block, row] = patches_->place(element);
                     const Connectivity& corners = face_keys_.of_block(block);
                     unsigned hits = 0;
                     for (std::size_t c = 0; c < corners.nodes_per_element(); ++c) {
                       const std::size_t vertex = corners(row, c);
                       if (vertex < marked.size() && marked[vertex]) hits |= 1U << c;
                     }
                     if (hits == 0) continue;
                     const auto hit = [&](int corner) { return (hits >> corner & 1) != 0; };
                     int side = 0;
                     for (const Side& each : faces(mesh_->blocks[block].type.shape)) {
                       if (std::ranges::all_of(each.corners, hit))
                         by_chunk[begin / tagging_grain].push_back({element, side});
                       ++side;
                     }
                   }
                 });
    std::vector<Face> all;
    for (const std::vector<Face>& some : by_chunk) all.insert(all.end(), some.begin(), some.end());
    return all;
  }

 private:
  /// A boundary element of another order, or with nodes of its own, goes by its corners alone.
  [[nodiscard]] bool same_nodes(std::size_t boundary_element, Face face) const {
    const auto [block, row] = indexer_.place(boundary_element);
    const Block& own = mesh_->boundary[block];
    const Block& parent = patches_->block(face.element);
    if (order(own.type) == 1 || !own.vertices.empty() || !parent.vertices.empty()) return true;
    const std::span<const int> on_face = patches_->nodes(face);
    if (on_face.size() != own.nodes.nodes_per_element()) return true;
    const std::size_t parent_row = patches_->place(face.element).row;
    std::uint64_t difference = 0;
    for (std::size_t k = 0; k < on_face.size(); ++k)
      difference += scramble(own.nodes(row, k)) - scramble(parent.nodes(parent_row, on_face[k]));
    return difference == 0;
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

void compare_boundary_elements(const FacePatches& patches, std::span<const Face> outer,
                               std::span<const Face> exempt, Findings& findings) {
  const Mesh& mesh = patches.mesh();
  BoundaryElements elements(patches);
  if (elements.unplaced().empty()) return;

  const std::vector<Twin> twins = elements.place_on(outer);
  FitFinding bare{FindingKind::untagged_boundary};
  for (std::size_t i = 0; i < outer.size(); ++i) {
    if (twins[i] != Twin::nothing || std::ranges::binary_search(exempt, outer[i])) continue;
    if (bare.count++ == 0) bare.point = point_on(patches, outer[i]);
    bare.elements.push_back(outer[i].element);
  }
  if (std::ranges::count(twins, Twin::boundary_element) > 0) file(std::move(bare), findings);

  if (!elements.unplaced().empty()) elements.place_on(elements.faces_near_unplaced());
  std::vector<std::size_t> strays = elements.unplaced();
  if (strays.empty()) return;
  std::vector<std::size_t> failing = failing_shells(mesh, strays);
  if (mesh.shells && mesh.dimension() == 3) strays = failing;  // sound shells may lie anywhere
  if (strays.empty()) return;
  const Point point = middle_of(mesh, mesh.boundary, failing.empty() ? strays[0] : failing[0]);
  file({FindingKind::stray_boundary, strays.size(), point, {}, strays, std::move(failing)},
       findings);
}

}  // namespace meshcheck::fit
