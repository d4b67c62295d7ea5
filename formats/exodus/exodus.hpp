// Exodus II files.
#pragma once

#include "formats/catalogue.hpp"
#include "formats/ranges.hpp"

namespace meshcheck::exodus {

[[nodiscard]] FormatEntry entry();

/// Nothing, if the file is a piece of a mesh.
[[nodiscard]] std::optional<MeshShare> read_range(const io::Input& input, Portion portion);

}  // namespace meshcheck::exodus
