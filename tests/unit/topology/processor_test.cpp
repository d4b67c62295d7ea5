// Moving a thread must not narrow where it may run.
#include "lib/support/processor.hpp"

#include <doctest/doctest.h>

#ifdef __linux__
#include <sched.h>

namespace meshcheck::test {

TEST_CASE("a thread that steps off a processor keeps the set that it was given") {
  allow_stepping_off();
  cpu_set_t given;
  REQUIRE(sched_getaffinity(0, sizeof given, &given) == 0);
  for (const int processor : {current_processor(), -1, CPU_SETSIZE}) {
    step_off(processor);
    cpu_set_t now;
    REQUIRE(sched_getaffinity(0, sizeof now, &now) == 0);
    CHECK(CPU_EQUAL(&given, &now));
  }
}

}  // namespace meshcheck::test
#endif
