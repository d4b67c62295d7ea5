// What the searches on Bernstein coefficients share, in either precision.
#pragma once

#include <utility>

#include "lib/kernel/tensor.hpp"

namespace meshcheck {

/// The least coefficient of a cell.
template <class T>
struct LeastCoefficient {
  const T* entry;
  const Position& at;
  const Extents& extents;
  std::array<int, 3> steps;  ///< from one entry to the next

  /// The polynomial is a convex combination of its values on a face and of the coefficients off
  /// that face. So if none of those matters, the cell can become the face. This tries the nearest.
  [[nodiscard]] bool may_lose(int axis, T cutoff) const {
    if (extents[axis] == 1 || (at[axis] != 0 && at[axis] != extents[axis] - 1)) return false;
    return entry[at[axis] == 0 ? steps[axis] : -steps[axis]] > cutoff;
  }

  /// The axis along which the polynomial is furthest above it. An axis on which it is first or last
  /// scores zero, so a minimum along an edge or face is not split across. basis(n, i) points to the
  /// n basis functions at the point of coefficient i.
  template <class Basis>
  [[nodiscard]] int loosest_axis(const Basis& basis) const {
    if (extents[1] == 1 && extents[2] == 1) return 0;
    std::array<T, 3> gap{};
    for (int a = 0; a < 3; ++a) {
      const T* line = entry - at[a] * steps[a];
      const T* weights = basis(extents[a], at[a]);
      for (int i = 0; i < extents[a]; ++i) gap[a] += weights[i] * (line[i * steps[a]] - *entry);
    }
    const int better = gap[1] > gap[0] ? 1 : 0;
    return gap[2] > gap[better] ? 2 : better;
  }
};

/// An axis that a cell has lost goes last, so that the others fill the vectors.
template <class... Arrays>
void move_last(int axis, Arrays&... each) {
  for (int a = axis; a < 2; ++a) (std::swap(each[a], each[a + 1]), ...);
}

}  // namespace meshcheck
