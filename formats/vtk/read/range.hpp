// Telling how a VTK file can be shared among ranks, and reading one range of the cells of a .vtu.
#pragma once

#include <optional>

#include "formats/ranges.hpp"

namespace meshcheck::vtk {

/// Whether a file starts as a .vtu of one time step, with raw appended data.
[[nodiscard]] bool is_raw_grid(const io::Input& start);
/// Or as a list of pieces of one time step.
[[nodiscard]] bool is_list_of_pieces(const io::Input& start);

/// Nothing, if the file has several pieces or steps, rational weights, wedges whose order is put to
/// the vote, or cells to leave out.
[[nodiscard]] std::optional<MeshShare> read_range(const io::Input& input,
                                                  const RangeRequest& request);

}  // namespace meshcheck::vtk
