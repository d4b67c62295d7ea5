// Which faces of a mesh are shared, and which are left over.
#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lib/element/sides.hpp"
#include "lib/mesh/used_nodes.hpp"
#include "lib/topology/side_bits.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// [element][corner]: numbers that are equal where elements meet. They are Block::vertices where
/// given, and otherwise the corner nodes. Copies nothing.
[[nodiscard]] Connectivity vertices(const Block& block);

struct Face {
  std::size_t element;  ///< see ElementIndexer
  int side;             ///< a position in faces(shape)

  friend auto operator<=>(const Face&, const Face&) = default;
};

/// In ascending order.
[[nodiscard]] std::vector<Face> faces_in(std::span<const SideBits> elements);

/// The faces that no other has the same vertices as, ascending. Both sides of a non-conforming
/// interface are among them. A face that has collapsed to an edge or a point is not.
[[nodiscard]] std::vector<Face> outer_faces(std::span<const Block> blocks);

struct FaceMatching {
  std::vector<Face> outer;  ///< as from outer_faces()
  /// Faces with the same vertices, the lesser first, ascending by the second. Where more than two
  /// meet, the least is paired with each of the others.
  std::vector<std::array<Face, 2>> interfaces;
};

[[nodiscard]] FaceMatching match_faces(std::span<const Block> blocks);

/// The shortcuts are in strided_faces.hpp, keyed_faces.hpp and paired_faces.hpp. They change a
/// result only where more than two faces are one surface, and then make it depend on how the
/// elements are split into blocks. If they are `checked`, they change nothing. That takes another
/// pass over the rows, or the full search if several bodies are to be numbered.
enum class Shortcuts : std::uint8_t { unused, used, checked };

/// The boundary in the sense of a proof, ascending: what is left when pairs of faces cancel that
/// are one parametrised surface, by Block::nodes node for node, with opposite orientation. Faces of
/// splines, of bases without nodes on the sides, and Gmsh's incomplete triangles from order 3
/// cancel nothing. Where more than two meet, the first of the commoner orientation are left.
///
/// `bodies`, if given, gets a number for each element, counted from 0 in the order of their first
/// elements. Elements that have such a surface in common, in either orientation, are in one body.
/// `used`, if given, gets nodes_in_use(), which a shortcut may find on its way.
[[nodiscard]] std::vector<Face> uncancelled_faces(const Mesh& mesh,
                                                  std::vector<std::uint32_t>* bodies = nullptr,
                                                  Shortcuts shortcuts = Shortcuts::used,
                                                  NodeMarks* used = nullptr);

/// The same for faces with the same vertices, once each element's orientation is multiplied by its
/// sign: 1, -1, or 0 to leave it out.
[[nodiscard]] std::vector<Face> unbalanced_faces(std::span<const Block> blocks,
                                                 std::span<const std::int8_t> signs);

}  // namespace meshcheck
