// Whether the parts of a boundary that does not cross itself lie in each other as they should.
#pragma once

#include <functional>
#include <vector>

#include "lib/fit/geometry/patch.hpp"
#include "lib/support/disjoint_sets.hpp"

namespace meshcheck::fit {

/// For each member, its set's position among the sets, in the order of their first members.
[[nodiscard]] std::vector<std::uint32_t> set_numbers(DisjointSets& sets, std::size_t size);

struct Nesting {
  std::vector<std::uint32_t> enclosed;  ///< faces of parts with a winding number above 0 outside
  std::vector<std::uint32_t> unknown;   ///< one face of each part for which it was not found
  /// The parts, less those that were found to be closed and to bound a hollow.
  std::size_t outer_parts = 0;
};

/// Takes the winding number just outside each of the `parts`. The `cycles` must be closed, and
/// made of whole parts. `tree` holds all the patches. It stops after some
/// parts that are not proved to lie in empty space.
[[nodiscard]] Nesting nesting(DisjointSets parts, const std::function<DisjointSets()>& cycles,
                              const std::function<Patch(std::size_t)>& patch, const BoxTree& tree);

}  // namespace meshcheck::fit
