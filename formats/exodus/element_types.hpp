// Exodus's element types: their names, the order of their nodes, and the numbers of their sides.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "formats/labelled_mesh.hpp"

namespace meshcheck::exodus {

struct ElementKind {
  ListingOrder order{};
  bool shell = false;  ///< a 2D element that is called one
};

/// Nothing if meshcheck has no such element.
[[nodiscard]] std::optional<ListingOrder> listing_of(Shape shape, std::size_t nodes);

/// The leading letters of `name` give the shape, and `nodes` the rest. `axes` is the number of
/// coordinates.
[[nodiscard]] std::optional<ElementKind> element_kind(std::string_view name, std::size_t nodes,
                                                      std::size_t axes);

/// The place in faces(shape) of a solid's face or a 2D element's edge, counted from 0 in Exodus's
/// order.
[[nodiscard]] int face_of_side(Shape shape, std::size_t side);

}  // namespace meshcheck::exodus
