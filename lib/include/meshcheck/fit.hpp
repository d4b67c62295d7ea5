// Proves that the elements of a mesh fit together, or finds where they do not.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "meshcheck/certify.hpp"

namespace meshcheck {

enum class Fit : std::uint8_t {
  proved,     ///< no point lies inside two elements or twice in one, and there is no flaw
  flawed,     ///< some finding is a flaw
  undecided,  ///< no flaw was found, and the proof stopped at FindingKind::undecided
  unchecked   ///< no flaw was found, but the proof needs elements that pass with det J > 0
};

/// Each comment says what FitFinding::count counts.
enum class FindingKind : std::uint8_t {
  overlap,            ///< elements proved to share a point; there may be more
  duplicate_element,  ///< elements with the nodes of an earlier one
  unmerged_nodes,     ///< pairs of faces that coincide, but have nodes of their own
  non_conforming,     ///< faces that touch another over an area without matching it
  mismatched_face,    ///< pairs of faces with the same corners, but another shape or other nodes
  flipped_normal,     ///< edges between two surface elements that face opposite ways
  stray_boundary,     ///< boundary elements that are no face of an element
  periodic_mismatch,  ///< nodes that are not their source's image, and elements that collapse
  negative_radius,    ///< elements that reach across the axis
  untagged_boundary,  ///< boundary faces with no boundary element, where others have one
  disconnected,       ///< bodies
  unused_nodes,       ///< nodes in no element
  no_group,           ///< elements in no group, where there are groups
  no_solids,          ///< surface elements, where solids were meant
  folded_surface,     ///< edges between two surface elements that lie back on each other
  undecided           ///< places where the proof reached its limit
};

/// Like "duplicate-element".
[[nodiscard]] std::string_view name(FindingKind kind);
[[nodiscard]] std::string_view name(Fit fit);
/// The other kinds are notes, which a proved mesh may have.
[[nodiscard]] bool is_flaw(FindingKind kind);

struct FitFinding {
  FindingKind kind = FindingKind::overlap;
  std::size_t count = 0;
  /// A place to look at. That of an overlap is proved to lie in two elements, or twice in one.
  Point point{};
  std::vector<std::size_t> elements{};  ///< ascending; see ElementIndexer
  std::vector<std::size_t> boundary{};  ///< likewise, in Mesh::boundary
  /// Of `boundary`, the shells whose own det J is not proved positive.
  std::vector<std::size_t> failing_shells{};
};

struct FitOptions {
  /// Faces closer than this share of their size, or than Mesh::precision can tell, are in contact.
  double contact_tolerance = 1e-6;
  std::optional<int> radial_axis{};  ///< 0 for x or 1 for y: a coordinate that may not be negative
  bool piece = false;                ///< part of a larger mesh, so its boundary includes cuts
  bool describes_volumes = false;    ///< the file speaks of volumes, whatever elements it holds
  bool closed_means_solid = false;   ///< a closed surface from this source is usually a mistake
  /// The solver couples periodic faces and not their nodes, so one element may span a period.
  bool periodic_by_faces = false;
};

/// The same on any number of threads.
struct FitReport {
  Fit fit = Fit::unchecked;
  std::vector<FitFinding> findings{};  ///< at most one of each kind, in the order of the kinds
  /// Pairs of faces that share no nodes by the file's design, and were joined by position. The
  /// proof then holds for points farther from them than the contact tolerance.
  std::size_t joined = 0;

  /// Null if there is none.
  [[nodiscard]] const FitFinding* find(FindingKind kind) const;
};

/// Checks the whole mesh, on all threads of the current oneTBB arena. `validity` must be what
/// certify() gave for this mesh. Throws std::invalid_argument if it is of another size.
[[nodiscard]] FitReport check_fit(const Mesh& mesh, const Report& validity,
                                  const FitOptions& options = {});

}  // namespace meshcheck
