// What is proved of a mesh before and after its nodes are moved.
#pragma once

#include <vector>

#include "formats/report/model/adjustment.hpp"
#include "formats/report/model/quality.hpp"

namespace meshcheck::app {

/// Verdicts, with only the worst element measured.
[[nodiscard]] Report check_briefly(const Mesh& mesh, Facing facing, const report::Gates& gates);

/// `report` is that of check_briefly().
[[nodiscard]] report::Standing standing_of(const Mesh& mesh, Facing facing, const Report& report,
                                           const report::Gates& gates);

/// The elements that fail, and those that pass but were left below the ratio aimed at.
[[nodiscard]] std::vector<report::Leftover> list_leftovers(const Adjusted& result, bool passed,
                                                           Facing facing,
                                                           const report::Gates& gates);

/// Sets `done.fit` and `done.made_overlap`.
void check_output_fit(const Mesh& input, const MeshFile& output, Facing facing,
                      report::Adjustment& done);

}  // namespace meshcheck::app
