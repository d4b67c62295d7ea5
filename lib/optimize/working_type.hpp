// The form in which elements are moved, and the points at which they are watched.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lib/element/shape_functions.hpp"
#include "lib/optimize/vectors.hpp"

namespace meshcheck::opt {

/// A file's element type, re-expressed with nodes that lie on the element and on its sides. Each
/// side then depends on its own nodes alone, which Legendre nodes or control points do not offer.
struct WorkingType {
  /// Made once for each type of the file.
  [[nodiscard]] static const WorkingType& of(const ElementType& file_type);

  ElementType type{};
  int dimension = 0;
  std::size_t size = 0;         ///< the number of nodes
  std::vector<Point> places{};  ///< [node], in the reference cell
  /// [node][node], each way. Both are empty if the file's type serves as it is.
  std::vector<double> from_file{};
  std::vector<double> to_file{};
  std::vector<int> corner_nodes{};
  std::vector<double> corner_shares{};  ///< [node][corner]: the linear element's basis there
  std::vector<std::vector<int>> face_nodes{};
  std::vector<std::vector<int>> edge_nodes{};
  ShapeTable grid{};  ///< at points that are dense enough to see most of a fold
};

/// out = matrix * in, for one of WorkingType's conversions.
void change_basis(std::span<const double> matrix, std::span<const Point> in, std::span<Point> out);

/// The gradients of every basis function at one point of a table.
[[nodiscard]] inline std::span<const Point> gradients_at(const ShapeTable& table,
                                                         std::size_t point) {
  return std::span(table.gradients).subspan(point * table.nodes, table.nodes);
}

[[nodiscard]] Columns jacobian_of(int dimension, std::span<const Point> gradients,
                                  std::span<const Point> nodes);

/// The points at which one element's det J is sampled: its type's grid, and the witnesses at which
/// a certificate has shown the grid to miss something.
class Samples {
 public:
  explicit Samples(const WorkingType& working) : working_(&working) {}

  [[nodiscard]] std::size_t size() const {
    return (working_->grid.gradients.size() + witnesses_.size()) / working_->size;
  }
  [[nodiscard]] std::span<const Point> gradients(std::size_t sample) const;
  [[nodiscard]] Columns jacobian(std::size_t sample, std::span<const Point> nodes) const {
    return jacobian_of(working_->dimension, gradients(sample), nodes);
  }
  [[nodiscard]] std::vector<double> determinants(std::span<const Point> nodes) const;
  void add(Point witness);

 private:
  const WorkingType* working_;
  std::vector<Point> witnesses_;  // [witness][node] gradients
};

}  // namespace meshcheck::opt
