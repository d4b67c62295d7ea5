#include "lib/diagnosis/diagnosis.hpp"

#include <algorithm>
#include <tuple>

#include "lib/diagnosis/collapse.hpp"
#include "lib/diagnosis/node_order.hpp"
#include "lib/diagnosis/surface_bend.hpp"
#include "lib/diagnosis/walls.hpp"
#include "lib/diagnosis/wedged.hpp"
#include "lib/mesh/convert.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/validity/facing.hpp"
#include "lib/validity/tangles.hpp"

namespace meshcheck {
namespace {

/// The row after the last of those from `row` on that lie in its region.
std::size_t end_of_region(const Block& block, std::size_t row) {
  if (block.regions.empty() || block.regions.stride() == 0) return block.size();
  const std::uint32_t region = block.regions[row];
  while (row < block.size() && block.regions[row] == region) ++row;
  return row;
}

/// Counts the elements [begin, end). `failing` is advanced past those among them.
Tally tally_range(const Report& report, std::size_t begin, std::size_t end,
                  std::span<const std::size_t>& failing) {
  Tally tally;
  if (report.count(Verdict::valid) == report.verdicts.size()) {
    tally.counts[static_cast<std::size_t>(Verdict::valid)] = end - begin;
  } else {
    for (std::size_t i = begin; i < end; ++i) {
      ++tally.counts[static_cast<std::size_t>(report.verdicts[i])];
    }
  }
  while (tally.failing < failing.size() && failing[tally.failing] < end) ++tally.failing;
  failing = failing.subspan(tally.failing);
  return tally;
}

Evidence count_verdicts(const Mesh& mesh, const Report& report) {
  Evidence evidence;
  std::vector<Tally> by_region(mesh.regions.size());
  std::span<const std::size_t> failing = report.failing;
  std::size_t first = 0;
  for (const Block& block : mesh.blocks) {
    Tally& of_type = evidence.types[block.type];
    for (std::size_t row = 0, end = 0; row < block.size(); row = end) {
      end = end_of_region(block, row);
      const Tally tally = tally_range(report, first + row, first + end, failing);
      of_type += tally;
      if (!block.regions.empty()) by_region[block.regions[row]] += tally;
    }
    first += block.size();
  }
  for (std::size_t i = 0; i < by_region.size(); ++i) {
    if (by_region[i].elements() == 0) continue;
    const Region& region = mesh.regions[i];
    if (region.entity != 0) evidence.entities[region.entity] += by_region[i];
    for (const int group : region.groups) evidence.groups[group] += by_region[i];
  }
  return evidence;
}

/// Sets Finding::straight for the elements that are curved.
void judge_straight_sided(const Mesh& failing, const Mesh& straight, Facing facing,
                          std::span<Finding> findings) {
  Mesh once_curved{.nodes = straight.nodes};
  for (std::size_t b = 0; b < failing.blocks.size(); ++b) {
    if (order(failing.blocks[b].type) > 1) once_curved.add(straight.blocks[b]);
  }
  if (once_curved.blocks.empty()) return;
  const Buffer<Verdict> verdicts = verdicts_of(once_curved, facing);
  const Verdict* verdict = verdicts.begin();
  for (const Block& block : failing.blocks) {
    if (order(block.type) > 1) {
      for (Finding& finding : findings.first(block.size())) finding.straight = *verdict++;
    }
    findings = findings.subspan(block.size());
  }
}

Cause cause_of(Verdict verdict, const Finding& finding) {
  if (verdict == Verdict::valid) return Cause::low_ratio;
  if (verdict == Verdict::reversed) return finding.tangled ? Cause::tangle : Cause::reversal;
  if (finding.bent) return Cause::bending;
  return finding.straight == Verdict::valid ? Cause::curving : Cause::linear_mesh;
}

void count_findings(const Mesh& mesh, const Report& report, Diagnosis& diagnosis) {
  const ElementIndexer indexer(mesh.blocks);
  for (std::size_t i = 0; i < report.failing.size(); ++i) {
    const std::size_t element = report.failing[i];
    const Finding& finding = diagnosis.findings[i];
    const Verdict verdict = report.verdicts[element];
    if (finding.collapse == Collapse::none || finding.tangled) {
      ++diagnosis.evidence.causes[cause_of(verdict, finding)];
    } else {
      const Shape shape = mesh.blocks[indexer.place(element).block].type.shape;
      Tally& tally = diagnosis.evidence.collapsed[{finding.collapse, shape}];
      ++tally.counts[static_cast<std::size_t>(verdict)];
      ++tally.failing;
    }
  }
}

/// Where an element lies has no bearing on its being misnumbered, so such a one gets no wall.
void find_walls(const Mesh& mesh, const Report& report, const FacePool& pool,
                Diagnosis& diagnosis) {
  std::vector<std::size_t> elements;
  std::vector<std::size_t> places;  // in Report::failing
  for (std::size_t i = 0; i < report.failing.size(); ++i) {
    const Verdict verdict = report.verdicts[report.failing[i]];
    if (cause_of(verdict, diagnosis.findings[i]) == Cause::reversal) continue;
    elements.push_back(report.failing[i]);
    places.push_back(i);
  }
  const auto names = name_walls(mesh, mesh.dimension(), elements, pool);
  diagnosis.walls.resize(report.failing.size());
  for (std::size_t i = 0; i < names.size(); ++i) {
    std::string& joined = diagnosis.walls[places[i]];
    for (const std::string& wall : names[i]) {
      ++diagnosis.evidence.walls[wall];
      joined.append(joined.empty() ? "" : ";").append(wall);
    }
  }
}

void examine_failing(const Mesh& mesh, const Report& report, const NodeOrders& orders,
                     Diagnosis& diagnosis) {
  const bool surface = report.facing == Facing::own_normal;
  const Facing facing = is_sideways(report.facing) ? Facing::plus_z : report.facing;
  const Mesh failing = projected(subset(mesh, report.failing), report.facing);
  const Mesh straight =
      convert(failing, [](const ElementType& type) { return element_type(type.shape, 1); });
  judge_straight_sided(failing, straight, facing, diagnosis.findings);
  std::vector<bool> misread(report.failing.size());  // perhaps: nothing else explains these
  for (std::size_t b = 0, first = 0; b < failing.blocks.size(); ++b) {
    const std::span findings =
        std::span(diagnosis.findings).subspan(first, failing.blocks[b].size());
    find_collapses(failing, straight, b, findings);
    if (surface) find_bends(failing, b, findings);
    for (std::size_t row = 0; row < findings.size(); ++row) {
      Finding& finding = findings[row];
      const std::size_t element = report.failing[first + row];
      const Verdict verdict = report.verdicts[element];
      finding.tangled = std::ranges::binary_search(report.tangled, element);
      finding.undecided = std::ranges::binary_search(report.undecided, element);
      finding.bent = finding.bent && verdict != Verdict::valid;
      if (verdict == Verdict::degenerate && finding.collapse == Collapse::none &&
          is_flat(failing, {b, row})) {
        finding.collapse = Collapse::flat;
      }
      misread[first + row] =
          verdict != Verdict::valid && finding.collapse == Collapse::none && !finding.tangled;
    }
    first += findings.size();
  }
  if (orders) diagnosis.evidence.reordered = count_reordered(failing, misread, facing, orders);
}

}  // namespace

Diagnosis diagnose(const Mesh& mesh, const Report& report, const NodeOrders& orders,
                   const FacePool& pool) {
  Diagnosis diagnosis{count_verdicts(mesh, report), std::vector<Finding>(report.failing.size())};
  if (!report.passed()) examine_failing(mesh, report, orders, diagnosis);
  count_findings(mesh, report, diagnosis);
  find_walls(mesh, report, pool, diagnosis);
  std::vector<std::size_t> folded;  // and not linear
  for (std::size_t i = 0; i < report.failing.size(); ++i) {
    const bool invalid = report.verdicts[report.failing[i]] == Verdict::invalid;
    if (invalid && diagnosis.findings[i].straight) folded.push_back(report.failing[i]);
  }
  diagnosis.evidence.wedged = count_wedged(mesh, mesh.dimension(), folded, pool);
  return diagnosis;
}

Evidence evidence_of_boundary(const Mesh& piece, int dimension, const FacePool& pool) {
  std::ignore = find_tangled(piece, {}, pool);
  std::ignore = name_walls(piece, dimension, {}, pool);
  return {.wedged = count_wedged(piece, dimension, {}, pool)};
}

}  // namespace meshcheck
