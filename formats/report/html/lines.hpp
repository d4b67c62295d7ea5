// Edges as the page's data.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "formats/report/html/json.hpp"
#include "formats/report/html/sketch.hpp"

namespace meshcheck::report::html {

/// No line takes much less.
inline constexpr std::size_t bytes_per_line = 48;

/// The degree of the polynomial that the page draws an element with. It is exact unless the element
/// is rational: then a higher one makes a picture that is close enough.
[[nodiscard]] int drawn_degree(const Mesh& mesh, const Block& block);

/// Point `i` of the Chebyshev points of a degree on [0, 1].
[[nodiscard]] double chebyshev_point(int i, int degree);

/// As many of the lines as fit in `room` bytes. Each is [outline, normal, start, offsets...], where
/// the offsets lead from its start to its further Chebyshev points, or only to its end if it is
/// straight. It has the decimals that keep its element's width, however thin that is.
[[nodiscard]] JsonArray lines_json(const Mesh& mesh, std::span<const SketchLine> lines,
                                   const Frame& frame, std::size_t room);

}  // namespace meshcheck::report::html
