// Evaluating an element's basis in plain double precision. No proof rests on this.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// The basis functions of one element type at some reference points.
struct ShapeTable {
  std::size_t nodes = 0;
  std::vector<double> values;    ///< [point][node]
  std::vector<Point> gradients;  ///< [point][node], by (u, v, w); empty unless asked for
};

enum class Gradients : bool { no, yes };

/// For any type but Basis::bspline, of any dimension. Weights are the caller's business.
[[nodiscard]] ShapeTable tabulate(const ElementType& type, std::span<const Point> points,
                                  Gradients gradients = Gradients::no);

/// Where each canonical node lies in the reference cell. Control points get equispaced places.
[[nodiscard]] std::vector<Point> reference_nodes(const ElementType& type);

/// Maps the unit square or cube onto the reference cell, collapsing sides as the shape needs.
[[nodiscard]] Point collapse(Shape shape, const Point& cube);

struct Quadrature {
  std::vector<Point> points;
  std::vector<double> weights;  ///< they sum to the reference cell's measure
};

/// The collapsed tensor rule with n points per axis; `family` is Basis::legendre or lobatto.
[[nodiscard]] Quadrature quadrature(Shape shape, int n, Basis family = Basis::legendre);

}  // namespace meshcheck
