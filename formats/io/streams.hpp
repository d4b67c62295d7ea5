// The order in which to pass over memory that is not yet in cache.
#pragma once

#include <cstddef>

namespace meshcheck::io {

/// Calls visit(i) once for each i below `count`, going through the four quarters side by side.
/// A processor fetches ahead only within a page, so one stream leaves it waiting at each new one.
/// A step should take at most about 1 KB.
template <class Visit>
void in_four_streams(std::size_t count, const Visit& visit) {
  const std::size_t quarter = (count + 3) / 4;
  for (std::size_t first = 0; first < quarter; ++first) {
    for (std::size_t i = first; i < count; i += quarter) visit(i);
  }
}

}  // namespace meshcheck::io
