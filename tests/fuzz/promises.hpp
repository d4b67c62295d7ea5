// What a reader promises about anything that it accepts, however damaged the file was.
#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "formats/formats.hpp"

namespace meshcheck::test {

inline void promise(bool kept, const char* what) {
  if (!kept) throw std::logic_error(what);
}

inline void check_rows(const Connectivity& rows, const ElementType& type, std::size_t nodes) {
  promise(order(type) <= (dimension(type.shape) == 3 ? max_degree_3d : max_degree_2d) ||
              dimension(type.shape) < 2,
          "degree within the limit");
  promise(rows.nodes_per_element() == node_lattice(type).size(), "rows fit their type");
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t i = 0; i < rows.nodes_per_element(); ++i) {
      promise(rows(row, i) < nodes, "node indices in range");
    }
  }
}

inline void check_block(const Block& block, const Mesh& mesh) {
  check_rows(block.nodes, block.type, mesh.nodes.size());
  promise(block.ids.empty() || block.ids.size() == block.size(), "an id for each element");
  promise(block.regions.empty() || block.regions.size() == block.size(), "a region for each");
  for (std::size_t row = 0; row < block.regions.size(); ++row) {
    promise(block.regions[row] < mesh.regions.size(), "regions in range");
  }
  promise(block.vertices.empty() || block.vertices.size() == block.size(), "vertices for each");
  for (std::size_t i = 0; i < block.knots.size(); ++i) {
    promise(std::isfinite(block.knots[i]), "finite knots");
  }
}

/// Touches everything that the mesh views. Throws std::logic_error for a broken promise.
inline void check_promises(const Mesh& mesh) {
  for (std::size_t i = 0; i < mesh.nodes.size(); ++i) {
    for (const double x : mesh.nodes[i]) promise(std::isfinite(x), "finite coordinates");
  }
  promise(mesh.weights.empty() || mesh.weights.size() == mesh.nodes.size(), "a weight per node");
  for (std::size_t i = 0; i < mesh.weights.size(); ++i) {
    promise(mesh.weights[i] > 0 && std::isfinite(mesh.weights[i]), "positive weights");
  }
  for (const Block& block : mesh.blocks) check_block(block, mesh);
  for (const Block& block : mesh.boundary) check_block(block, mesh);
  for (const PeriodicPair& pair : mesh.periodic) {
    promise(std::max(pair.node, pair.source) < mesh.nodes.size(), "periodic nodes in range");
    promise(!pair.map || *pair.map < mesh.periodic_maps.size(), "periodic maps in range");
  }
}

inline void check_promises(const Field& field, const Mesh& mesh) {
  promise(field.components > 0 && field.parts.size() == mesh.blocks.size(), "a part per block");
  for (std::size_t i = 0; i < field.parts.size(); ++i) {
    const Field::Part& part = field.parts[i];
    promise(part.nodes.size() == mesh.blocks[i].size(), "a field row for each element");
    check_rows(part.nodes, part.type, field.values.size() / field.components);
  }
}

/// The mesh, and each field in its file that can be read.
inline void check_promises(const MeshFile& file) {
  check_promises(file.mesh);
  if (file.mesh.dimension() < 2) return;
  for (const std::string& name : field_names(file)) {
    try {
      check_promises(read_field(file, name), file.mesh);
    } catch (const FileError&) {  // a fair answer
    }
  }
}

}  // namespace meshcheck::test
