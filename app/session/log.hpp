// Messages on standard error. Each is one line, and users' text in it is made inert.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace meshcheck::app::log {

/// From now on, drops info() and warning().
void be_quiet();

void info(std::string_view message);
void warning(std::string_view message);
/// A warning that --quiet does not hide: something is lost, or a pass may mislead.
void alert(std::string_view message);
void error(std::string_view message);

enum class Level : std::uint8_t { info, warning, alert, error };

struct Message {
  Level level;
  std::string text;
};

/// While it lives, this thread's messages go to a list instead.
class Capture {
 public:
  explicit Capture(std::vector<Message>& messages);
  ~Capture();
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
};

}  // namespace meshcheck::app::log
