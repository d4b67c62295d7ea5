// Compares a file's boundary elements with the faces that its elements really have.
#pragma once

#include "lib/fit/findings/finding_builder.hpp"

namespace meshcheck::fit {

/// Files stray_boundary. Returns those of `outer` that have no boundary element, if any has one.
[[nodiscard]] std::vector<Face> compare_boundary_elements(const FacePatches& patches,
                                                          std::span<const Face> outer,
                                                          Findings& findings);

/// Files untagged_boundary for the `bare` faces that are not in `exempt`, which is ascending.
void file_untagged(const FacePatches& patches, std::span<const Face> bare,
                   std::span<const Face> exempt, Findings& findings);

}  // namespace meshcheck::fit
