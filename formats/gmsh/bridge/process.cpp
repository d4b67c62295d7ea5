#include "formats/gmsh/bridge/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <optional>
#include <system_error>

#include "formats/gmsh/bridge/protocol.hpp"
#include "formats/io/descriptor.hpp"
#include "formats/io/output.hpp"
#include "formats/io/process.hpp"

namespace meshcheck::msh::bridge {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

std::string find_program(const io::Input& input) {
  if (const auto found = io::find_bridge("meshcheck-gmsh", "MESHCHECK_GMSH")) return *found;
  input.fail(
      "--reader gmsh needs the Gmsh bridge, meshcheck-gmsh, which is not installed beside "
      "meshcheck; build it with the Gmsh SDK (libgmsh-dev), or set MESHCHECK_GMSH to its path");
}

/// Some ten times what the SDK needs on a busy machine.
std::chrono::duration<double> time_limit(std::size_t bytes) {
  const char* chosen = std::getenv("MESHCHECK_GMSH_TIMEOUT");
  const double seconds = chosen == nullptr ? 0 : std::atof(chosen);
  return std::chrono::duration<double>(seconds > 0 ? std::min(seconds, 1e6) : 10 + 1e-6 * bytes);
}

/// A fresh folder that only this user can enter.
class PrivateFolder {
 public:
  explicit PrivateFolder(const io::Input& input) {
    const char* parent = std::getenv("TMPDIR");
    path_ =
        fs::absolute(parent != nullptr && *parent != '\0' ? parent : "/tmp") / "meshcheck-XXXXXX";
    if (::mkdtemp(path_.data()) == nullptr) {
      input.fail(fmt::format("the Gmsh bridge needs a folder in $TMPDIR or /tmp: {}",
                             std::strerror(errno)));
    }
  }
  PrivateFolder(const PrivateFolder&) = delete;
  PrivateFolder& operator=(const PrivateFolder&) = delete;
  ~PrivateFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::string file(std::string_view name) const { return fs::path(path_) / name; }

 private:
  std::string path_;
};

/// Runs the bridge and collects what it says.
class Listener {
 public:
  /// Returns its wait status, or nothing if time runs out. Throws std::system_error.
  std::optional<int> run(std::vector<std::string> words, std::chrono::duration<double> limit,
                         std::string& said) {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0)
      throw std::system_error(errno, std::generic_category());
    messages_ = io::Descriptor(ends[0]);
    constexpr int none = io::Process::null_device;
    io::Process bridge(std::move(words), {none, none, io::Descriptor(ends[1]).get()});

    for (const auto deadline = Clock::now() + limit; Clock::now() < deadline;) {
      if (listen(said)) continue;
      if (const std::optional<int> status = bridge.status()) {
        while (Clock::now() < deadline && listen(said)) {
        }
        return status;
      }
    }
    return std::nullopt;
  }

 private:
  /// Waits a moment for text, and says whether any came.
  bool listen(std::string& said) {
    constexpr std::size_t most_kept = 1 << 16;
    pollfd request{messages_.get(), POLLIN, 0};
    if (::poll(&request, 1, messages_ ? 100 : 1) <= 0) return false;
    std::array<char, 4096> chunk{};
    const ssize_t got = ::read(messages_.get(), chunk.data(), chunk.size());
    if (got == 0) messages_ = io::Descriptor();
    if (got <= 0) return false;
    said.append(chunk.data(), got);
    if (said.size() > 2 * most_kept) said.erase(0, most_kept);
    return true;
  }

  io::Descriptor messages_;
};

/// The rest of each line that starts with `mark`, once each, as plain text.
std::vector<std::string> marked_lines(std::string_view said, std::string_view mark) {
  std::vector<std::string> lines;
  while (!said.empty()) {
    const std::string_view line = said.substr(0, said.find('\n'));
    said.remove_prefix(std::min(said.size(), line.size() + 1));
    if (!line.starts_with(mark)) continue;
    std::string text = io::to_utf8(line.substr(mark.size(), 200));
    std::erase_if(text, [](unsigned char c) { return c < ' '; });
    if (std::ranges::find(lines, text) == lines.end()) lines.push_back(std::move(text));
  }
  return lines;
}

std::string failure(int status, std::string_view said) {
  if (const auto errors = marked_lines(said, error_mark); !errors.empty()) {
    return "the Gmsh SDK cannot read it: " + errors.front();
  }
  if (WIFSIGNALED(status)) {
    return fmt::format("the Gmsh bridge crashed on it ({}); the file may be damaged",
                       ::strsignal(WTERMSIG(status)));
  }
  const std::vector<std::string> lines = marked_lines(said, "");
  return fmt::format("the Gmsh bridge ended with code {} and no mesh{}", WEXITSTATUS(status),
                     lines.empty() ? "" : ": " + lines.back());
}

}  // namespace

Conversion run(const io::Input& input, std::string_view bytes) {
  const std::string program = find_program(input);
  const PrivateFolder folder(input);
  io::Output copy(folder.file(input_name));
  copy.write(bytes);
  copy.commit();

  std::string said;
  const auto limit = time_limit(bytes.size());
  std::optional<int> status;
  try {
    status = Listener().run({program, folder.path()}, limit, said);
  } catch (const std::system_error& error) {
    input.fail(fmt::format("the Gmsh bridge {}", error.what()));
  }
  if (!status) {
    input.fail(
        fmt::format("the Gmsh bridge hangs on it, and was stopped after {:.3g} s; if it is "
                    "only slow, set MESHCHECK_GMSH_TIMEOUT to more seconds",
                    limit.count()));
  }
  const std::string result = folder.file(output_name);
  if (*status != 0 || ::access(result.c_str(), R_OK) != 0) input.fail(failure(*status, said));
  return {io::Input::from_bytes(input.name() + " (as the Gmsh SDK read it)",
                                std::string(io::Input::open(result).bytes())),
          marked_lines(said, warning_mark)};
}

}  // namespace meshcheck::msh::bridge
