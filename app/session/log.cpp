#include "app/session/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/ansicolor_sink.h>

#include "app/session/progress.hpp"
#include "app/session/terminal.hpp"
#include "formats/report/escape.hpp"

namespace meshcheck::app::log {
namespace {

bool quiet = false;
thread_local std::vector<Message>* captured = nullptr;

spdlog::logger& logger() {
  static spdlog::logger instance = [] {
    const auto mode = has_colour(stderr) ? spdlog::color_mode::always : spdlog::color_mode::never;
    spdlog::logger made("meshcheck",
                        std::make_shared<spdlog::sinks::ansicolor_stderr_sink_mt>(mode));
    made.set_pattern("%n: %^%l%$: %v", spdlog::pattern_time_type::utc);
    return made;
  }();
  return instance;
}

void emit(Level level, std::string_view message) {
  if (quiet && level < Level::alert) return;
  std::string line = report::escape::terminal(message);
  if (captured != nullptr) return captured->push_back({level, std::move(line)});
  const auto hidden = Progress::hide();
  logger().log(level == Level::info    ? spdlog::level::info
               : level == Level::error ? spdlog::level::err
                                       : spdlog::level::warn,
               spdlog::string_view_t(line));
}

}  // namespace

void be_quiet() { quiet = true; }

void info(std::string_view message) { emit(Level::info, message); }
void warning(std::string_view message) { emit(Level::warning, message); }
void alert(std::string_view message) { emit(Level::alert, message); }
void error(std::string_view message) { emit(Level::error, message); }

Capture::Capture(std::vector<Message>& messages) { captured = &messages; }
Capture::~Capture() { captured = nullptr; }

}  // namespace meshcheck::app::log
