// The boxes that meshcheck ships for the Gauss-Lobatto bases. See README.md.
#pragma once

#include <span>

namespace meshcheck::tables {

/// Boxes for n functions on m control nodes. `numbers` holds the m nodes, then m lower and m upper
/// values for each of the first (n + 1) / 2 functions. The rest are their mirror images.
struct Table {
  int n;
  int m;
  const double* numbers;
};

[[nodiscard]] std::span<const Table> lobatto();

}  // namespace meshcheck::tables
