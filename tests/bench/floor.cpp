// The least that any checker must do: map a file and add up its bytes, on all cores.
#include <atomic>
#include <cstdint>
#include <cstdio>

#include "formats/io/cursor.hpp"
#include "lib/support/parallel.hpp"

int main(int argc, char** argv) try {
  using namespace meshcheck;
  if (argc != 2) return 2;
  const io::Input input = io::Input::open(argv[1]);
  const std::string_view bytes = input.bytes();
  std::atomic<std::uint64_t> total = 0;
  parallel_for(bytes.size() / 8, 1 << 18, [&](std::size_t begin, std::size_t end) {
    std::uint64_t sum = 0;
    for (std::size_t i = begin; i < end; ++i) sum += io::load<std::uint64_t>(&bytes[8 * i]);
    total += sum;
  });
  std::printf("%ju\n", static_cast<std::uintmax_t>(total));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
