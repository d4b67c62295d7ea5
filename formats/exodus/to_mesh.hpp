// From the arrays of a file, or of its pieces, to one mesh.
#pragma once

#include <span>

#include "formats/exodus/numbering.hpp"
#include "formats/ranges.hpp"

namespace meshcheck::exodus {

/// Fills all but the file's name and origin.
[[nodiscard]] MeshFile to_mesh(std::span<const Tables> pieces);
/// The same for one range of a single file.
[[nodiscard]] MeshShare to_range(const Tables& tables, Portion portion);

// The steps that those share.

/// A file with no mesh yet.
[[nodiscard]] MeshFile describe(std::span<const Tables> pieces);
[[nodiscard]] double precision_of(const Tables& tables);
/// A QUAD is a plane element wherever it lies, and a TRI is whatever its neighbours are.
[[nodiscard]] bool has_shells(std::span<const Tables> pieces);
void note_displacements(const Tables& tables, std::vector<std::string>& notes);
/// Some rows of one of the blocks.
[[nodiscard]] Block to_block(const Tables& tables, const ElementBlock& block, const Ids& ids,
                             std::uint32_t region, std::size_t first, std::size_t rows);

}  // namespace meshcheck::exodus
