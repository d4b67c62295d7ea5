// The commands, run for a calling program: they print nothing, and give their results back.
#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "app/session/log.hpp"
#include "app/session/session.hpp"

namespace meshcheck::python {

/// One time step's rows, by ascending id.
struct ElementColumns {
  std::vector<std::int64_t> ids;
  std::vector<std::uint8_t> verdicts;
  std::vector<std::uint8_t> failed;
  std::vector<double> ratios;
  /// [element][lower, upper]; empty unless shapes were measured.
  std::vector<double> scaled_jacobians;
  std::vector<double> isotropies;
  std::vector<std::string> labels;  ///< empty unless the file numbers its parts afresh
};

struct Outcome {
  app::Transcript transcript;
  std::vector<app::log::Message> messages;
  std::vector<ElementColumns> steps;
  std::string page;
};

/// The words of a command line. Whoever sets `stop` makes the run throw Interrupted.
struct Call {
  std::vector<std::string> arguments;
  const std::atomic<bool>* stop = nullptr;
};

/// A command's options by their long names, each with the kind of its value: "flag", "number",
/// "text" or "list".
[[nodiscard]] std::map<std::string, std::string> option_kinds(const std::string& command);

// These throw UsageError for their arguments, and FileError for their files.

/// Checks one mesh. The JSON report lists no failures, since the columns hold them. If `page` is
/// set, the HTML page is made, and no file is written.
[[nodiscard]] Outcome check(const Call& call, const app::MeshSupply& supply, bool page);
[[nodiscard]] Outcome repair(const Call& call);

}  // namespace meshcheck::python
