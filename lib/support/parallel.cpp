#include "lib/support/parallel.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>

#include "lib/support/arithmetic.hpp"

namespace meshcheck {

void parallel_for(std::size_t count, std::size_t grain,
                  const std::function<void(std::size_t, std::size_t)>& body) {
  if (count == 0) return;
  const StandardArithmetic here;
  if (count <= grain) return body(0, count);  // a small job starts no thread

  const std::size_t pieces = (count + grain - 1) / grain;
  std::atomic<std::size_t> first_failed = pieces;
  std::exception_ptr failure;
  std::mutex mutex;
  const auto run_piece = [&](std::size_t piece) {
    if (piece > first_failed) return;
    try {
      const StandardArithmetic there;
      body(piece * grain, std::min(count, (piece + 1) * grain));
    } catch (...) {
      const std::scoped_lock lock(mutex);
      if (piece < first_failed) {
        first_failed = piece;
        failure = std::current_exception();
      }
    }
  };
  // Isolated, so that a waiting thread takes up no outer piece while it holds a lock or scratch.
  tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::size_t{0}, pieces, run_piece); });
  if (failure) std::rethrow_exception(failure);
}

void with_threads(int threads, const std::function<void()>& work) {
  if (threads <= 0) return work();
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute(work);
}

int thread_count() { return tbb::this_task_arena::max_concurrency(); }

}  // namespace meshcheck
