#include "meshcheck/mesh.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <stdexcept>

namespace meshcheck {

Connectivity::Connectivity(const void* first, std::size_t rows, Layout layout, Owner owner)
    : rows_(first, rows, layout.stride, std::move(owner)), layout_(std::move(layout)) {
  if (layout_.width != 4 && layout_.width != 8) {
    throw std::invalid_argument("node indices must be 4 or 8 bytes wide");
  }
}

Connectivity::Connectivity(const Column<std::uint32_t>& indices, std::size_t nodes) {
  if (nodes == 0 || indices.size() % nodes != 0 ||
      (!indices.empty() && indices.stride() != sizeof(std::uint32_t))) {
    throw std::invalid_argument("node indices must come in whole, packed rows");
  }
  layout_.stride = nodes * sizeof(std::uint32_t);
  layout_.columns.resize(nodes);
  std::iota(layout_.columns.begin(), layout_.columns.end(), 0);
  rows_ = {indices.address(0), indices.size() / nodes, layout_.stride,
           std::make_shared<const Column<std::uint32_t>>(indices)};
}

Connectivity Connectivity::slice(std::size_t first, std::size_t rows) const {
  Connectivity part = *this;
  part.rows_ = rows_.slice(first, rows);
  return part;
}

Connectivity Connectivity::select(std::span<const int> nodes) const {
  Connectivity chosen = *this;
  chosen.layout_.columns.clear();
  for (const int node : nodes) chosen.layout_.columns.push_back(layout_.columns.at(node));
  return chosen;
}

Block Block::slice(std::size_t first, std::size_t rows) const {
  Block part = *this;
  part.nodes = nodes.slice(first, rows);
  part.first_id = ElementId{static_cast<std::uint64_t>(first_id) + first};
  if (!ids.empty()) part.ids = ids.slice(first, rows);
  if (!regions.empty()) part.regions = regions.slice(first, rows);
  if (!vertices.empty()) part.vertices = vertices.slice(first, rows);
  if (!knots.empty()) {
    const std::size_t each = knots.size() / size();
    part.knots = knots.slice(first * each, rows * each);
  }
  return part;
}

void Mesh::add(Block block) {
  if (block.size() == 0) return;
  const int own = meshcheck::dimension(block.type.shape);
  if (own > dimension()) {
    std::ranges::move(blocks, std::back_inserter(boundary));
    blocks.clear();
  }
  (own < dimension() ? boundary : blocks).push_back(std::move(block));
}

int Mesh::dimension() const {
  return blocks.empty() ? 0 : meshcheck::dimension(blocks.front().type.shape);
}

std::size_t element_count(std::span<const Block> blocks) {
  std::size_t count = 0;
  for (const Block& block : blocks) count += block.size();
  return count;
}

ElementIndexer::ElementIndexer(std::span<const Block> blocks) : starts_{0} {
  for (const Block& block : blocks) starts_.push_back(starts_.back() + block.size());
}

ElementPlace ElementIndexer::place(std::size_t index) const {
  const auto start = std::ranges::upper_bound(starts_, index) - 1;
  return {static_cast<std::size_t>(start - starts_.begin()), index - *start};
}

}  // namespace meshcheck
