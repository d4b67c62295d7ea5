// The `meshcheck` that pip puts in bin/. The program lies in the package, with its libraries, and
// this starts it without starting Python.
#include <glob.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <cstdio>
#include <cstring>
#include <string>

namespace {

constexpr std::string_view record = "meshcheck_fem-" MESHCHECK_VERSION ".dist-info";

std::string own_folder() {
  std::array<char, PATH_MAX> buffer{};
  const ssize_t size = readlink("/proc/self/exe", buffer.data(), buffer.size());
  const std::string path(buffer.data(), size > 0 ? size : 0);
  return path.substr(0, path.rfind('/'));
}

std::string as_pattern(const std::string& path) {
  std::string pattern;
  for (const char letter : path) {
    if (std::strchr("*?[\\", letter) != nullptr) pattern += '\\';
    pattern += letter;
  }
  return pattern;
}

}  // namespace

int main(int /*argc*/, char** argv) {
  const std::string prefix = as_pattern(own_folder()) + "/../";
  // An environment, --user or --prefix; then --target.
  for (const char* packages : {"lib*/python3*/*-packages/", ""}) {
    glob_t found{};
    glob((prefix + packages).append(record).c_str(), 0, nullptr, &found);
    for (std::size_t i = 0; i < found.gl_pathc; ++i) {
      std::string program = found.gl_pathv[i];
      program.replace(program.size() - record.size(), record.size(), "meshcheck/meshcheck");
      execv(program.c_str(), argv);
    }
    globfree(&found);
  }
  std::fputs(
      "meshcheck: error: the package meshcheck-fem is not installed beside this command; run "
      "`python -m meshcheck`, or install it again\n",
      stderr);
  return 2;
}
