// A short, repeatable cousin of ./dev fuzz.
#include <doctest/doctest.h>

#include <array>
#include <filesystem>
#include <random>
#include <set>

#include "formats/catalogue.hpp"
#include "formats/identify.hpp"
#include "tests/fuzz/promises.hpp"

namespace meshcheck::test {
namespace {

// Replaces the number at or after `at`.
void replace_number(std::string& bytes, std::size_t at, std::string_view number) {
  const std::size_t begin = bytes.find_first_of("0123456789", at);
  if (begin == std::string::npos) return;
  bytes.replace(begin, bytes.find_first_not_of("0123456789.", begin) - begin, number);
}

std::string mutated(std::string bytes, std::mt19937& random) {
  constexpr std::array numbers{"0",     "1",          "7",          "-1",
                               "99999", "2147483647", "4294967296", "9223372036854775807",
                               "1e999", "nan"};
  // Half of the changes fall near the start, where the counts and headers are.
  const std::size_t reach =
      random() % 2 == 0 ? bytes.size() : std::min<std::size_t>(bytes.size(), 500);
  const std::size_t at = random() % reach;
  const std::size_t length = 1 + random() % 40;
  switch (random() % 7) {
    case 0: bytes.resize(at); break;
    case 1: bytes.erase(at, length); break;
    case 2: bytes.insert(at, bytes.substr(at, length)); break;
    case 3: bytes[at] ^= static_cast<char>(1 << random() % 8); break;
    case 4: bytes.replace(at, 4, "\xFF\xFF\xFF\x7F"); break;
    default: replace_number(bytes, at, numbers[random() % numbers.size()]);
  }
  return bytes;
}

/// The small files in test-meshes/ that are in a format.
std::set<std::string> seeds_of(const FormatEntry& format) {
  namespace fs = std::filesystem;
  std::string name = lower_case(format.name);
  name.resize(std::min(name.size(), name.find_first_of(" +")));  // the folder of "Nek re2" is nek
  std::set<std::string> paths;
  for (const auto& entry : fs::directory_iterator("test-meshes/" + name)) {
    if (!entry.is_regular_file() || entry.file_size() > 60'000) continue;
    const FormatEntry* own = likely_format(entry.path());
    if (own != nullptr && own->format == format.format) paths.insert(entry.path());
  }
  return paths;
}

void survive_mutants(const FormatEntry& format) {
  int accepted = 0;
  int refused = 0;
  std::mt19937 random(1);
  for (const std::string& path : seeds_of(format)) {
    const std::string seed(io::Input::open(path).bytes());
    // Each HDF5 file starts a process.
    for (int i = 0; i < (containers::is_hdf5(seed) ? 25 : 100); ++i) {
      CAPTURE(path);
      CAPTURE(i);
      try {
        check_promises(read_mesh(io::Input::from_bytes(path + ".mutant", mutated(seed, random))));
        ++accepted;
      } catch (const FileError&) {
        ++refused;
      } catch (const std::exception& error) {
        FAIL(std::string(error.what()));
      }
    }
  }
  CAPTURE(std::string(format.name));
  CHECK(accepted > 0);
  CHECK(refused > 0);
}

TEST_CASE("a damaged file of any format is refused, or read as a sound mesh") {
  for (const FormatEntry& format : catalogue()) {
    if (format.format) survive_mutants(format);
  }
}

}  // namespace
}  // namespace meshcheck::test
