#include "app/session/session.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "app/session/log.hpp"
#include "app/session/signals.hpp"
#include "app/session/terminal.hpp"

namespace meshcheck::app {

Session::Session(const CommonFlags& flags, Transcript* transcript)
    : flags_(flags), transcript_(transcript), progress_(!flags.quiet && transcript == nullptr) {
  if (flags.quiet) log::be_quiet();
}

MeshFile Session::read(StepReader& reader) {
  const std::string& path = reader.path();
  outputs_.protect(path);
  phase("read", "Reading " + path);
  if (transcript_ == nullptr) set_mapped_file(path);
  MeshFile file = reader.next();
  for (const std::string& input : file.inputs) outputs_.protect(input);
  return file;
}

void Session::phase(std::string_view name, std::string task, std::size_t steps) {
  const Clock::time_point now = Clock::now();
  if (!phase_.empty()) {
    auto time = std::ranges::find_if(times_, [&](const auto& t) { return t.first == phase_; });
    if (time == times_.end()) time = times_.insert(time, {phase_, {}});
    time->second += now - phase_start_;
  }
  phase_ = name;
  phase_start_ = now;
  progress_.start(std::move(task), steps);
}

std::FILE* Session::screen() const { return outputs_.use_standard_output() ? stderr : stdout; }

bool Session::colour() const { return transcript_ == nullptr && has_colour(screen()); }

void Session::print(std::string_view text) {
  if (!flags_.quiet) show(text);
}

void Session::conclude(std::string_view text, bool passed) {
  if (flags_.quiet || !passed || !outputs_.uncommitted()) return print(text);
  const std::size_t last_line = text.rfind('\n', text.size() - 2) + 1;  // 0 if it is the only one
  show(text.substr(0, last_line));
  waiting_ += text.substr(last_line);
}

void Session::show(std::string_view text) {
  if (waiting_.empty()) return put_on_screen(text);
  waiting_ += text;
}

void Session::put_on_screen(std::string_view text) {
  if (transcript_ == nullptr) return write_to(screen(), text);
  transcript_->screen += text;
}

void Session::finish() {
  outputs_.commit();
  put_on_screen(waiting_);
  phase("", "");
  if (!flags_.timings) return;
  for (const auto& [name, time] : times_) {
    const double seconds = std::chrono::duration<double>(time).count();
    write_to(stderr, fmt::format("{:<8} {:9.4f} s\n", name, seconds));
  }
}

}  // namespace meshcheck::app
