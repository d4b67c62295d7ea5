// Results in words and tables, for people. Users' text in them is already inert for a terminal.
#pragma once

#include <span>
#include <string>

#include "formats/report/model/summary.hpp"
#include "formats/report/wording.hpp"

namespace meshcheck::report {

struct Adjustment;
struct FieldResults;
struct Limiting;

[[nodiscard]] std::string terminal_table(const Table& table, bool colour);
/// A paragraph for each finding that weighs at least this much.
[[nodiscard]] std::string terminal_findings(const FitSummary& fit, IdScopes scopes, Severity least,
                                            bool colour);
/// The closing line, like "PASSED: outcome."
[[nodiscard]] std::string terminal_verdict(bool passed, std::string_view outcome, bool colour);

// Everything about one mesh, for each command. A verdict of success is the last line.
[[nodiscard]] std::string terminal_summary(const Summary& summary, bool colour);
[[nodiscard]] std::string terminal_summary(const FieldResults& results, bool colour);
[[nodiscard]] std::string terminal_summary(const Limiting& limiting, const FieldResults& after,
                                           bool colour);
[[nodiscard]] std::string terminal_summary(const Adjustment& adjustment, bool colour);

/// The verdict of a run over several meshes.
[[nodiscard]] std::string terminal_conclusion(std::span<const Summary> summaries,
                                              std::span<const Summary> skipped, bool colour);

}  // namespace meshcheck::report
