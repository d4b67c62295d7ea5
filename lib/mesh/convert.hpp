// Re-expressing elements in another type, in plain double precision. No proof rests on this.
#pragma once

#include <functional>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// Whether every function on an element of type `from` is one of type `to` as well.
[[nodiscard]] bool can_hold(const ElementType& to, const ElementType& from);

/// The least type in Space::complete with one degree on every axis, at least 1, that holds `from`.
/// Some pyramids have none, and get the nearest: ask can_hold(). Above degree 2, a complete pyramid
/// is always equispaced.
[[nodiscard]] ElementType complete_type(const ElementType& from, Basis basis);

/// The type in which the elements of a given type are wanted. It keeps the shape, and is no spline
/// unless it is the same type.
using TypeChoice = std::function<ElementType(const ElementType&)>;

/// The mesh with each block, boundary included, in the chosen type.
///
/// - The geometry is unchanged up to rounding wherever can_hold() says so. Elsewhere it is
///   interpolated, and the caller must tell the user.
/// - Blocks keep their places and elements their indices. Blocks already of the chosen type are
///   not copied, and if all are, neither are the nodes.
/// - The old nodes keep their indices, used or not (see without_unused_nodes()); new ones follow.
/// - Elements that shared the nodes of a corner, edge or face still do, if both get the same basis
///   and degree there, whether or not both were converted. Spline spans that shared control points
///   share their Bezier points likewise. Elements that shared nothing still share nothing.
/// - In a rational mesh the weights are converted too.
[[nodiscard]] Mesh convert(const Mesh& mesh, const TypeChoice& choose);

/// The same for a field on `mesh`, which lends spline parts its knots and weights.
[[nodiscard]] Field convert(const Mesh& mesh, const Field& field, const TypeChoice& choose);

/// The same values, bit for bit, with every element given nodes of its own: they are numbered
/// element by element, in canonical order.
[[nodiscard]] Field discontinuous(const Field& field);

/// Whether any two elements share a node.
[[nodiscard]] bool shares_nodes(const Field& field);

}  // namespace meshcheck
