#include "lib/support/processor.hpp"

#include <atomic>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

namespace meshcheck {
namespace {

std::atomic<bool> stepping_off = false;

}  // namespace

void allow_stepping_off() { stepping_off = true; }

void make_way() {
  if (stepping_off) std::this_thread::yield();
}

#ifdef __linux__
int current_processor() { return sched_getcpu(); }

void step_off(int processor) {
  if (!stepping_off) return;
  if (processor < 0 || processor >= CPU_SETSIZE || current_processor() != processor) return;
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0 || CPU_COUNT(&allowed) < 2) return;
  cpu_set_t others = allowed;
  CPU_CLR(processor, &others);
  if (sched_setaffinity(0, sizeof others, &others) == 0)
    sched_setaffinity(0, sizeof allowed, &allowed);
}
#else
int current_processor() { return -1; }

void step_off(int /*processor*/) {}
#endif

}  // namespace meshcheck
