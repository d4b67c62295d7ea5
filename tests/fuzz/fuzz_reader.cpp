// A libFuzzer target for every reader. $SEEDS names the folder of the format to start from.
#include <fcntl.h>

#include <cerrno>
#include <cstdarg>
#include <cstdint>
#include <cstdlib>

#include "tests/fuzz/promises.hpp"

namespace {

bool reading = false;

std::string seed_folder() {
  const char* const folder = std::getenv("SEEDS");
  return std::string(folder != nullptr ? folder : "/dev/null") + '/';
}

}  // namespace

extern "C" int __real_open(const char* path, int flags, ...);

// A file may name pieces or includes. Those of a mutated one are looked for among the seeds only.
extern "C" int __wrap_open(const char* path, int flags, ...) {
  const std::string_view name = path;
  if (reading && (!name.starts_with(seed_folder()) || name.find("..") != std::string_view::npos)) {
    errno = ENOENT;
    return -1;
  }
  va_list arguments;
  va_start(arguments, flags);
  const mode_t mode = (flags & O_CREAT) != 0 ? va_arg(arguments, mode_t) : 0;
  va_end(arguments);
  return __real_open(path, flags, mode);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace meshcheck;
  reading = true;
  try {
    test::check_promises(
        read_mesh(io::Input::from_bytes(seed_folder() + "mutant", std::string(data, data + size))));
  } catch (const FileError&) {  // the only way in which reading may fail
  }
  reading = false;
  return 0;
}
