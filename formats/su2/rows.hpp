// The rows of points and elements in an SU2 file, parsed on all threads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "formats/io/input.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck::su2 {

/// A line like "NELEM= 12", and the rows up to the next such line. All are parts of the input.
struct Section {
  std::string_view keyword{};
  std::string_view value{};
  std::string_view rows{};
};

[[nodiscard]] Column<Point> read_points(const io::Input& input, const Section& section, int axes);

/// A block for each type, with ids that count through the rows from `first_id`. No element may have
/// more than `dimension` dimensions.
[[nodiscard]] std::vector<Block> read_elements(const io::Input& input, const Section& section,
                                               int dimension, std::size_t points,
                                               std::uint64_t first_id);

}  // namespace meshcheck::su2
