// The least that any checker must do: map a file and add up its bytes, on all cores.
#include <atomic>
#include <cstdint>
#include <cstdio>

#include "formats/io/cursor.hpp"
#include "formats/io/streams.hpp"
#include "lib/support/parallel.hpp"
#include "lib/support/processor.hpp"

int main(int argc, char** argv) try {
  using namespace meshcheck;
  if (argc != 2) return 2;
  allow_stepping_off();
  const io::Input input = io::Input::open(argv[1]);
  const std::string_view bytes = input.bytes();
  std::atomic<std::uint64_t> total = 0;
  constexpr std::size_t step = 256;
  parallel_for(bytes.size() / step, 1 << 13, [&](std::size_t begin, std::size_t end) {
    std::uint64_t sum = 0;
    io::in_four_streams(end - begin, [&](std::size_t i) {
      const char* const first = &bytes[(begin + i) * step];
      for (std::size_t at = 0; at < step; at += 8) sum += io::load<std::uint64_t>(first + at);
    });
    total += sum;
  });
  std::printf("%ju\n", static_cast<std::uintmax_t>(total));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
