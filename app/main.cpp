#include "app/cli/program.hpp"
#include "app/commands/commands.hpp"
#include "lib/support/processor.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace {

/// Each step of a check frees arrays that the next can use. Fresh pages would have to be cleared.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);  // the most that it allows
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

}  // namespace

int main(int argc, char** argv) {
  keep_freed_memory();
  meshcheck::allow_stepping_off();
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  return static_cast<int>(
      meshcheck::app::run_program("meshcheck", meshcheck::app::all_commands(), arguments));
}
