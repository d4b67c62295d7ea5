#include "formats/report/advice.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/report/wording.hpp"

namespace meshcheck::report {
namespace {

std::string elements_are(std::size_t count, std::string_view kind = "") {
  return fmt::format("{} {}{}", count, kind, count == 1 ? "element is" : "elements are");
}

Advice on_node_order(const LikelyOrder& likely) {
  return {"node-order",
          fmt::format("{} of {} failing {}-node {} would be valid in {}.", likely.valid,
                      likely.failing, node_lattice(likely.type).size(),
                      name_for(likely.failing, likely.type.shape), likely.name),
          "The program that wrote the file should put each element's nodes in its format's order."};
}

void advise_on_reversal(const Evidence& evidence, std::vector<Advice>& advice) {
  std::size_t reversed = evidence.count(Cause::reversal);
  if (reversed == 0) return;

  const bool flat = dimension(evidence.types.begin()->first.shape) == 2;
  if (const std::vector<int> surfaces = reversed_entities(evidence); flat && !surfaces.empty()) {
    std::string list;
    for (const int surface : surfaces) {
      list += fmt::format("{}{}", list.empty() ? "" : ", ", surface);
      reversed -= std::min(reversed, evidence.entities.at(surface).elements());
    }
    advice.push_back(
        {"reversed-surface",
         fmt::format("Every element of surface{} {} is reversed: it runs clockwise, seen from +z.",
                     surfaces.size() == 1 ? "" : "s", list),
         fmt::format("Add this to the Gmsh script and mesh again: `ReverseMesh Surface{{{}}};`",
                     list)});
  }
  if (reversed == 0) return;
  advice.push_back(
      {"reversed",
       elements_are(reversed) + " reversed: sound in shape, with the node order mirrored.",
       "`meshcheck repair` renumbers reversed elements; `--allow reversed` accepts them."});
}

Advice on_collapse(Collapse collapse, Shape stored, const Tally& tally) {
  const std::size_t negative = tally.count(Verdict::invalid) + tally.count(Verdict::reversed);
  std::string remedy =
      collapse == Collapse::coincident_corners
          ? "Look for nodes that were merged or snapped together."
      : negative > 0
          ? fmt::format("det J is zero there by design, but in {} of these it is also negative.",
                        negative)
          : "det J is zero there by design; if the solver expects that, use `--allow degenerate`.";
  return {"collapsed",
          fmt::format("{} collapsed: {}.", elements_are(tally.failing), describe(collapse, stored)),
          std::move(remedy)};
}

// A cause is not named if another node order may account for all its elements.
void advise_on_shape(const Evidence& evidence, std::size_t reordered, std::vector<Advice>& advice) {
  if (const std::size_t count = evidence.count(Cause::curving); count > 0) {
    const std::string finding = elements_are(count, "failing ") + " valid when straight-sided";
    if (count > reordered) {
      advice.push_back({"curving", finding + ": curving did the damage.",
                        "Try `meshcheck repair`, or refine the mesh where the boundary bends."});
    } else {
      advice.push_back({"node-order", finding + ": the corners are in the right order.",
                        "Only the other nodes need to be reordered."});
    }
  }
  if (const std::size_t count = evidence.count(Cause::linear_mesh); count > reordered) {
    advice.push_back({"linear-mesh",
                      elements_are(count, "failing ") +
                          " not valid even when straight-sided: the linear mesh is bad.",
                      "Move the corners or mesh again; `meshcheck repair` may untangle them."});
  }
  if (const std::size_t count = evidence.count(Cause::low_ratio); count > 0) {
    advice.push_back({"low-ratio", elements_are(count) + " valid, but too distorted for the ratio.",
                      "Try `meshcheck repair` with the same `--min-ratio`."});
  }
}

}  // namespace

std::vector<Advice> advise(const Evidence& evidence) {
  std::vector<Advice> advice;
  std::size_t reordered = 0;
  for (const LikelyOrder& likely : likely_orders(evidence)) {
    advice.push_back(on_node_order(likely));
    reordered += likely.valid;
  }
  advise_on_reversal(evidence, advice);
  for (const auto& [kind, tally] : evidence.collapsed) {
    advice.push_back(on_collapse(kind.first, kind.second, tally));
  }
  advise_on_shape(evidence, reordered, advice);
  return advice;
}

std::string describe(const Finding& finding, Shape shape) {
  if (finding.collapse != Collapse::none) return describe(finding.collapse, shape);
  if (!finding.straight) return {};
  return fmt::format("{} when straight-sided", name(*finding.straight));
}

}  // namespace meshcheck::report
