#include "formats/report/fit_wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "formats/io/join.hpp"
#include "formats/report/wording.hpp"

namespace meshcheck::report {
namespace {

struct KindWords {
  std::string_view one;   ///< after "1"
  std::string_view many;  ///< after any other count
  std::string_view in_gmsh;
  std::string_view elsewhere;
};

// By FindingKind.
constexpr std::array<KindWords, static_cast<std::size_t>(FindingKind::undecided) + 1> kind_words{{
    {"element is proved to overlap itself or another",
     "elements are proved to overlap, and more may",
     "Cut bodies out of each other with `BooleanFragments` or `BooleanDifference`. Where a curved "
     "wall bulges through another, refine there.",
     "Subtract or imprint the bodies in the geometry, and mesh again. Where a curved wall bulges "
     "through another, refine there."},
    {"element has the nodes of an earlier one", "elements have the nodes of earlier ones",
     "Remove the entity that is there twice with `Coherence`, or call "
     "`gmsh.model.mesh.removeDuplicateElements()`.",
     "Delete the copies, and look for a part that was exported or appended twice."},
    {"pair of faces coincides, but shares no nodes", "pairs of faces coincide, but share no nodes",
     "Join the bodies with `BooleanFragments` or `Coherence`, or merge the nodes with `Coherence "
     "Mesh`. For a crack or a contact, use `--allow unmerged-nodes`.",
     "Merge coincident nodes, as ParaView's Clean to Grid does. For a crack or a contact, use "
     "`--allow unmerged-nodes`."},
    {"face touches another without matching it", "faces touch others without matching them",
     "Give the bodies one interface with `BooleanFragments`. For a contact or a mortar, use "
     "`--allow non-conforming`.",
     "Imprint and merge the bodies before meshing. For hanging nodes, a contact or a mortar, use "
     "`--allow non-conforming`."},
    {"pair of faces has the same corners, but not the same shape or other nodes",
     "pairs of faces have the same corners, but not the same shape or other nodes",
     "Raise the order of the whole mesh at once: `SetOrder 1`, then `Coherence Mesh`, then "
     "`SetOrder` again.",
     "Give neighbours one order, and merge the nodes on their edges and faces as well as their "
     "corners."},
    {"edge lies between elements that face opposite ways",
     "edges lie between elements that face opposite ways",
     "Turn the surfaces on one side with `ReverseMesh Surface`.",
     "Reverse the elements on one side, so that all normals agree."},
    {"boundary element is no face of any element", "boundary elements are no face of any element",
     "Join their surface or curve to the body with `BooleanFragments`, embed it, or put the body "
     "behind it in a physical group. For shells or beams, use `--allow stray-boundary`.",
     "Export the boundary again from this mesh. For shells or beams, use `--allow "
     "stray-boundary`."},
    {"node or element contradicts the periodic links",
     "nodes or elements contradict the periodic links",
     "Check the transformation of each `Periodic`, and keep at least three elements across a "
     "period.",
     "Check the translation or rotation between the sides, and keep at least three elements across "
     "a period."},
    {"element reaches a negative radius", "elements reach a negative radius",
     "Move the geometry to the positive side of the axis with `Translate`, or cut it there.",
     "Move the geometry to the positive side of the axis, or cut it there."},
    {"boundary face has no boundary element, though others have",
     "boundary faces have no boundary element, though others have",
     "Add them to a `Physical Surface` or `Physical Curve`, unless the solver's default condition "
     "is meant.",
     "Add them to a boundary set, unless the solver's default condition is meant."},
    {"body stands apart", "bodies share no face",
     "If they should be one, join them with `BooleanFragments`.",
     "If they should be one, merge them before meshing."},
    {"node is in no element", "nodes are in no element",
     "They are often the centres of arcs. With physical groups and `Mesh.SaveAll = 0`, Gmsh leaves "
     "them out.",
     "Remove them if the solver gives every node an equation."},
    {"element is in no group, though there are groups",
     "elements are in no group, though there are groups",
     "Add them to a physical group. In MSH 2, `Mesh.SaveAll = 1` drops the group of every element.",
     "Give them a material or an attribute."},
    {"surface element is all that was saved, where solids seem meant",
     "surface elements are all that was saved, where solids seem meant",
     "Mesh with `gmsh -3`, and add a `Physical Volume`: once any physical group exists, Gmsh saves "
     "only what is in one.",
     "Mesh the volume, and export its elements too."},
    {"edge lies between elements that fold back on each other",
     "edges lie between elements that fold back on each other",
     "If this is a plane mesh with a depth in z, check it with `--plane xy`. Otherwise mesh the "
     "surface again there.",
     "If this is a plane mesh with a depth in z, check it with `--plane xy`. Otherwise mesh the "
     "surface again there."},
    {"place was too close to call within the work limit",
     "places were too close to call within the work limit",
     "Look there for a cusp, or for walls that touch. If they are meant, use `--allow undecided`.",
     "Look there for a cusp, or for walls that touch. If they are meant, use `--allow undecided`."},
}};

// Like "elements 4, 97 and 10 more".
std::string describe_ids(std::string_view noun, const IdList& list, IdScopes scopes) {
  constexpr std::size_t most_shown = 6;
  const std::size_t shown = std::min(list.total, most_shown);
  std::string text = fmt::format("{}{} ", noun, list.total == 1 ? "" : "s");
  for (std::size_t i = 0; i < shown; ++i) {
    text += fmt::format("{}{}", i == 0 ? "" : ", ", label(list.ids[i], scopes));
  }
  return shown == list.total ? text : fmt::format("{} and {} more", text, list.total - shown);
}

std::string describe_place(const FindingRow& finding, IdScopes scopes) {
  const auto [x, y, z] = finding.point;
  std::string text = fmt::format("Look at ({:.8g}, {:.8g}, {:.8g})", x + 0.0, y + 0.0, z + 0.0);
  if (finding.elements.total > 0) text += "; " + describe_ids("element", finding.elements, scopes);
  if (finding.boundary.total > 0)
    text += "; " + describe_ids("boundary element", finding.boundary, scopes);
  if (!finding.groups.empty()) {
    text += fmt::format("; group{} {}", finding.groups.size() == 1 ? "" : "s",
                        io::joined(finding.groups, ", "));
  }
  if (finding.failing_shells.total > 0) {
    text += ". As a shell, det J is not proved positive on " +
            describe_ids("boundary element", finding.failing_shells, scopes);
  }
  return text + '.';
}

}  // namespace

FindingText describe(const FindingRow& finding, Format format, IdScopes scopes) {
  const KindWords& words = kind_words.at(static_cast<std::size_t>(finding.kind));
  return {counted(finding.count, words.one, words.many) + '.', describe_place(finding, scopes),
          std::string(format == Format::gmsh ? words.in_gmsh : words.elsewhere)};
}

std::string describe_fit(const FitSummary& fit) {
  std::string text = fmt::format("the fit is {}", name(fit.fit));
  if (fit.fit == Fit::proved) text += ": no elements overlap, and their faces match";
  if (fit.fit == Fit::unchecked)
    text += fit.tried ? ": its proof needs elements that are valid and pass"
                      : ", as --elements-only asks";
  if (fit.joined == 0) return text;
  return fmt::format("{}; {} joined by position", text,
                     counted(fit.joined, "pair of faces was", "pairs of faces were"));
}

std::string fit_reservation(const FitSummary& fit, bool elements_passed) {
  const std::string link = elements_passed ? ", but " : ", and ";
  if (const std::string denied = fit.kinds(Severity::failure); !denied.empty()) {
    return fmt::format("{}the mesh has findings that are not allowed ({})", link, denied);
  }
  if (!fit.passed && elements_passed)
    return link + "--strict needs the fit proved, and it is not checked";
  if (const std::string warned = fit.kinds(Severity::warning); !warned.empty()) {
    const bool flawed = std::ranges::any_of(fit.findings, [](const FindingRow& finding) {
      return finding.severity == Severity::warning && is_flaw(finding.kind);
    });
    return fmt::format("{}the mesh {} ({})", link, flawed ? "has flaws" : "needs a look", warned);
  }
  const std::string allowed = fit.kinds(Severity::allowed);
  return allowed.empty() ? "" : fmt::format(", with {} allowed", allowed);
}

}  // namespace meshcheck::report
