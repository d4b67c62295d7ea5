#include "lib/diagnosis/diagnosis.hpp"

#include "lib/diagnosis/collapse.hpp"
#include "lib/diagnosis/node_order.hpp"
#include "lib/mesh/convert.hpp"
#include "lib/mesh/subset.hpp"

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
  if (verdict == Verdict::reversed) return Cause::reversal;
  return finding.straight == Verdict::valid ? Cause::curving : Cause::linear_mesh;
}

void count_findings(Shape shape, std::span<const Finding> findings,
                    std::span<const std::size_t> indices, const Report& report,
                    Evidence& evidence) {
  for (std::size_t i = 0; i < findings.size(); ++i) {
    const Finding& finding = findings[i];
    const Verdict verdict = report.verdicts[indices[i]];
    if (finding.collapse == Collapse::none) {
      ++evidence.causes[cause_of(verdict, finding)];
    } else {
      Tally& tally = evidence.collapsed[{finding.collapse, shape}];
      ++tally.counts[static_cast<std::size_t>(verdict)];
      ++tally.failing;
    }
  }
}

}  // namespace

Diagnosis diagnose(const Mesh& mesh, const Report& report, const NodeOrders& orders) {
  Diagnosis diagnosis{count_verdicts(mesh, report), std::vector<Finding>(report.failing.size())};
  if (report.passed()) return diagnosis;

  const Mesh failing = subset(mesh, report.failing);
  const Mesh straight =
      convert(failing, [](const ElementType& type) { return element_type(type.shape, 1); });
  judge_straight_sided(failing, straight, report.facing, diagnosis.findings);
  for (std::size_t b = 0, first = 0; b < failing.blocks.size(); ++b) {
    const Block& block = failing.blocks[b];
    const std::span findings = std::span(diagnosis.findings).subspan(first, block.size());
    find_collapses(failing, straight, b, findings);
    count_findings(block.type.shape, findings, std::span(report.failing).subspan(first), report,
                   diagnosis.evidence);
    first += block.size();
  }
  if (orders) {
    diagnosis.evidence.reordered =
        count_reordered(failing, diagnosis.findings, report.facing, orders);
  }
  return diagnosis;
}

}  // namespace meshcheck
