// The node orders that one format's elements are mistakenly written in.
#pragma once

#include "lib/diagnosis/diagnosis.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck {

/// For diagnose(): how elements read from a file of this format would be read by other rules.
[[nodiscard]] NodeOrders other_node_orders(Format format);

}  // namespace meshcheck
