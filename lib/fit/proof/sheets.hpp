// Proves at once, for a whole smooth stretch of a shell, that its faces do not cross each other.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lib/fit/proof/shell.hpp"
#include "lib/support/disjoint_sets.hpp"

namespace meshcheck::fit {

/// A direction along an axis: plus or minus (axis + 1). 0 is none.
using View = std::int8_t;

/// The view from which the patch is proved to show its front and cover no point twice.
[[nodiscard]] View view_of(const Patch& patch);

/// A sheet is a connected set of faces with one view. Seen from there, it covers each point as
/// often as its outline winds around it. So if the outline is free of crossings and rightly nested,
/// its faces do not overlap. Returns the number of each face's sheet where that holds, else `none`.
/// On the way, it unites in `parts`, which must have no unions yet, all faces that have opposed
/// rims.
[[nodiscard]] std::vector<std::uint32_t> proved_sheets(const Shell& shell,
                                                       std::span<const View> views,
                                                       DisjointSets& parts);

}  // namespace meshcheck::fit
