// What the lists of nodes and groups show, whatever the geometry.
#pragma once

#include "lib/fit/findings/finding_builder.hpp"
#include "lib/mesh/used_nodes.hpp"
#include "lib/support/disjoint_sets.hpp"

namespace meshcheck::fit {

void find_duplicates(const Mesh& mesh, Findings& findings);

void find_unused_nodes(const Mesh& mesh, const NodeMarks& used, Findings& findings);

[[nodiscard]] bool has_groups(const Mesh& mesh);
/// Of a mesh that has groups, or a part of one.
void find_ungrouped(const Mesh& mesh, Findings& findings);

/// What is left of some bodies once those that are linked count as one.
struct Separation {
  std::size_t count = 0;
  std::vector<std::uint8_t> apart{};  ///< for each of them, whether it is not in the largest
};

/// `bodies` has each element's, counted from 0.
[[nodiscard]] std::vector<std::size_t> body_sizes(std::span<const std::uint32_t> bodies);
[[nodiscard]] Separation separate(std::span<const std::size_t> sizes, DisjointSets& linked);
/// Lists the elements whose bodies are `apart`.
void find_separate_bodies(const Mesh& mesh, std::span<const std::uint32_t> bodies,
                          const Separation& separation, Findings& findings);

}  // namespace meshcheck::fit
