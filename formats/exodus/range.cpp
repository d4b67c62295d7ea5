// Reading one range of an Exodus file's elements.
#include <algorithm>

#include "formats/exodus/side_sets.hpp"
#include "formats/exodus/to_mesh.hpp"
#include "formats/io/sweep.hpp"
#include "formats/row_picker.hpp"
#include "lib/mesh/fill.hpp"

namespace meshcheck::exodus {
namespace {

/// Some rows of a block from all over it, for their sides. Their ranges check the indices.
Block scattered_rows(const Tables& tables, const ElementBlock& block,
                     std::span<const std::size_t> indices, std::size_t first_index) {
  const std::vector<int>& columns = block.kind.order.columns;
  const io::Sweep sweep(&tables.input, indices.size());
  const auto node = [&](std::size_t i, std::size_t k) {
    if (k == 0) sweep.at(i);
    const std::size_t row = indices[i] - first_index;
    return static_cast<std::size_t>(block.nodes.integer(row * block.nodes.width() + columns[k])) -
           1;
  };
  return {block.kind.order.type, make_connectivity(indices.size(), columns.size(), node)};
}

NodeTable node_table(const Tables& tables) {
  return {tables.input, tables.nodes, [axes = tables.axes](std::size_t first, std::size_t count) {
            std::vector<StoredArray> runs;
            runs.reserve(axes.size());
            for (const StoredArray& axis : axes) runs.push_back(axis.slice(first, count));
            return StoredArray::points(runs);
          }};
}

}  // namespace

MeshShare to_range(const Tables& tables, Portion portion) {
  MeshFile file = describe({&tables, 1});
  const Ids ids = number_elements({&tables, 1}, file.notes).front();
  note_displacements(tables, file.notes);
  const Groups groups({&tables, 1});
  Mesh& mesh = file.mesh;
  mesh.precision = precision_of(tables);
  mesh.shells = has_shells({&tables, 1});

  int top = 0;
  for (const ElementBlock& block : tables.blocks) {
    top = std::max(top, dimension(block.shape()));
    add_region(mesh, dimension(block.shape()), {&groups.of(block), 1});
  }
  std::vector<std::size_t> starts{0};  // of each block, among the elements that are checked
  for (const ElementBlock& block : tables.blocks)
    starts.push_back(starts.back() + (dimension(block.shape()) == top ? block.nodes.rows() : 0));
  const std::size_t first = portion.first(starts.back());
  const std::size_t end = portion.end(starts.back());

  // With a row of every block, Mesh::add() orders those of lower dimensions as in the whole mesh.
  std::vector<MarkedFace> marked;
  std::vector<std::size_t> earlier;
  if (portion.has_boundary()) {
    marked = marked_sides(tables, groups, ids.first_side, top, file);
    earlier = starts;
    for (const MarkedFace& each : marked) earlier.push_back(each.face.element);
    std::erase_if(earlier, [&](std::size_t index) { return index >= first; });
    std::ranges::sort(earlier);
    earlier.erase(std::unique(earlier.begin(), earlier.end()), earlier.end());
  }
  const auto count_earlier = [&](std::size_t index) -> std::size_t {
    return std::ranges::lower_bound(earlier, index) - earlier.begin();
  };

  RowPicker picker(first, end);
  for (std::uint32_t b = 0; b < tables.blocks.size(); ++b) {
    const ElementBlock& block = tables.blocks[b];
    if (dimension(block.shape()) < top) {
      if (portion.has_boundary()) mesh.add(to_block(tables, block, ids, b, 0, block.nodes.rows()));
      continue;
    }
    const std::size_t before = count_earlier(starts[b]);
    const auto some = std::span(earlier).subspan(before, count_earlier(starts[b + 1]) - before);
    if (!some.empty()) mesh.add(scattered_rows(tables, block, some, starts[b]));
    const RowPicker::Rows rows = picker.next(starts[b + 1] - starts[b]);
    if (rows.count > 0) mesh.add(to_block(tables, block, ids, b, rows.first, rows.count));
  }
  for (MarkedFace& each : marked) {
    const std::size_t index = each.face.element;
    each.face.element = index < first ? count_earlier(index) : earlier.size() + index - first;
  }
  add_boundary_faces(mesh, marked);
  keep_elements(mesh.blocks, earlier.size(), end - first);
  return with_nodes_fetched(std::move(file), portion, node_table(tables));
}

}  // namespace meshcheck::exodus
