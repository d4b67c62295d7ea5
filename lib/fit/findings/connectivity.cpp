#include "lib/fit/findings/connectivity.hpp"

#include <cstring>
#include <functional>
#include <numeric>

#include "lib/support/matching.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::fit {
namespace {

constexpr std::size_t connectivity_grain = 4096;
constexpr std::size_t rows_ahead = 32;
constexpr int most_markers = 8;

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

/// Reads the rows without Connectivity's lookups, which each store to a mark would make it repeat.
template <class Index>
void mark_rows(const Connectivity& table, std::uint8_t* marks) {
  const std::span<const int> columns = table.layout().columns;
  const std::size_t pitch = table.layout().stride;
  const std::uint64_t base = table.layout().base;
  const std::byte* row = table.address(0);
  for (std::size_t left = table.size(); left > 0; --left, row += pitch) {
    if (left > rows_ahead) __builtin_prefetch(row + rows_ahead * pitch);
    for (const int column : columns) {
      Index index = 0;
      std::memcpy(&index, row + column * sizeof index, sizeof index);
      marks[index - base] = 1;
    }
  }
}

/// Marks the nodes of one of `shares` equal shares of each block's rows.
Buffer<std::uint8_t> mark_share(const Mesh& mesh, std::size_t share, std::size_t shares) {
  Buffer<std::uint8_t> marks(mesh.nodes.size());
  std::ranges::fill(marks, 0);
  for (const auto* blocks : {&mesh.blocks, &mesh.boundary}) {
    for (const Block& block : *blocks) {
      const std::size_t first = block.size() * share / shares;
      const Connectivity rows =
          block.nodes.slice(first, block.size() * (share + 1) / shares - first);
      (rows.layout().width == 4 ? mark_rows<std::uint32_t>
                                : mark_rows<std::uint64_t>)(rows, marks.data());
    }
  }
  return marks;
}

}  // namespace

void find_duplicates(const Mesh& mesh, Findings& findings) {
  const ElementIndexer indexer(mesh.blocks);
  Buffer<std::uint64_t> hashes(indexer.size());
  parallel_for(indexer.size(), connectivity_grain / 4, [&](std::size_t begin, std::size_t end) {
    for (std::size_t element = begin; element < end; ++element) {
      const auto [block, row] = indexer.place(element);
      const Connectivity& table = mesh.blocks[block].nodes;
      std::uint64_t sum = may_repeat(mesh.blocks[block]) ? 0 : scramble(~element);
      for (std::size_t k = 0; k < table.nodes_per_element(); ++k) {
        const std::uint64_t spread = table(row, k) * std::uint64_t{0x9e3779b97f4a7c15};
        sum += spread ^ spread >> 29;
      }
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

/// Each thread has marks of its own. Shared ones would pass from cache to cache with every store.
Buffer<std::uint8_t> nodes_in_use(const Mesh& mesh) {
  const bool few = element_count(mesh.blocks) <= connectivity_grain;
  std::vector<Buffer<std::uint8_t>> marks(few ? 1 : std::min(thread_count(), most_markers));
  parallel_for(marks.size(), 1, [&](std::size_t share, std::size_t /*end*/) {
    marks[share] = mark_share(mesh, share, marks.size());
  });
  Buffer<std::uint8_t> used = std::move(marks[0]);
  for (const Buffer<std::uint8_t>& more : std::span(marks).subspan(1))
    std::transform(more.begin(), more.end(), used.begin(), used.begin(), std::bit_or{});
  return used;
}

void find_unused_nodes(const Mesh& mesh, Findings& findings) {
  const Buffer<std::uint8_t> used = nodes_in_use(mesh);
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
