#include "app/commands/standing.hpp"

#include <algorithm>

#include "lib/mesh/evaluate.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::app {
namespace {

/// Whether elements that were valid by themselves overlapped.
bool overlapped(const Mesh& mesh, Facing facing) {
  const Report validity = check_briefly(mesh, facing, {});
  std::vector<std::size_t> valid;
  for (std::size_t i = 0; i < validity.verdicts.size(); ++i) {
    if (validity.verdicts[i] == Verdict::valid) valid.push_back(i);
  }
  if (valid.empty()) return false;
  const Mesh sound = subset(mesh, valid);
  const Report own = check_briefly(sound, validity.facing, {});
  return check_fit(sound, own).find(FindingKind::overlap) != nullptr;
}

}  // namespace

Report check_briefly(const Mesh& mesh, Facing facing, const report::Gates& gates) {
  return certify(mesh, {.detail = Detail::worst,
                        .listed = 1,
                        .min_ratio = gates[0],
                        .facing = facing,
                        .min_scaled_jacobian = gates[1],
                        .min_isotropy = gates[2]});
}

report::Standing standing_of(const Mesh& mesh, Facing facing, const Report& report,
                             const report::Gates& gates) {
  report::Standing standing{report.counts, report.failing.size()};
  // Valid elements are measured only if they fail, so raise the bar until one does.
  std::vector<Measurement> worst = report.worst;
  // One that was measured for its shape need not have the least ratio.
  if (gates[1] || gates[2]) worst.clear();
  for (double bar = 1.0 / 16; worst.empty() && bar <= 1; bar *= 2) {
    worst = check_briefly(mesh, facing, {bar}).worst;
  }
  if (!worst.empty()) standing.worst_ratio = worst.front().ratio;
  if (report.count(Verdict::reversed) > 0) standing.worst_ratio = -1;
  return standing;
}

std::vector<report::Leftover> list_leftovers(const Adjusted& result, bool passed, Facing facing,
                                             const report::Gates& gates) {
  std::vector<std::size_t> elements;
  if (!passed) elements = check_briefly(result.mesh, facing, gates).failing;
  for (const Remaining& remaining : result.remaining) elements.push_back(remaining.element);
  std::ranges::sort(elements);
  elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
  if (elements.empty()) return {};

  const bool shapes = gates[1] || gates[2];
  const Report report = certify(subset(result.mesh, elements),
                                {.detail = Detail::all, .facing = facing, .quality = shapes});
  const ElementIndexer indexer(result.mesh.blocks);
  std::vector<report::Leftover> leftovers;
  for (const Measurement& measured : report.measured) {
    const std::size_t element = elements[measured.index];
    const auto [block, row] = indexer.place(element);
    const Block& own = result.mesh.blocks[block];
    leftovers.push_back(
        {own.id(row), report.verdicts[measured.index], measured.ratio, std::nullopt,
         position(result.mesh, {block, row}, measured.witness),
         length(result.mesh.nodes[own.nodes(row, 1)] - result.mesh.nodes[own.nodes(row, 0)])});
    if (shapes) leftovers.back().quality = measured.quality;
    const auto known = std::ranges::lower_bound(result.remaining, element, {}, &Remaining::element);
    if (known != result.remaining.end() && known->element == element) {
      leftovers.back().obstacle = known->obstacle;
    }
  }
  std::ranges::stable_sort(leftovers, {}, [&](const report::Leftover& own) {
    if (!own.quality || own.verdict != Verdict::valid) return own.ratio;
    return (gates[1] ? own.quality->scaled_jacobian : own.quality->isotropy).upper;
  });
  return leftovers;
}

/// An overlap is the input's own if nothing changed, or if it had one and no wall has moved.
void check_output_fit(const Mesh& input, const MeshFile& output, Facing facing,
                      report::Adjustment& done) {
  const Report validity = check_briefly(output.mesh, facing, {});
  const FitReport fit = report::check_file_fit(output, validity);
  const bool changed = done.movement.nodes > 0 || done.result.mirrored > 0;
  done.made_overlap = changed && validity.passed() && fit.find(FindingKind::overlap) != nullptr &&
                      (done.result.straightened > 0 || !overlapped(input, facing));
  report::FitPolicy policy;
  if (done.made_overlap) policy.denied = {FindingKind::overlap};
  done.fit = report::summarise_fit(output, validity, fit, policy);
}

}  // namespace meshcheck::app
