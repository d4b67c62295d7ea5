// The shape measures and their gates, in words and tables.
#pragma once

#include <string>
#include <vector>

#include "formats/report/wording.hpp"

namespace meshcheck::report {

/// Like "ratio 0.1 and isotropy 0.3".
[[nodiscard]] std::string describe_gates(const Gates& gates);
/// Like "a ratio of at least 0.1 and an isotropy of at least 0.3"; empty if there is no gate.
[[nodiscard]] std::string describe_gates_met(const Gates& gates);
/// Like "--min-ratio or --min-isotropy", for the joint " or ".
[[nodiscard]] std::string gate_flags(const Gates& gates, std::string_view joint);

/// Like "0.707", or a bracket where that would claim too much.
[[nodiscard]] std::string measure_text(const Interval& bracket);

/// Like "scaled Jacobian 0.707, isotropy 0.667, "; empty if they were not measured.
[[nodiscard]] std::string describe_shape(const std::optional<Quality>& quality);

/// Like "extent (0, 0, 0) to (1, 1, 2), volume 2".
[[nodiscard]] std::string describe_size(const QualitySummary& quality, int dimension);

/// Each measure's worst element, and the histograms.
[[nodiscard]] std::vector<Table> quality_tables(const QualitySummary& quality, IdScopes scopes);

}  // namespace meshcheck::report
