// Which of a mesh's lines lie nearest to the elements that matter.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck::report::html {

/// Up to `most` of the lines, each given by the vertices at its ends, in the order in which patches
/// reach them that grow from the corners of the sights. A patch grows in proportion to the size of
/// its sight, and that of an earlier sight grows faster.
[[nodiscard]] std::vector<std::size_t> nearest_lines(
    const Column<Point>& vertices, std::span<const std::array<std::size_t, 2>> lines,
    std::span<const std::vector<std::size_t>> corners_of_sights, std::size_t most);

}  // namespace meshcheck::report::html
