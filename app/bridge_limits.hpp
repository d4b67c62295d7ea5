// What the bridges do to survive a damaged file.
#pragma once

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace meshcheck::bridge {

/// A damaged count can make a library ask for any amount of memory.
inline void limit_memory(rlim_t file_size) {
  constexpr rlim_t allowance = rlim_t{3} << 29;
  constexpr rlim_t per_input_byte = 200;
  // Mapped so far: much, where a sanitizer or a threaded BLAS is loaded.
  unsigned long pages = 0;
  std::FILE* const statistics = std::fopen("/proc/self/statm", "r");
  if (statistics == nullptr) return;
  const bool known = std::fscanf(statistics, "%lu", &pages) == 1;
  std::fclose(statistics);
  rlimit limit{};
  if (!known || ::getrlimit(RLIMIT_AS, &limit) != 0) return;
  limit.rlim_cur = std::min(
      limit.rlim_cur, pages * ::sysconf(_SC_PAGESIZE) + allowance + per_input_byte * file_size);
  ::setrlimit(RLIMIT_AS, &limit);
}

}  // namespace meshcheck::bridge
