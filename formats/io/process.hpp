// The programs that hold libraries apart from meshcheck: finding one, and running it.
#pragma once

#include <sys/types.h>

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace meshcheck::io {

/// The path in the environment variable, if that is set. Otherwise `name` is looked for in the
/// folder of this program or library and then in those of PATH, and in ../libexec/meshcheck of
/// each.
[[nodiscard]] std::optional<std::string> find_bridge(std::string_view name, const char* variable);

/// A running program, killed if it is still there at the end.
class Process {
 public:
  static constexpr int null_device = -1;

  /// `files` become its descriptors 0, 1 and so on. Throws std::system_error.
  Process(std::vector<std::string> words, std::initializer_list<int> files);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() { stop(); }

  /// Its wait status, if it has ended.
  [[nodiscard]] std::optional<int> status();
  /// Kills it unless it has ended, and returns its wait status.
  int stop();

 private:
  void reap(int options);

  pid_t id_ = 0;
  std::optional<int> status_;
};

}  // namespace meshcheck::io
