// The options that `repair` and `optimize` share.
#pragma once

#include <optional>
#include <string>

#include "app/cli/command.hpp"
#include "app/cli/options.hpp"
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

}  // namespace meshcheck::app
