// Compares a file's boundary elements with the faces that its elements really have.
#pragma once

#include "lib/fit/findings/finding_builder.hpp"

namespace meshcheck::fit {

struct Tagging {
  std::vector<Face> bare;             ///< outer faces with no boundary element, if any has one
  std::vector<std::size_t> unplaced;  ///< boundary elements that are no outer face
};

[[nodiscard]] Tagging place_boundary_elements(const FacePatches& patches,
                                              std::span<const Face> outer);

/// Files stray_boundary for those that are no inner face either.
void find_strays(const FacePatches& patches, std::vector<std::size_t> unplaced, Findings& findings);

/// Files untagged_boundary for the `bare` faces that are not in `exempt`, which is ascending.
void file_untagged(const FacePatches& patches, std::span<const Face> bare,
                   std::span<const Face> exempt, Findings& findings);

}  // namespace meshcheck::fit
