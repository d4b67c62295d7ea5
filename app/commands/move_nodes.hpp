// What `repair` and `optimize` share: read, move nodes, write, and certify what was written.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "app/cli/command.hpp"
#include "app/cli/options.hpp"
#include "formats/report/model/adjustment.hpp"
#include "formats/report/model/quality.hpp"

namespace meshcheck::app {

struct AdjustFlags {
  std::string mesh;
  std::string output;
  std::string json;
  std::string html;
  std::string vtu;
  std::optional<double> min_ratio;
  std::optional<double> min_scaled_jacobian;  // only `repair` has this and the next
  std::optional<double> min_isotropy;
  ReadFlags read;
  PlaneFlag plane;

  void declare(Command& command, const std::string& min_ratio_help);
  [[nodiscard]] report::Gates gates() const {
    return {min_ratio, min_scaled_jacobian, min_isotropy};
  }
  /// The command line that repairs this mesh into this output, with more options.
  [[nodiscard]] std::string repair_line(std::string_view more) const;
};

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
