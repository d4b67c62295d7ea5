#include "lib/support/parallel.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <mutex>
#include <utility>

#include "lib/support/arithmetic.hpp"
#include "lib/support/interrupt.hpp"
#include "lib/support/processor.hpp"

namespace meshcheck {
namespace {

thread_local const std::atomic<bool>* stop_here = nullptr;

/// While it lives, this thread works for the run that `stop` ends.
class StopScope {
 public:
  explicit StopScope(const std::atomic<bool>* stop) : outer_(std::exchange(stop_here, stop)) {}
  ~StopScope() { stop_here = outer_; }
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;

 private:
  const std::atomic<bool>* outer_;
};

/// In a virtual machine, Linux often wakes a worker on the processor of the thread that wants its
/// help, and takes up to 10 ms to part them. So a worker looks, once for each job. A new one may
/// not even start until that thread makes way.
class Job {
 public:
  Job() { last_joined = number_; }

  void join() const {
    if (last_joined >= number_) {
      if (turns_to_offer.load(std::memory_order_relaxed) > 0 && turns_to_offer-- > 0) make_way();
      return;
    }
    last_joined = number_;
    turns_to_offer.store(0, std::memory_order_relaxed);
    step_off(processor_);
  }

 private:
  static inline std::atomic<std::uint64_t> count = 0;
  static inline std::atomic<int> turns_to_offer = 2;  // until the first worker joins
  static inline thread_local std::uint64_t last_joined = 0;

  std::uint64_t number_ = ++count;
  int processor_ = current_processor();
};

void obey(const std::atomic<bool>* stop) {
  if (stop != nullptr && stop->load(std::memory_order_relaxed)) throw Interrupted{};
}

}  // namespace

void parallel_for(std::size_t count, std::size_t grain,
                  const std::function<void(std::size_t, std::size_t)>& body) {
  if (count == 0) return;
  const std::atomic<bool>* const stop = stop_here;
  obey(stop);
  const StandardArithmetic here;
  if (count <= grain) return body(0, count);  // a small job starts no thread

  const std::size_t pieces = (count + grain - 1) / grain;
  std::atomic<std::size_t> first_failed = pieces;
  std::exception_ptr failure;
  std::mutex mutex;
  const Job job;
  const auto run_piece = [&](std::size_t piece) {
    job.join();
    if (piece > first_failed) return;
    try {
      obey(stop);
      const StopScope scope(stop);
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

void with_stop(const std::atomic<bool>& stop, const std::function<void()>& work) {
  const StopScope scope(&stop);
  work();
}

int thread_count() { return tbb::this_task_arena::max_concurrency(); }

}  // namespace meshcheck
