// Reading one range of the cells of a .vtu file.
#pragma once

#include <optional>

#include "formats/ranges.hpp"

namespace meshcheck::vtk {

/// Nothing, if the file has several pieces or steps, rational weights, wedges whose order is put to
/// the vote, or cells to leave out.
[[nodiscard]] std::optional<MeshShare> read_range(const io::Input& input, Portion portion);

}  // namespace meshcheck::vtk
