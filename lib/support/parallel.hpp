// Threads. Only parallel.cpp knows that they come from oneTBB.
#pragma once

#include <cstddef>
#include <functional>

namespace meshcheck {

/// Calls body(begin, end) on [0, count) in pieces of `grain`. The pieces are the same on any
/// number of threads, and so is the exception, if any: that of the first piece to throw one.
void parallel_for(std::size_t count, std::size_t grain,
                  const std::function<void(std::size_t, std::size_t)>& body);

/// Runs `work` with parallel_for using this many threads; 0 means every core.
void with_threads(int threads, const std::function<void()>& work);

/// The number of threads that parallel_for may use here.
[[nodiscard]] int thread_count();

}  // namespace meshcheck
