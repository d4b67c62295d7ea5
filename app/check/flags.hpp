// The options of `check`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/check/fit_flags.hpp"
#include "app/cli/command.hpp"
#include "app/cli/options.hpp"

namespace meshcheck::app {

struct CheckFlags {
  std::vector<std::string> meshes;
  std::vector<std::string> exclude;
  std::optional<double> tolerance;
  std::optional<double> min_ratio;
  std::optional<double> min_scaled_jacobian;
  std::optional<double> min_isotropy;
  bool quality = false;
  std::vector<std::string> allow;
  FitFlags fit;
  BoundingFlags bounding;
  ReadFlags read;
  PlaneFlag plane;

  // Reports of the whole run.
  std::string csv;
  std::string json;
  std::string junit;
  std::string html;
  bool github = false;
  // Files of each mesh.
  std::string vtu;
  std::string witnesses;
  std::string tagged;
  std::string findings;

  /// The command that fills these flags, but for its `run`.
  [[nodiscard]] Command command();
  /// Asks for no report and no file.
  void drop_outputs();
};

}  // namespace meshcheck::app
