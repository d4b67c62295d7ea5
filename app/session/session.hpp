// What a running command is given: its files, its screen and its clock.
#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "app/cli/options.hpp"
#include "app/session/outputs.hpp"
#include "app/session/progress.hpp"
#include "app/session/step_reader.hpp"

namespace meshcheck::app {

/// What a run leaves for a program that calls it, in place of the screen.
struct Transcript {
  std::string screen;
  std::string json;  ///< the JSON report
};

/// A command reserves its outputs first, then reads, works, writes and prints. The outputs are
/// committed when it returns, and removed if it throws.
class Session {
 public:
  explicit Session(const CommonFlags& flags, Transcript* transcript = nullptr);

  [[nodiscard]] Outputs& outputs() { return outputs_; }
  [[nodiscard]] Progress& progress() { return progress_; }
  /// Null on the command line.
  [[nodiscard]] Transcript* transcript() const { return transcript_; }

  /// Reads a step in the phase "read", and protects every file of it from being overwritten.
  [[nodiscard]] MeshFile read(StepReader& reader);

  /// Ends the current phase and starts `name` ("read", "check", "write"), for --timings.
  /// The progress line shows `task`, which has `steps` steps if that is known.
  void phase(std::string_view name, std::string task, std::size_t steps = 0);

  /// Prints results for people, unless --quiet. Pass users' text through escape::terminal().
  void print(std::string_view text);
  /// The same for text whose last line is a verdict. A pass waits until the outputs are safe, and
  /// so does all that is printed after it.
  void conclude(std::string_view text, bool passed);
  /// As print(), even under --quiet.
  void show(std::string_view text);
  /// Where print() writes: standard output, or standard error if a report has taken that.
  [[nodiscard]] std::FILE* screen() const;
  [[nodiscard]] bool colour() const;
  [[nodiscard]] bool quiet() const { return flags_.quiet; }
  [[nodiscard]] const CommonFlags& flags() const { return flags_; }

  /// Commits the outputs, and prints what waited for that and the timings.
  void finish();

 private:
  using Clock = std::chrono::steady_clock;

  void put_on_screen(std::string_view text);

  CommonFlags flags_;
  Transcript* transcript_;
  Outputs outputs_;
  std::string waiting_;                                         // for the screen
  std::vector<std::pair<std::string, Clock::duration>> times_;  // by phase, as first met
  std::string phase_;
  Clock::time_point phase_start_;
  Progress progress_;
};

}  // namespace meshcheck::app
