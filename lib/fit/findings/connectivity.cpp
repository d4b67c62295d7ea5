#include "lib/fit/findings/connectivity.hpp"

#include <functional>
#include <numeric>

#include "lib/support/matching.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::fit {
namespace {

constexpr std::size_t connectivity_grain = 4096;

/// A spline's spans may have the same control points, and differ in their knots.
bool may_repeat(const Block& block) { return block.type.basis != Basis::bspline; }

std::vector<std::size_t> sorted_nodes(const Mesh& mesh, ElementPlace at) {
  const Connectivity& table = mesh.blocks[at.block].nodes;
  std::vector<std::size_t> nodes(table.nodes_per_element());
  for (std::size_t k = 0; k < nodes.size(); ++k) nodes[k] = table(at.row, k);
  std::ranges::sort(nodes);
  return nodes;
}

bool is_grouped(const Region& region) { return !region.groups.empty(); }

}  // namespace

void find_duplicates(const Mesh& mesh, Findings& findings) {
  const ElementIndexer indexer(mesh.blocks);
  Buffer<std::uint64_t> hashes(indexer.size());
  parallel_for(indexer.size(), connectivity_grain / 4, [&](std::size_t begin, std::size_t end) {
    for (std::size_t element = begin; element < end; ++element) {
      const auto [block, row] = indexer.place(element);
      const Connectivity& table = mesh.blocks[block].nodes;
      std::uint64_t sum = may_repeat(mesh.blocks[block]) ? 0 : scramble(~element);
      for (std::size_t k = 0; k < table.nodes_per_element(); ++k) sum += stir(table(row, k));
      hashes[element] = scramble(sum);
    }
  });
  const Buffer<std::size_t> first =
      first_matches({hashes.data(), hashes.size()}, [&](std::size_t a, std::size_t b) {
        return sorted_nodes(mesh, indexer.place(a)) == sorted_nodes(mesh, indexer.place(b));
      });
  FitFinding finding{FindingKind::duplicate_element};
  for (std::size_t element = 0; element < first.size(); ++element) {
    if (first[element] == element) continue;
    if (finding.count++ == 0) finding.point = middle_of(mesh, mesh.blocks, element);
    finding.elements.insert(finding.elements.end(), {first[element], element});
  }
  file(std::move(finding), findings);
}

void find_unused_nodes(const Mesh& mesh, const NodeMarks& used, Findings& findings) {
  if (std::reduce(used.begin(), used.end(), std::uint8_t{1}, std::bit_and<std::uint8_t>{}) == 1)
    return;
  const auto count = static_cast<std::size_t>(std::ranges::count(used, 0));
  file({FindingKind::unused_nodes, count, mesh.nodes[std::ranges::find(used, 0) - used.begin()]},
       findings);
}

bool has_groups(const Mesh& mesh) {
  return !mesh.group_names.empty() || std::ranges::any_of(mesh.regions, is_grouped);
}

void find_ungrouped(const Mesh& mesh, Findings& findings) {
  const bool all_grouped = std::ranges::all_of(mesh.regions, is_grouped);
  std::vector<std::size_t> elements;
  std::size_t first = 0;
  for (const Block& block : mesh.blocks) {
    for (std::size_t row = 0; row < block.size() && (block.regions.empty() || !all_grouped);
         ++row) {
      if (block.regions.empty() || !is_grouped(mesh.regions[block.regions[row]]))
        elements.push_back(first + row);
    }
    first += block.size();
  }
  file_elements(FindingKind::no_group, mesh, std::move(elements), findings);
}

std::vector<std::size_t> body_sizes(std::span<const std::uint32_t> bodies) {
  if (bodies.empty()) return {};
  std::vector<std::size_t> sizes(std::ranges::max(bodies) + 1);
  if (sizes.size() == 1) return {bodies.size()};
  for (const std::uint32_t body : bodies) ++sizes[body];
  return sizes;
}

Separation separate(std::span<const std::size_t> sizes, DisjointSets& linked) {
  std::vector<std::size_t> sums(sizes.size());
  for (std::size_t body = 0; body < sizes.size(); ++body) sums[linked.find(body)] += sizes[body];
  const std::size_t largest = std::ranges::max_element(sums) - sums.begin();
  Separation separation{sums.size() - std::ranges::count(sums, 0U)};
  for (std::size_t body = 0; body < sizes.size(); ++body)
    separation.apart.push_back(linked.find(body) == largest ? 0 : 1);
  return separation;
}

void find_separate_bodies(const Mesh& mesh, std::span<const std::uint32_t> bodies,
                          const Separation& separation, Findings& findings) {
  if (separation.count < 2) return;
  FitFinding finding{FindingKind::disconnected, separation.count};
  for (std::size_t element = 0; element < bodies.size(); ++element) {
    if (separation.apart[bodies[element]] != 0) finding.elements.push_back(element);
  }
  if (finding.elements.empty()) return;
  finding.point = middle_of(mesh, mesh.blocks, finding.elements.front());
  file(std::move(finding), findings);
}

}  // namespace meshcheck::fit
