// For two steps of the check that are mostly serial, and need nothing from each other.
#pragma once

#include <cstddef>
#include <functional>

#include "lib/support/parallel.hpp"

namespace meshcheck::fit {

/// Runs both, at the same time if there are enough `faces` to be worth a thread. An idle thread
/// can help with the loops of `first` only, so that should be the longer one.
inline void side_by_side(std::size_t faces, const std::function<void()>& first,
                         const std::function<void()>& second) {
  parallel_for(2, faces < 1024 ? 2 : 1, [&](std::size_t begin, std::size_t end) {
    if (begin == 0) first();
    if (end == 2) second();
  });
}

}  // namespace meshcheck::fit
