// The last step of reading, for all elements or for some.
#pragma once

#include "formats/hopr/element_table.hpp"
#include "formats/hopr/shared_nodes.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::hopr {

/// Some rows of GlobalNodeIDs as [copy][1], or nothing if one is negative or far above the number
/// of `copies` in the file. Solvers take the geometry from NodeCoords alone, so they are only a
/// hint.
[[nodiscard]] Connectivity usable_labels(const containers::StoredArray& labels, std::size_t copies);

/// Fills all but the origin. The table must have the neighbours of its periodic sides.
[[nodiscard]] MeshFile make_file(const containers::Hdf5File& file, const ElementTable& table,
                                 const MergedNodes& merged, double precision);

}  // namespace meshcheck::hopr
