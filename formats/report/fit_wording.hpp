// The fit of a mesh in words. Group names and labels in them are not escaped.
#pragma once

#include <string>

#include "formats/report/model/fit.hpp"

namespace meshcheck::report {

/// Three sentences, or runs of them.
struct FindingText {
  std::string problem;
  std::string place;
  std::string remedy;  ///< in the tool that made the file

  [[nodiscard]] std::string whole() const { return problem + ' ' + place + ' ' + remedy; }
};

[[nodiscard]] FindingText describe(const FindingRow& finding, Format format, IdScopes scopes);

/// Like "the fit is proved: no elements overlap, and their faces match".
[[nodiscard]] std::string describe_fit(const FitSummary& fit);

/// What a closing line must add about the fit, like ", but the mesh has flaws (overlap)". It is
/// empty if there is nothing to add.
[[nodiscard]] std::string fit_reservation(const FitSummary& fit, bool elements_passed);

}  // namespace meshcheck::report
