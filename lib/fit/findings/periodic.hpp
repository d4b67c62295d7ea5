// Whether a mesh's periodic pairing is what it says.
#pragma once

#include "lib/fit/findings/finding_builder.hpp"

namespace meshcheck::fit {

/// Files periodic_mismatch. Returns those of `outer` whose corners are all paired.
std::vector<Face> check_periodic_pairs(const FacePatches& patches, std::span<const Face> outer,
                                       const FitOptions& options, Findings& findings);

}  // namespace meshcheck::fit
