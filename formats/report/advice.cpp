#include "formats/report/advice.hpp"

#include <fmt/core.h>

namespace meshcheck::report {
namespace {

std::string elements_are(std::size_t count, std::string_view kind = "") {
  return fmt::format("{} {}{}", count, kind, count == 1 ? "element is" : "elements are");
}

void advise_on_reversal(const Evidence& evidence, std::vector<Advice>& advice) {
  std::size_t reversed = 0;
  std::size_t failing = 0;
  std::size_t graver = 0;
  for (const auto& [type, tally] : evidence.types) {
    reversed += tally.count(Verdict::reversed);
    graver += tally.count(Verdict::invalid);
    failing += tally.failing;
  }
  if (reversed == 0 || failing < reversed + graver) return;  // none, or they are allowed

  if (dimension(evidence.types.begin()->first.shape) == 2) {
    const std::vector<int> surfaces = reversed_entities(evidence);
    std::string list;
    for (const int surface : surfaces) {
      list += fmt::format("{}{}", list.empty() ? "" : ", ", surface);
      reversed -= evidence.entities.at(surface).elements();
    }
    if (!surfaces.empty()) {
      advice.push_back(
          {"reversed-surface",
           fmt::format(
               "Every element of surface{} {} is reversed: it runs clockwise, seen from +z.",
               surfaces.size() == 1 ? "" : "s", list),
           fmt::format("Add this to the Gmsh script and mesh again: `ReverseMesh Surface{{{}}};`",
                       list)});
    }
  }
  if (reversed == 0) return;
  advice.push_back(
      {"reversed",
       elements_are(reversed) + " reversed: sound in shape, with the node order mirrored.",
       "`meshcheck repair` renumbers reversed elements; `--allow reversed` accepts them."});
}

}  // namespace

std::vector<Advice> advise(const Evidence& evidence) {
  std::vector<Advice> advice;
  std::size_t reordered = 0;
  for (const LikelyOrder& likely : likely_orders(evidence)) {
    advice.push_back({"node-order",
                      fmt::format("{} of {} failing {}-node {} elements would be valid in {}.",
                                  likely.valid, likely.failing, node_lattice(likely.type).size(),
                                  name(likely.type.shape), likely.name),
                      "The program that wrote the file should permute each element's nodes into "
                      "the order of the file's format."});
    reordered += likely.valid;
  }
  advise_on_reversal(evidence, advice);
  for (const auto& [kind, count] : evidence.collapsed) {
    advice.push_back(
        {"collapsed",
         fmt::format("{} collapsed: {}.", elements_are(count), describe(kind.first, kind.second)),
         kind.first == Collapse::coincident_corners
             ? "Look for nodes that were merged or snapped together."
             : "det J is zero there by design; if the solver expects that, `--allow degenerate` "
               "accepts it."});
  }
  if (const std::size_t count = evidence.straight_valid; count > 0) {
    const std::string finding = elements_are(count, "failing ") + " valid when straight-sided";
    if (reordered >= count) {
      advice.push_back({"curving", finding + ".", "The corners are in the right order already."});
    } else {
      advice.push_back({"curving", finding + ": curving did the damage.",
                        "Try `meshcheck repair`, or refine the mesh where the boundary bends."});
    }
  }
  if (const std::size_t count = evidence.straight_failing; count > reordered) {
    advice.push_back({"linear-mesh",
                      elements_are(count, "failing ") +
                          " not valid when straight-sided either: the linear mesh is bad.",
                      "Mend the linear mesh before curving it, or try `meshcheck repair`."});
  }
  return advice;
}

std::string describe(const Finding& finding, Shape shape) {
  if (finding.collapse != Collapse::none) return describe(finding.collapse, shape);
  if (!finding.straight) return {};
  return fmt::format("{} when straight-sided", name(*finding.straight));
}

}  // namespace meshcheck::report
