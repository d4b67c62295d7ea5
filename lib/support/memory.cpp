#include <sys/mman.h>

#include <cstdlib>
#include <limits>
#include <new>

#include "meshcheck/array.hpp"

namespace meshcheck::detail {

std::shared_ptr<void> allocate(std::size_t count, std::size_t size) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (count == 0) return nullptr;
  if (count > std::numeric_limits<std::size_t>::max() / 2 / size) throw std::bad_alloc();

  const std::size_t alignment = count * size < huge_page ? cache_line : huge_page;
  const std::size_t bytes = (count * size + alignment - 1) / alignment * alignment;
  void* memory = std::aligned_alloc(alignment, bytes);
  if (memory == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  // Faulting in small pages costs more than filling them. This is a hint, and may fail.
  if (alignment == huge_page) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return {memory, [](void* block) { std::free(block); }};
}

}  // namespace meshcheck::detail
