// Pointers to failing elements that a viewer would draw narrower than a pixel.
#pragma once

#include <span>
#include <vector>

#include "formats/report/model/row.hpp"

namespace meshcheck::report {

/// None if at least half of the rows' elements can be seen when all are in view. Otherwise a copy
/// of each of the worst 1000 narrow ones, whose geometry is a needle with its tip at the witness.
[[nodiscard]] std::vector<Row> pins_for(std::span<const Row> rows);

}  // namespace meshcheck::report
