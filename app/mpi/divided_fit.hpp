// Whether a mesh fits together, checked by all ranks together.
#pragma once

#include "app/mpi/world.hpp"
#include "formats/shares.hpp"
#include "meshcheck/fit.hpp"

namespace meshcheck::app::mpi {

/// What check_file_fit() gives for the whole mesh, which has so many `pieces` or none, but that
/// each finding lists only this share's elements, by their indices in it. Every rank must call
/// it.
[[nodiscard]] FitReport check_divided_fit(const World& world, const MeshShare& share,
                                          std::size_t pieces, const Report& validity, Facing facing,
                                          const FitOptions& options);

}  // namespace meshcheck::app::mpi
