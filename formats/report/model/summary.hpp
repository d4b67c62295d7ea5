// What a check found in one mesh. Summaries of a mesh's pieces add up to that of the whole.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "formats/report/model/fit.hpp"
#include "formats/report/model/labels.hpp"
#include "formats/report/model/quality.hpp"
#include "formats/report/model/row.hpp"
#include "formats/report/model/time_step.hpp"
#include "meshcheck/certify.hpp"

namespace meshcheck::report {

/// A number of elements for each Verdict.
using Counts = std::array<std::size_t, 4>;

inline constexpr std::array all_verdicts{Verdict::valid, Verdict::degenerate, Verdict::reversed,
                                         Verdict::invalid};
inline constexpr std::size_t worst_listed = 10;

[[nodiscard]] std::size_t total(const Counts& counts);
[[nodiscard]] inline std::size_t count(const Counts& counts, Verdict verdict) {
  return counts[static_cast<std::size_t>(verdict)];
}

/// Why a file that was found in a directory is passed over, which is no error.
enum class Skipped : std::uint8_t { no, unread_format, nothing_to_check };

/// As LeastRatio. The least of those of a mesh's pieces is that of the whole.
struct WorstRatio {
  double bound = 0;
  std::optional<ElementId> element{};
};

struct Summary {
  std::string file{};
  std::string error{};  ///< why the mesh could not be checked; if set, what follows is empty
  Skipped skipped = Skipped::no;  ///< then `error` only gives the reason

  TimeStep step{};
  std::string description{};
  std::vector<std::string> notes{};
  int dimension = 0;
  Facing facing = Facing::automatic;
  std::map<int, std::string> group_names{};
  std::vector<IdScope> id_scopes{};
  std::size_t boundary = 0;
  /// For advice: a whole command, with the options of the check. Empty if the mesh is no file.
  std::string repair_command{};

  Gates gates{};
  Counts counts{};
  Counts failed{};            ///< those that fail only by a gate count as valid
  std::size_t undecided = 0;  ///< see Report::undecided
  std::size_t loose = 0;
  std::vector<Row> worst{};
  std::optional<WorstRatio> worst_ratio{};  ///< of a pass, if it was asked for
  Evidence evidence{};
  FitSummary fit{};
  std::optional<QualitySummary> quality{};

  std::string drawing{};                 ///< its part of the HTML page, if that is asked for
  bool tagged = false;                   ///< a tagged copy was written,
  std::vector<std::string> lost{};       ///< which lacks these
  std::vector<std::string> unwritten{};  ///< why files of its own could not be written

  [[nodiscard]] bool passed() const { return error.empty() && total(failed) == 0 && fit.passed; }
  /// Whether a finding of the fit deserves attention, though it fails nothing.
  [[nodiscard]] bool warned() const { return !fit.kinds(Severity::warning).empty(); }
  /// The number of elements by shape and order.
  [[nodiscard]] std::map<std::pair<Shape, int>, std::size_t> kinds() const;
  /// Adds another piece of the same mesh.
  void add(const Summary& piece);
};

}  // namespace meshcheck::report
