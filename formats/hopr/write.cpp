// Writes a HOPR file again, with every copy of a node where that node now is.
#include <stdexcept>

#include "formats/hopr/hopr.hpp"
#include "formats/hopr/origin.hpp"
#include "lib/mesh/compare.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::hopr {
namespace {

using containers::NewValues;
using containers::StoredArray;

NewValues moved_coordinates(const Source& source, const Mesh& mesh) {
  const StoredArray array = source.file.read("NodeCoords");
  if (array.rows() != source.merged.numbers.size()) {
    throw std::logic_error("a range of elements cannot be written back");
  }
  const Column<double> stored = array.reals();
  const auto value = [&](std::size_t i) {
    const double now = mesh.nodes[source.merged.numbers(i / 3, 0)][i % 3];
    return now == stored[i] ? stored[i] : now;  // a zero keeps its sign
  };
  return {array, make_column<double>(array.size(), value)};
}

/// HOPR's barycentre is the mean of the corners. One whose corners have not moved keeps its digits.
NewValues moved_barycentres(const Source& source, const Mesh& mesh) {
  const StoredArray array = source.file.read("ElemBarycenters");
  const Column<double> stored = array.expect({element_count(mesh.blocks), 3}).reals();
  std::vector<double> values(stored.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = stored[i];
  for (const Block& block : mesh.blocks) {
    const Connectivity corners = block.nodes.select(corner_nodes(block.type));
    for (std::size_t row = 0; row < block.size(); ++row) {
      Point sum{};
      bool moved = false;
      for (std::size_t c = 0; c < corners.nodes_per_element(); ++c) {
        sum += mesh.nodes[corners(row, c)];
        moved |= mesh.nodes[corners(row, c)] != source.merged.nodes[corners(row, c)];
      }
      const std::size_t element = static_cast<std::size_t>(block.id(row)) - 1;
      for (std::size_t axis = 0; axis < 3 && moved; ++axis) {
        values.at(3 * element + axis) =
            sum[axis] / static_cast<double>(corners.nodes_per_element());
      }
    }
  }
  return {array, std::move(values)};
}

}  // namespace

std::vector<std::string> write_moved(io::Output& out, const MeshFile& file) {
  const auto& source = dynamic_cast<const Source&>(*file.origin);
  const MergedNodes& before = source.merged;
  if (same_points(file.mesh.nodes, before.nodes)) {
    source.file.write_copy(out, {});
    return {};
  }
  if (has_trees(source.file)) {
    throw FileError(
        out.name(), "",
        "FLEXI would take the old geometry from TreeCoords; mend the mesh that this one "
        "was refined from, or write a .msh or .vtu file");
  }
  std::vector<NewValues> changes{moved_coordinates(source, file.mesh)};
  if (source.file.has("ElemBarycenters")) changes.push_back(moved_barycentres(source, file.mesh));
  source.file.write_copy(out, changes);
  if (order(file.mesh.blocks.front().type) > 1) return {};
  return {"the type codes of elements and sides are kept, though faces may no longer be planar"};
}

}  // namespace meshcheck::hopr
