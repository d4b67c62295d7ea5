// Tells elements that are numbered the wrong way round from those that were pushed inside out.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lib/optimize/skeleton.hpp"

namespace meshcheck::opt {

/// The elements to mirror, ascending, looking outward from the suspects.
///
/// A negative det J is not reason enough. Where a vertex has crossed the opposite face, the
/// element is still numbered like its neighbours, and mirroring it would only hide that they
/// overlap. So elements that are numbered alike are mirrored together, if their volume is negative.
[[nodiscard]] std::vector<std::size_t> find_misnumbered(const Skeleton& skeleton,
                                                        std::span<const std::size_t> suspects);

/// The mesh with these elements, ascending, mirrored.
[[nodiscard]] Mesh with_mirrored(Mesh mesh, std::span<const std::size_t> elements);

}  // namespace meshcheck::opt
