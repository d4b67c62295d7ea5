// The steps of the check, in order. docs/fit.md has the argument.
#include "meshcheck/fit.hpp"

#include <stdexcept>
#include <tuple>

#include "lib/fit/findings/boundary_elements.hpp"
#include "lib/fit/findings/face_keys.hpp"
#include "lib/fit/findings/joins.hpp"
#include "lib/fit/findings/periodic.hpp"
#include "lib/fit/findings/shell_shape.hpp"
#include "lib/fit/findings/surface_overlap.hpp"
#include "lib/fit/side_by_side.hpp"
#include "lib/fit/steps.hpp"
#include "lib/mesh/mirror.hpp"
#include "lib/support/arithmetic.hpp"

namespace meshcheck {
namespace fit {
namespace {

/// A degenerate element may have collapsed, or its nodes be no numbers. It may also be numbered
/// either way round, so nothing follows if a face that it shares fails to cancel.
void drop_degenerate_faces(Skin& skin) {
  const std::vector<Face>& faces = skin.loose;
  std::vector<FaceKey> keys(faces.size());
  std::ranges::transform(faces, keys.begin(), FaceKeys(skin.mesh.blocks));
  const Buffer<std::size_t> first = first_equal(keys);
  std::vector<bool> dropped(faces.size());
  for (std::size_t i = 0; i < faces.size(); ++i) {
    if (skin.verdicts[faces[i].element] == Verdict::degenerate) dropped[first[i]] = true;
  }
  std::vector<Face> kept;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    if (!dropped[first[i]]) kept.push_back(faces[i]);
  }
  skin.loose = std::move(kept);
}

/// Each element of a surface mesh, as a face.
std::vector<Face> whole_elements(std::span<const Verdict> verdicts) {
  std::vector<Face> faces;
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    if (verdicts[i] == Verdict::valid) faces.push_back({i, whole_element});
  }
  return faces;
}

/// Where the proof stopped, for when no flaw explains that.
FitFinding undecided(const Shell& shell, const Obstacles& obstacles) {
  FitFinding finding{FindingKind::undecided};
  const auto add = [&](std::size_t a, std::size_t b, const Param& at) {
    if (finding.count++ == 0) finding.point = point_on(shell.patches(), shell.face(a), at);
    finding.elements.insert(finding.elements.end(), {shell.face(a).element, shell.face(b).element});
  };
  if (const std::optional<std::size_t> face = shell.gap()) add(*face, *face, {0.5, 0.5});
  for (const auto& [a, b, place] : obstacles.impasses) add(a, b, place.on_a);
  for (const auto* faces : {&obstacles.nested.enclosed, &obstacles.nested.unknown}) {
    for (const std::size_t face : *faces) add(face, face, {0.5, 0.5});
  }
  return finding;
}

void look_for_solids(const Shell& shell, std::size_t elements, const FitOptions& options,
                     Findings& findings) {
  const Mesh& mesh = shell.patches().mesh();
  if (mesh.dimension() != 2) return;
  bool closed = options.closed_means_solid && shell.patches().is_surface() && shell.size() > 0;
  for (std::size_t slot = 0; slot < 4 * shell.size() && closed; ++slot)
    closed = !shell.is_free(slot);
  if (closed || options.describes_volumes) {
    file({FindingKind::no_solids, elements, middle_of(mesh, mesh.blocks, 0)}, findings);
  }
}

/// Whether the faces that are left are the mesh's true boundary.
bool knows_rim(const Validity& validity, const FitOptions& options) {
  return !options.piece && validity.count(Verdict::degenerate) == 0;
}

/// The faces on the rim of the mesh that need no boundary element.
std::vector<Face> untagged_by_design(std::vector<Face> periodic,
                                     std::span<const FacePair> touching) {
  for (const FacePair& pair : touching) periodic.insert(periodic.end(), pair.begin(), pair.end());
  std::ranges::sort(periodic);
  return periodic;
}

/// Shortcuts may matter only where three faces are one surface. That takes a surface in space, an
/// element that is not positive, or an overlap, which is an obstacle. `bodies` is left empty where
/// the skin shows that there is only one.
SkinReport cancel_and_check(const Mesh& mesh, const Report& report, const FitOptions& options,
                            std::vector<std::uint32_t>& bodies, NodeMarks& used) {
  const Validity validity{report.facing, report.counts, report.passed()};
  const auto check = [&](const std::vector<Face>& loose) {
    return check_skin({mesh, report.verdicts, loose}, validity, options);
  };
  const auto exactly = [&] {
    return uncancelled_faces(mesh, knows_rim(validity, options) ? &bodies : nullptr,
                             Shortcuts::checked, &used);
  };
  if (!validity.positive() || validity.facing == Facing::own_normal) return check(exactly());

  const std::vector<Face> quick = uncancelled_faces(mesh, nullptr, Shortcuts::used, &used);
  SkinReport skin = check(quick);
  if (skin.may_repeat) {
    const std::vector<Face> loose = exactly();
    return loose == quick ? std::move(skin) : check(loose);
  }
  if (skin.rim_is_known && !skin.one_body) std::ignore = uncancelled_faces(mesh, &bodies);
  return skin;
}

FitReport check_whole(const Mesh& mesh, const Report& validity, const FitOptions& options) {
  std::vector<std::uint32_t> bodies;
  NodeMarks used;
  SkinReport skin = cancel_and_check(mesh, validity, options, bodies, used);
  Findings& findings = skin.report.findings;
  file_overlap(skin.suspects, find_holders(mesh, skin.frame, skin.suspects), findings);
  if (skin.may_repeat) find_duplicates(mesh, findings);
  if (skin.rim_is_known && !skin.one_body) {
    const std::vector<std::size_t> sizes = body_sizes(bodies);
    DisjointSets linked(sizes.size());
    for (const auto& [a, b] : skin.links) linked.unite(bodies[a.element], bodies[b.element]);
    find_separate_bodies(mesh, bodies, separate(sizes, linked), findings);
  }
  find_unused_nodes(mesh, used, findings);
  if (has_groups(mesh)) find_ungrouped(mesh, findings);
  conclude(skin.report);
  return std::move(skin.report);
}

}  // namespace

Mesh without_reversal(const Mesh& mesh, const Report& validity) {
  if (validity.count(Verdict::reversed) == 0) return mesh;
  std::vector<std::size_t> elements;
  for (std::size_t i = 0; i < validity.verdicts.size(); ++i) {
    if (validity.verdicts[i] == Verdict::reversed) elements.push_back(i);
  }
  return with_mirrored(mesh, elements);
}

SkinReport check_skin(Skin skin, const Validity& validity, const FitOptions& options) {
  const Mesh& mesh = skin.mesh;
  const bool positive = validity.positive();
  const Goal goal = positive ? Goal::proof : Goal::contacts;
  const bool surface = validity.facing == Facing::own_normal;
  SkinReport result;
  FitReport& report = result.report;
  Findings& findings = report.findings;

  if (!positive) drop_degenerate_faces(skin);
  std::vector<Face> elements = surface ? whole_elements(skin.verdicts) : std::vector<Face>{};
  const FacePatches patches(mesh, validity.facing, surface ? elements : skin.loose,
                            options.contact_tolerance);
  result.frame = patches.frame();

  const FaceTable loose(patches, std::move(skin.loose));
  std::optional<FaceTable> other;
  if (surface) other.emplace(patches, std::move(elements));
  std::optional<Shell> named;
  Joins joins;
  Tagging tagging;
  side_by_side(
      loose.size(),
      [&] {
        joins = join_faces(loose);
        tagging = place_boundary_elements(patches, joins.left);
      },
      [&] { named.emplace(surface ? *other : loose, Naming::exact); });  // most have no joins
  report.joined = joins.declared.size();
  file_pairs(FindingKind::unmerged_nodes, patches, joins.unmerged, findings);
  file_pairs(FindingKind::mismatched_face, patches, joins.mismatched, findings);
  if (!joins.empty()) {
    if (!surface) other.emplace(patches, joins.left);
    named.emplace(*other, mesh.hanging_nodes ? Naming::hanging : Naming::by_position);
  }

  const Shell& shell = *named;
  const Obstacles obstacles = find_obstacles(shell, goal);
  if (positive && surface) find_surface_overlap(shell, obstacles, findings);
  if (positive && !surface) result.suspects = suspects_from(shell, obstacles);
  std::vector<FacePair> touching;
  for (const auto& [a, b, place] : obstacles.contacts)
    touching.push_back({shell.face(a), shell.face(b)});
  // Declared hanging faces are not joined where one of them has no orientation.
  if (!touching.empty() && (positive || !mesh.hanging_nodes)) {
    file_pairs(FindingKind::non_conforming, patches, touching, findings);
    findings.back().point = point_on(patches, touching[0][0], obstacles.contacts[0].place.on_a);
  }
  result.may_repeat = !positive || !obstacles.empty();
  // Each body is bounded by whole parts of the shell, and not all of those can bound hollows.
  result.one_body =
      !result.may_repeat && !surface && joins.empty() && obstacles.nested.outer_parts == 1;

  if (surface) compare_normals(shell, findings);
  if (options.radial_axis) find_negative_radius(shell, *options.radial_axis, findings);
  std::vector<Face> periodic = check_periodic_pairs(patches, joins.left, options, findings);
  result.rim_is_known = knows_rim(validity, options);
  if (result.rim_is_known)
    file_untagged(patches, tagging.bare, untagged_by_design(std::move(periodic), touching),
                  findings);
  find_strays(patches, std::move(tagging.unplaced), findings);
  look_for_solids(shell, validity.elements(), options, findings);

  result.links = std::move(joins.declared);
  for (const auto& more : {joins.unmerged, joins.mismatched, touching})
    result.links.insert(result.links.end(), more.begin(), more.end());
  if (positive && validity.passed) {
    report.fit = obstacles.empty() && !shell.gap() ? Fit::proved : Fit::undecided;
    file(undecided(shell, obstacles), findings);
  }
  return result;
}

void conclude(FitReport& report) {
  Findings& findings = report.findings;
  if (std::ranges::any_of(findings, is_flaw, &FitFinding::kind)) {
    report.fit = Fit::flawed;
    std::erase_if(findings,
                  [](const FitFinding& each) { return each.kind == FindingKind::undecided; });
  }
  std::ranges::sort(findings, {}, &FitFinding::kind);
}

}  // namespace fit

std::string_view name(FindingKind kind) {
  constexpr std::array<std::string_view, 16> names{
      "overlap",         "duplicate-element", "unmerged-nodes", "non-conforming",
      "mismatched-face", "flipped-normal",    "stray-boundary", "periodic-mismatch",
      "negative-radius", "untagged-boundary", "disconnected",   "unused-nodes",
      "no-group",        "no-solids",         "folded-surface", "undecided"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string_view name(Fit fit) {
  constexpr std::array<std::string_view, 4> names{"proved", "flawed", "undecided", "unchecked"};
  return names.at(static_cast<std::size_t>(fit));
}

bool is_flaw(FindingKind kind) { return kind <= FindingKind::negative_radius; }

const FitFinding* FitReport::find(FindingKind kind) const {
  const auto found = std::ranges::find(findings, kind, &FitFinding::kind);
  return found == findings.end() ? nullptr : &*found;
}

FitReport check_fit(const Mesh& mesh, const Report& validity, const FitOptions& options) {
  if (validity.verdicts.empty() || validity.verdicts.size() != element_count(mesh.blocks))
    throw std::invalid_argument("the verdicts are not those of this mesh");
  if (!(options.contact_tolerance >= 0 && options.contact_tolerance <= 0.1))
    throw std::invalid_argument("the contact tolerance must be from 0 to 0.1");
  if (options.radial_axis && *options.radial_axis != 0 && *options.radial_axis != 1)
    throw std::invalid_argument("the radial axis must be 0 or 1");
  const StandardArithmetic arithmetic;
  return fit::check_whole(fit::without_reversal(mesh, validity), validity, options);
}

}  // namespace meshcheck
