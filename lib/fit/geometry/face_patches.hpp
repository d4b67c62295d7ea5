// The faces of a mesh's elements as patches, made when asked for.
#pragma once

#include <span>
#include <vector>

#include "lib/fit/geometry/face_form.hpp"
#include "lib/fit/geometry/patch.hpp"
#include "lib/topology/boundary.hpp"
#include "meshcheck/certify.hpp"

namespace meshcheck::fit {

/// All that patches depend on besides their own element.
struct Frame {
  Facing facing = Facing::automatic;
  double contact_share = 0;
  int n = 2;  ///< the least number of control points along an axis
  double scale = 1;
  Point shift{};
};

/// All patches have one degree, and lie in one frame: the mesh scaled by a power of two to about
/// unit size, moved next to the origin and, if it is plane, laid face up on z = 0.
class FacePatches {
 public:
  /// The frame is fitted to `faces`. A Face's side may be whole_element.
  FacePatches(const Mesh& mesh, Facing facing, std::span<const Face> faces, double contact_share);
  /// In the frame of another part of the same mesh.
  FacePatches(const Mesh& mesh, const Frame& frame);

  [[nodiscard]] Frame frame() const { return {facing_, contact_share_, n_, scale_, shift_}; }
  [[nodiscard]] const Mesh& mesh() const { return *mesh_; }
  [[nodiscard]] ElementPlace place(std::size_t element) const {
    return forms_.size() == 1 ? ElementPlace{0, element} : indexer_.place(element);
  }
  [[nodiscard]] const Block& block(std::size_t element) const {
    return mesh_->blocks[place(element).block];
  }
  /// Whether the mesh is a surface in space, which has no inside.
  [[nodiscard]] bool is_surface() const { return facing_ == Facing::own_normal; }

  /// Its normal points out of an element with det J > 0. A triangle is pointed at the corner
  /// across from its shortest edge, so that its axes are far from parallel.
  [[nodiscard]] Patch patch(Face face) const { return patch(face, form(face)); }
  [[nodiscard]] Patch patch(Face face, const FaceForm& its_form) const;
  [[nodiscard]] const FaceForm& form(Face face) const;
  /// Those of form(), in some order, which takes no look at the mesh.
  [[nodiscard]] std::span<const int> nodes(Face face) const {
    return (*forms_[place(face.element).block])[face.side + 1][0].nodes;
  }
  /// For a loop that is at the first of these faces: has the cache fetch some that come later.
  void prefetch(std::span<const Face> coming) const;
  void prefetch_row(Face face) const;

  /// The distance within which something touches this face, whose patch is given.
  [[nodiscard]] double tolerance(Face face, const Patch& patch) const;
  /// At least that, and found from the patch's hull_box() alone.
  [[nodiscard]] double widest_tolerance(const Box& hull) const;
  [[nodiscard]] double shortest_edge(std::size_t element) const;

  /// What a length in space is multiplied by.
  [[nodiscard]] double scale() const { return scale_; }
  /// A vector of space in the frame.
  [[nodiscard]] Point scaled(const Point& x) const;
  [[nodiscard]] Point to_frame(const Point& x) const;
  /// A plane mesh takes the third coordinate from `element`.
  [[nodiscard]] Point to_space(const Point& in_frame, std::size_t element) const;

  /// The point in space `share` of the way from a point of a face to its element's centre.
  [[nodiscard]] Point inside(Face face, const Param& at, double share) const;
  /// The same in the element's reference cell.
  [[nodiscard]] Point reference(Face face, const Param& at, double share) const;

 private:
  [[nodiscard]] double tolerance_up_to(const Box& hull, double most) const;
  [[nodiscard]] Patch in_doubles(ElementPlace at, const FaceForm& form) const;
  [[nodiscard]] Patch in_balls(ElementPlace at, const FaceForm& form) const;

  const Mesh* mesh_;
  ElementIndexer indexer_;
  Facing facing_;
  double contact_share_;
  std::array<int, 3> axes_;  // of space, for each of the frame's; -1 for a plane's z
  double scale_;
  Point shift_;
  int n_;
  std::vector<const std::vector<std::vector<FaceForm>>*> forms_;  // by block
  std::vector<std::vector<int>> corner_nodes_;                    // by block
};

}  // namespace meshcheck::fit
