// What the name of an element type says of its shape, its nodes and its faces.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "formats/labelled_mesh.hpp"

namespace meshcheck::abaqus {

enum class Role : std::uint8_t {
  solid,
  plane,     ///< or axisymmetric: it must turn anticlockwise
  shell,     ///< or membrane: it has no wrong side
  truss,     ///< Gmsh writes these for the boundary of a plane mesh
  unchecked  ///< a beam, a spring, or anything else that needs no positive area or volume
};

struct ElementKind {
  Role role = Role::unchecked;
  ListingOrder order{};
  bool modified = false;  ///< like C3D10M, which Abaqus does not interpolate by one polynomial
};

/// For a squeezed name like C3D20R. Nothing if it is unknown.
[[nodiscard]] std::optional<ElementKind> element_kind(std::string_view name);

/// The position in faces(shape) of the face or edge that is called S<number>, if there is one.
[[nodiscard]] std::optional<int> side_numbered(Shape shape, std::uint32_t number);

}  // namespace meshcheck::abaqus
