// What the reader keeps of a HOPR file, to write it again.
#pragma once

#include <utility>

#include "formats/containers/hdf5.hpp"
#include "formats/hopr/shared_nodes.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::hopr {

struct Source : Origin {
  Source(containers::Hdf5File opened, MergedNodes nodes)
      : file(std::move(opened)), merged(std::move(nodes)) {}

  containers::Hdf5File file;
  MergedNodes merged;  ///< the rows of NodeCoords, as read
};

/// Whether the file has the coarse elements that it was refined from, with nodes of their own.
[[nodiscard]] inline bool has_trees(const containers::Hdf5File& file) {
  return file.has("TreeCoords");
}

}  // namespace meshcheck::hopr
