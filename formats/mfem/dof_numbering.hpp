// Which of a grid function's values belongs to which node of which element.
#pragma once

#include <span>
#include <stdexcept>
#include <vector>

#include "formats/mfem/fe_collection.hpp"
#include "formats/mfem/side_numbering.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck::mfem {

/// Two elements have three vertices of a face in common, but not the face.
struct FaceMismatch : std::runtime_error {
  explicit FaceMismatch(std::size_t element);
};

/// A continuous function lists its vertices, edges, faces and interiors in turn. A discontinuous
/// one lists each element whole.
class Numbering {
 public:
  /// The topology has no unused vertices and outlives this. The collection supports its shapes.
  Numbering(const Topology& topology, const Collection& collection);

  /// The number of nodes. The rest may be used only if it is below no_index.
  [[nodiscard]] std::size_t size() const { return element_starts_.back(); }
  [[nodiscard]] const Collection& collection() const { return collection_; }
  /// The nodes of some elements of one shape. Throws FaceMismatch.
  [[nodiscard]] Connectivity nodes(Shape shape, std::span<const Index> elements) const;

 private:
  struct Pattern;
  void fill_sides(const Pattern& pattern, Index element, Index* row) const;

  const Topology* topology_;
  Collection collection_;
  SideNumbers edges_;
  SideNumbers faces_;
  std::size_t first_on_faces_ = 0;
  Buffer<Index> face_starts_;  // counted from there
  std::vector<std::size_t> element_starts_;
};

}  // namespace meshcheck::mfem
