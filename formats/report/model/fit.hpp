// How a mesh fits together, with all that a report says about it. It needs no mesh to be read.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "formats/report/model/labels.hpp"
#include "meshcheck/fit.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::report {

inline constexpr std::size_t most_ids_listed = 1000;
inline constexpr std::size_t most_groups_listed = 8;

[[nodiscard]] std::vector<FindingKind> all_finding_kinds();

/// What the user lets pass. Without it, findings only warn.
struct FitPolicy {
  bool strict = false;
  std::vector<FindingKind> denied{};
  std::vector<FindingKind> allowed{};
};

/// How much a finding weighs under a FitPolicy.
enum class Severity : std::uint8_t { note, allowed, warning, failure };

[[nodiscard]] Severity severity_of(FindingKind kind, const FitPolicy& policy);

/// The least ids of some elements.
struct IdList {
  std::vector<ElementId> ids{};  ///< ascending, at most most_ids_listed
  std::size_t total = 0;
};

struct FindingRow {
  FindingKind kind = FindingKind::overlap;
  Severity severity = Severity::note;
  std::size_t count = 0;
  Point point{};
  IdList elements{};
  IdList boundary{};
  IdList failing_shells{};
  std::vector<std::string> groups{};  ///< of them all, at most most_groups_listed
};

struct FitSummary {
  bool tried = false;  ///< false with --elements-only
  Fit fit = Fit::unchecked;
  bool passed = true;
  Format format = Format::gmsh;  ///< tells which tool the advice is for
  std::size_t joined = 0;
  std::vector<FindingRow> findings{};

  /// The names of the findings that weigh this much, joined by commas.
  [[nodiscard]] std::string kinds(Severity severity) const;
  /// Takes in the next share of the same mesh. It has the same findings, with its own elements.
  void add(const FitSummary& share);
};

/// With what the file says about itself.
[[nodiscard]] FitOptions fit_options(const MeshFile& file, FitOptions options);
/// Whether the file does not mean its elements to share nodes throughout.
[[nodiscard]] bool is_pieced(const MeshFile& file);

/// check_fit(), with all that the file says about itself added to the options.
[[nodiscard]] FitReport check_file_fit(const MeshFile& file, const Report& validity,
                                       FitOptions options = {});

[[nodiscard]] FitSummary summarise_fit(const MeshFile& file, const Report& validity,
                                       const std::optional<FitReport>& report,
                                       const FitPolicy& policy = {});

}  // namespace meshcheck::report
