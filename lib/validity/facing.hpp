// Whether a 2D mesh lies in a plane z = constant.
#pragma once

#include <array>
#include <limits>

#include "meshcheck/certify.hpp"

namespace meshcheck {

/// A box around some points. Those of the pieces of a mesh merge into that of the whole.
struct BoundingBox {
  static constexpr double far = std::numeric_limits<double>::infinity();
  Point low{far, far, far};
  Point high{-far, -far, -far};

  void merge(const BoundingBox& other);
};

/// Around the nodes that mesh.blocks use.
[[nodiscard]] BoundingBox bounding_box(const Mesh& mesh);

/// plus_z if z varies by no more than a mesher's rounding would make it, else own_normal.
[[nodiscard]] Facing facing_for(const BoundingBox& box);
[[nodiscard]] Facing facing_for(const Mesh& mesh);

}  // namespace meshcheck
