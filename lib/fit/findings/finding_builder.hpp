// Collects what is found of one kind.
#pragma once

#include <algorithm>
#include <vector>

#include "lib/fit/geometry/face_patches.hpp"
#include "meshcheck/fit.hpp"

namespace meshcheck::fit {

using Findings = std::vector<FitFinding>;

/// The mean of an element's nodes.
[[nodiscard]] inline Point middle_of(const Mesh& mesh, std::span<const Block> blocks,
                                     std::size_t element) {
  const auto [block, row] = ElementIndexer(blocks).place(element);
  const Connectivity& nodes = blocks[block].nodes;
  Point mean{};
  for (std::size_t node = 0; node < nodes.nodes_per_element(); ++node) {
    for (int c = 0; c < 3; ++c)
      mean[c] += mesh.nodes[nodes(row, node)][c] / nodes.nodes_per_element();
  }
  return mean;
}

[[nodiscard]] inline Point point_on(const FacePatches& patches, Face face,
                                    const Param& at = {0.5, 0.4}) {
  const bool edge = patches.form(face).is_curve();
  return patches.inside(face, {at[0], edge ? 0 : at[1]}, 0);
}

/// Puts its elements in order, and keeps it unless its count is 0.
inline void file(FitFinding finding, Findings& findings) {
  if (finding.count == 0) return;
  std::ranges::sort(finding.elements);
  std::vector<std::size_t>& elements = finding.elements;
  elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
  findings.push_back(std::move(finding));
}

/// A finding that counts its elements, and points at the first.
inline void file_elements(FindingKind kind, const Mesh& mesh, std::vector<std::size_t> elements,
                          Findings& findings) {
  if (elements.empty()) return;
  const Point point = middle_of(mesh, mesh.blocks, elements.front());
  file({kind, elements.size(), point, std::move(elements)}, findings);
}

/// A finding whose count is that of its different elements.
inline void file_counting_elements(FitFinding finding, Findings& findings) {
  if (finding.elements.empty()) return;
  finding.count = finding.elements.size();
  file(std::move(finding), findings);
  findings.back().count = findings.back().elements.size();
}

using FacePair = std::array<Face, 2>;

/// A finding that counts pairs of faces, and points at the first.
inline void file_pairs(FindingKind kind, const FacePatches& patches,
                       std::span<const FacePair> pairs, Findings& findings) {
  if (pairs.empty()) return;
  FitFinding finding{kind, pairs.size(), point_on(patches, pairs.front()[0])};
  for (const auto& [a, b] : pairs)
    finding.elements.insert(finding.elements.end(), {a.element, b.element});
  file(std::move(finding), findings);
}

}  // namespace meshcheck::fit
