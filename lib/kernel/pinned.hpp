// The element types that the kernel is compiled for with their array sizes as constants. Loops over
// so few entries are then several times faster.
#pragma once

#include "lib/kernel/batch.hpp"

namespace meshcheck {

constexpr BatchLayout box_layout(int dim, int p) {
  const int depth = dim == 3 ? p + 1 : 1;
  BatchLayout layout{dim, false, {p + 1, p + 1, depth}};
  for (int a = 0; a < dim; ++a) {
    layout.columns[a] = {p + 1, p + 1, depth};
    --layout.columns[a][a];
  }
  return layout;
}

constexpr BatchLayout simplex_layout(int dim, int p) {
  BatchLayout layout{dim};
  for (int a = 0; a < dim; ++a) layout.columns[a] = {p, p, dim == 3 ? p : 1};
  return layout;
}

constexpr BatchLayout prism_layout(int p) {
  return {3, false, {}, {{{p, p, p + 1}, {p, p, p + 1}, {p + 1, p + 1, p}}}};
}

inline constexpr std::array pinned_layouts{
    box_layout(3, 1),     box_layout(3, 2), box_layout(3, 3),     box_layout(3, 4),
    box_layout(3, 5),     box_layout(3, 6), simplex_layout(3, 1), simplex_layout(3, 2),
    simplex_layout(3, 3), prism_layout(2),  box_layout(2, 1),     box_layout(2, 2),
    box_layout(2, 3),     box_layout(2, 4), simplex_layout(2, 2)};

}  // namespace meshcheck
