// What `repair` and `optimize` share: read, move nodes, write, and certify what was written.
#pragma once

#include <cstddef>
#include <functional>
#include <string>

#include "app/commands/adjust_flags.hpp"
#include "formats/report/model/adjustment.hpp"

namespace meshcheck::app {

/// What the file forbids.
struct Restrictions {
  bool hold_boundary = false;  ///< any side of a piece may be a cut
  bool keep_elements = false;  ///< they are shared, or the output takes only coordinates
};

/// How one of the commands moves nodes.
struct Adjuster {
  using OnProgress = std::function<void(std::size_t, std::size_t)>;

  std::string name;  ///< of the phase in --timings
  std::string task;  ///< for the progress line
  bool whole_energy = false;
  bool counts_elements = false;  ///< its progress is in elements mended, not in steps
  std::function<Adjusted(const Mesh&, Restrictions, const OnProgress&)> run{};
  /// What to try if elements remain.
  std::function<std::string(const report::Adjustment&)> advice{};
  std::function<std::vector<std::string>(const report::Adjustment&)> warnings{};
};

[[nodiscard]] ExitCode adjust(Session& session, const AdjustFlags& flags, const Adjuster& adjuster);

}  // namespace meshcheck::app
