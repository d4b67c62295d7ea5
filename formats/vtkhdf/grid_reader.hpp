// One VTK dataset of a file: the root, or a block of a composite file.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "formats/containers/hdf5.hpp"
#include "formats/vtk/dataset.hpp"

namespace meshcheck::vtkhdf {

struct Grid {
  std::vector<vtk::Piece> pieces{};  ///< its partitions at one step
  std::vector<double> times{};       ///< of all its steps, if it has any
};

/// Reads the grid in a group. Arrays on points and cells stay in the file until they are wanted. A
/// grid with too few steps is read at its last. `budget` is the bytes that grids may still take,
/// since blocks could share theirs. Throws FileError.
[[nodiscard]] Grid read_grid(const containers::Hdf5File& file, const std::string& group,
                             vtk::DatasetKind kind, std::size_t step, std::size_t& budget);

}  // namespace meshcheck::vtkhdf
