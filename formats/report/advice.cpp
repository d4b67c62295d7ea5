#include "formats/report/advice.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/report/wording.hpp"
#include "lib/validity/facing.hpp"

namespace meshcheck::report {
namespace {

std::string elements_are(std::size_t count, std::string_view kind = "") {
  return fmt::format("{} {}{}", count, kind, count == 1 ? "element is" : "elements are");
}

/// The command that moves a mesh's nodes, in backquotes.
struct RepairCommand {
  std::string_view line;

  std::string operator()(bool thorough = false) const {
    return fmt::format("`{}{}`", line.empty() ? "meshcheck repair MESH -o OUT" : line,
                       thorough ? " --thorough" : "");
  }
};

// Neither the flag nor ReverseMesh is offered: the other reversed elements may be inside a tangle.
void advise_on_tangles(const Evidence& evidence, RepairCommand repair,
                       std::vector<Advice>& advice) {
  advice.push_back({"tangled",
                    elements_are(evidence.count(Cause::tangle), "reversed ") +
                        " tangled: on the same side of a face as the neighbour that shares it.",
                    "They overlap however they are numbered. " + repair() + " moves the nodes."});
  if (const std::size_t others = evidence.count(Cause::reversal); others > 0) {
    advice.push_back(
        {"reversed", elements_are(others, "other ") + " reversed: misnumbered, or inside a tangle.",
         repair() + " tells which, and renumbers or moves them."});
  }
}

void advise_on_reversal(const Evidence& evidence, Facing facing, RepairCommand repair,
                        std::vector<Advice>& advice) {
  if (evidence.count(Cause::tangle) > 0) return advise_on_tangles(evidence, repair, advice);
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
         fmt::format("Every element of surface{} {} is reversed: it runs clockwise, seen from {}.",
                     surfaces.size() == 1 ? "" : "s", list, name(facing)),
         fmt::format("Add this to the Gmsh script and mesh again: `ReverseMesh Surface{{{}}};`",
                     list)});
  }
  if (reversed == 0) return;
  advice.push_back(
      {"reversed",
       elements_are(reversed) + " reversed: sound in shape, with the node order mirrored.",
       repair() + " renumbers reversed elements; `--allow reversed` accepts them."});
}

Advice on_flat(Shape shape, std::size_t count, RepairCommand repair) {
  const bool solid = dimension(shape) == 3;
  return {"flat",
          fmt::format("{} {} {} flat: all nodes lie {}.", count, name_for(count, shape),
                      count == 1 ? "is" : "are", solid ? "in one plane" : "on one line"),
          shape == Shape::tetrahedron
              ? "A Delaunay mesher leaves these where points lie on a circle. Mesh again with "
                "its optimiser on, or try " +
                    repair() + "."
              : "Move the corners or mesh again; " + repair() + " may open them."};
}

Advice on_collapse(Collapse collapse, Shape stored, const Tally& tally, RepairCommand repair) {
  if (collapse == Collapse::flat) return on_flat(stored, tally.failing, repair);
  const std::size_t negative = tally.count(Verdict::invalid) + tally.count(Verdict::reversed);
  std::string remedy =
      collapse == Collapse::coincident_corners
          ? "Look for nodes that were merged or snapped together."
      : negative > 0
          ? fmt::format("det J is zero there by design, but in {} of these it is also negative.",
                        negative)
      : collapse == Collapse::cohesive
          ? "Cohesive and interface elements are flat on purpose; for those, use `--allow "
            "degenerate`."
          : "det J is zero there by design; if the solver expects that, use `--allow degenerate`.";
  return {"collapsed",
          fmt::format("{} collapsed: {}.", elements_are(tally.failing), describe(collapse, stored)),
          std::move(remedy)};
}

// A cause is not named if another node order may account for all its elements.
void advise_on_shape(const Evidence& evidence, Facing facing, std::size_t reordered,
                     RepairCommand command, std::vector<Advice>& advice) {
  const bool thorough = evidence.wedged > 0 || facing == Facing::own_normal;
  const std::string repair = command(thorough);
  if (const std::size_t count = evidence.count(Cause::curving); count > 0) {
    const std::string finding = elements_are(count, "failing ") + " valid when straight-sided";
    if (count > reordered) {
      advice.push_back({"curving", finding + ": curving did the damage.",
                        "Try " + repair + ", or refine the mesh where the boundary bends."});
    } else {
      advice.push_back({"node-order", finding + ": the corners are in the right order.",
                        "Only the other nodes need to be reordered."});
    }
  }
  if (const std::size_t count = evidence.count(Cause::bending); count > reordered) {
    advice.push_back({"bent-surface",
                      elements_are(count, "failing ") +
                          " not folded: the surface is regular, but its normal turns more than 90 "
                          "degrees from the mean.",
                      "Refine the mesh there, so that each element bends less."});
  }
  if (const std::size_t count = evidence.count(Cause::linear_mesh); count > reordered) {
    advice.push_back({"linear-mesh",
                      elements_are(count, "failing ") +
                          " not valid even when straight-sided: the linear mesh is bad.",
                      "Move the corners or mesh again; " + repair + " may untangle them."});
  }
}

Advice on_gates(std::size_t count, const Gates& gates, RepairCommand repair) {
  if (!gates[1] && !gates[2]) {
    return {"low-ratio", elements_are(count) + " valid, but too distorted for the ratio.",
            "Try " + repair() + "."};
  }
  return {"poor-shape", elements_are(count) + " valid, but too poorly shaped.",
          "Try " + repair() + ", or mesh again."};
}

}  // namespace

Advice on_node_order(const LikelyOrder& likely) {
  return {"node-order",
          fmt::format("{} of {} failing {}-node {} would be valid in {}.", likely.valid,
                      likely.failing, node_lattice(likely.type).size(),
                      name_for(likely.failing, likely.type.shape), likely.name),
          "The program that wrote the file should put each element's nodes in its format's order."};
}

std::vector<Advice> advise(const Summary& summary) {
  const Evidence& evidence = summary.evidence;
  const RepairCommand repair{summary.repair_command};
  std::vector<Advice> advice;
  std::size_t reordered = 0;
  for (const LikelyOrder& likely : likely_orders(evidence)) {
    advice.push_back(on_node_order(likely));
    reordered += likely.valid;
  }
  advise_on_reversal(evidence, summary.facing, repair, advice);
  for (const auto& [kind, tally] : evidence.collapsed) {
    advice.push_back(on_collapse(kind.first, kind.second, tally, repair));
  }
  advise_on_shape(evidence, summary.facing, reordered, repair, advice);
  if (const std::size_t count = evidence.count(Cause::low_ratio); count > 0)
    advice.push_back(on_gates(count, summary.gates, repair));
  return advice;
}

std::string describe(const Finding& finding, Shape shape) {
  if (finding.tangled) return "tangled";
  if (finding.bent) return "regular, but bent too far";
  if (finding.collapse != Collapse::none) return describe(finding.collapse, shape);
  if (!finding.straight) return {};
  return fmt::format("{} when straight-sided", name(*finding.straight));
}

}  // namespace meshcheck::report
