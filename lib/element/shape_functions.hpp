// Evaluating an element's basis in plain double precision. No proof rests on this.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

struct ModalBasis;

/// The basis of one element type: any but Basis::bspline. Weights are the caller's business.
class ShapeFunctions {
 public:
  /// Made on first use, and cheap to ask for again.
  [[nodiscard]] static const ShapeFunctions& of(const ElementType& type);
  explicit ShapeFunctions(const ElementType& type);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// Fills values[node], and gradients[node] by (u, v, w) unless that span is empty.
  void evaluate(const Point& at, std::span<double> values, std::span<Point> gradients = {}) const;

 private:
  void evaluate_tensor(const Point& at, std::span<double> values, std::span<Point> gradients) const;
  void evaluate_modal(const Point& at, std::span<double> values, std::span<Point> gradients) const;

  ElementType type_;
  std::size_t size_;
  std::array<std::vector<double>, 3> points_;  // of a tensor-product nodal basis, per axis
  const ModalBasis* modal_ = nullptr;
};

/// The basis functions of one element type at some reference points.
struct ShapeTable {
  std::size_t nodes = 0;
  std::vector<double> values;    ///< [point][node]
  std::vector<Point> gradients;  ///< [point][node], by (u, v, w); empty unless asked for
};

enum class Gradients : bool { no, yes };

[[nodiscard]] ShapeTable tabulate(const ElementType& type, std::span<const Point> points,
                                  Gradients gradients = Gradients::no);

/// Where each canonical node lies in the reference cell. Control points get equispaced places.
[[nodiscard]] std::vector<Point> reference_nodes(const ElementType& type);

/// Maps the unit square or cube onto the reference cell, collapsing sides as the shape needs.
[[nodiscard]] Point collapse(Shape shape, const Point& cube);

/// The Jacobian determinant of that map.
[[nodiscard]] double collapse_determinant(Shape shape, const Point& cube);

struct Quadrature {
  std::vector<Point> points;
  std::vector<double> weights;  ///< they sum to the reference cell's measure
};

/// The collapsed tensor rule with n points per axis; `family` is Basis::legendre or lobatto.
[[nodiscard]] Quadrature quadrature(Shape shape, int n, Basis family = Basis::legendre);

}  // namespace meshcheck
