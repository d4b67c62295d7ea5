// Joining the meshes of a file that has several, each with its own numbering.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "lib/mesh/subset.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck {

struct NamedMesh {
  std::string name{};
  Mesh mesh{};
};

/// Sets file.mesh, and file.id_scopes if there are several parts.
inline void join_scopes(std::vector<NamedMesh> parts, MeshFile& file) {
  std::vector<Mesh> meshes;
  std::uint64_t next = 0;
  for (NamedMesh& part : parts) {
    Mesh& mesh = meshes.emplace_back(std::move(part.mesh));
    if (parts.size() == 1) break;
    const std::uint64_t offset = next;
    file.id_scopes.push_back({std::move(part.name), offset});
    for (auto* blocks : {&mesh.blocks, &mesh.boundary}) {
      for (Block& block : *blocks) {
        Buffer<ElementId> ids(block.size());
        for (std::size_t row = 0; row < ids.size(); ++row) {
          const std::uint64_t id = offset + static_cast<std::uint64_t>(block.id(row));
          ids[row] = ElementId{id};
          next = std::max(next, id + 1);
        }
        block.ids = std::move(ids);
      }
    }
  }
  file.mesh = join(meshes);
}

}  // namespace meshcheck
