// From the arrays of a file, or of its pieces, to one mesh.
#pragma once

#include <span>

#include "formats/exodus/tables.hpp"

namespace meshcheck::exodus {

/// Fills all but the file's name and origin.
[[nodiscard]] MeshFile to_mesh(std::span<const Tables> pieces);

}  // namespace meshcheck::exodus
