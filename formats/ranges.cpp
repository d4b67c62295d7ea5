#include "formats/ranges.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <stdexcept>

#include "formats/io/sweep.hpp"
#include "formats/row_picker.hpp"
#include "lib/mesh/fill.hpp"

namespace meshcheck {
namespace {

/// Numbers the nodes that the mesh cites from 0, and returns what they were. Leaves Mesh::nodes.
NumberSet close_up_indices(Mesh& mesh, std::size_t nodes, const io::Input* input) {
  NumberSet cited(nodes);
  for (const auto* blocks : {&mesh.blocks, &mesh.boundary}) {
    for (const Block& block : *blocks) {
      const io::Sweep sweep(input, block.size());
      parallel_for(block.size(), 1 << 12, [&](std::size_t begin, std::size_t end) {
        for (std::size_t row = begin; row < end; ++row) {
          for (std::size_t k = 0; k < block.nodes.nodes_per_element(); ++k)
            cited.insert(block.nodes(row, k));
          sweep.at(row);
        }
      });
    }
  }
  for (const PeriodicPair& pair : mesh.periodic) {
    cited.insert(pair.node);
    cited.insert(pair.source);
  }
  cited.close();

  for (auto* blocks : {&mesh.blocks, &mesh.boundary}) {
    for (Block& block : *blocks) {
      const io::Sweep sweep(input, block.size());
      block.nodes = make_connectivity(block.size(), block.nodes.nodes_per_element(),
                                      [&](std::size_t row, std::size_t k) {
                                        if (k == 0) sweep.at(row);
                                        return cited.rank(block.nodes(row, k));
                                      });
    }
  }
  for (PeriodicPair& pair : mesh.periodic)
    pair = {cited.rank(pair.node), cited.rank(pair.source), pair.map};
  return cited;
}

template <class T>
Column<T> values_at(const Column<T>& all, const Runs& indices) {
  if (all.empty()) return {};
  Buffer<T> some(indices.size());
  indices.for_each([&](std::size_t i, std::uint64_t index) { some[i] = all[index]; });
  return some;
}

Buffer<Point> fetch_nodes(const NodeTable& table, const NumberSet& wanted, Portion portion) {
  constexpr std::size_t grain = 1 << 12;
  Buffer<Point> nodes(wanted.size());
  const io::Sweep sweep(&table.input, table.size / grain);
  parallel_for(table.size, grain, [&](std::size_t begin, std::size_t end) {
    sweep.at(begin / grain);
    std::size_t next = wanted.rank(begin);
    const bool to_check = begin >= portion.first(table.size) && begin < portion.end(table.size);
    if (next == wanted.rank(end) && !to_check) return;
    const Column<Point> run = table.read(begin, end - begin);
    for (std::size_t node = begin; node < end; ++node) {
      if (wanted.contains(node)) nodes[next++] = run[node - begin];
    }
  });
  return nodes;
}

}  // namespace

Runs intersection(const Runs& a, const Runs& b) {
  Runs both;
  for (auto x = a.runs.begin(), y = b.runs.begin(); x != a.runs.end() && y != b.runs.end();) {
    const Runs::Run common{std::max(x->first, y->first), std::min(x->last, y->last)};
    if (common.first <= common.last) both.add(common);
    ++(x->last < y->last ? x : y);
  }
  return both;
}

void NumberSet::insert(std::size_t number) {
  if (number >= bound_) throw std::out_of_range("an element has a node that does not exist");
  if (!contains(number))
    words_[number / 64].fetch_or(std::uint64_t{1} << number % 64, std::memory_order_relaxed);
}

void NumberSet::close() {
  before_.reserve(words_.size() + 1);
  before_.push_back(0);
  for (const auto& word : words_) before_.push_back(before_.back() + std::popcount(word.load()));
}

bool NumberSet::contains(std::size_t number) const {
  return (words_[number / 64].load(std::memory_order_relaxed) >> number % 64 & 1) != 0;
}

std::size_t NumberSet::rank(std::size_t number) const {
  const std::uint64_t lower = (std::uint64_t{1} << number % 64) - 1;
  return before_[number / 64] +
         std::popcount(words_[number / 64].load(std::memory_order_relaxed) & lower);
}

Runs NumberSet::runs() const {
  Runs all;
  for (std::size_t i = 0; i < words_.size(); ++i) {
    for (std::uint64_t left = words_[i]; left != 0; left &= left - 1) {
      const std::uint64_t number = 64 * i + std::countr_zero(left);
      all.add({number, number});
    }
  }
  return all;
}

void keep_elements(std::vector<Block>& blocks, std::size_t first, std::size_t count) {
  RowPicker picker(first, first + count);
  for (const Block& block : std::exchange(blocks, {})) {
    const RowPicker::Rows rows = picker.next(block.size());
    if (rows.count > 0) blocks.push_back(block.slice(rows.first, rows.count));
  }
}

void keep_portion(Mesh& mesh, Portion portion) {
  const std::size_t total = element_count(mesh.blocks);
  keep_elements(mesh.blocks, portion.first(total), portion.size(total));
  if (portion.has_boundary()) return;
  mesh.boundary.clear();
  mesh.periodic.clear();
}

MeshShare with_nodes_fetched(MeshFile file, Portion portion, const NodeTable& table) {
  const NumberSet cited = close_up_indices(file.mesh, table.size, &table.input);
  file.mesh.nodes = fetch_nodes(table, cited, portion);
  const auto other_nodes = [table](const Runs& used) {
    UnusedNodes others{table.size - used.size()};
    if (others.count > 0)
      others.first = table.read(used.contains(0) ? used.runs[0].last + 1 : 0, 1)[0];
    return others;
  };
  MeshShare share{std::move(file), cited.runs()};
  if (portion.index == 0) share.other_nodes = other_nodes;
  return share;
}

MeshShare portion_of(MeshFile whole, Portion portion) {
  whole.origin = nullptr;
  whole.blocks_as_read.clear();
  keep_portion(whole.mesh, portion);
  const Column<Point> nodes = whole.mesh.nodes;
  const auto read = [nodes](std::size_t first, std::size_t count) {
    return nodes.slice(first, count);
  };
  MeshShare share = with_nodes_fetched(std::move(whole), portion, {{}, nodes.size(), read});
  share.file.mesh.weights = values_at(share.file.mesh.weights, share.nodes);

  return share;
}

std::vector<ChosenElement> choose_elements(const Column<std::uint8_t>& kinds, Portion portion,
                                           std::vector<std::size_t> also) {
  std::array<std::size_t, 256> next{};  // the index of each kind's next element
  for (std::size_t position = 0; position < kinds.size(); ++position) ++next[kinds[position]];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), std::size_t{0});
  std::ranges::sort(also);
  const std::size_t first = portion.first(kinds.size());
  const std::size_t count = portion.size(kinds.size());

  std::vector<ChosenElement> chosen;
  chosen.reserve(count + also.size());
  auto listed = also.begin();
  for (std::size_t position = 0; position < kinds.size(); ++position) {
    const std::size_t index = next[kinds[position]]++;
    bool wanted = index - first < count;
    for (; listed != also.end() && *listed == position; ++listed) wanted = true;
    if (wanted) chosen.push_back({position, index});
  }
  return chosen;
}

MeshShare share_of_last(MeshFile file, std::size_t count, Runs numbers, NodeIdentity identity) {
  Mesh& mesh = file.mesh;
  if (const std::size_t dropped = element_count(mesh.blocks) - count; dropped > 0) {
    keep_elements(mesh.blocks, dropped, count);
    const NumberSet cited = close_up_indices(mesh, mesh.nodes.size(), nullptr);
    mesh.nodes = values_at(mesh.nodes, cited.runs());
    std::exchange(numbers, {}).for_each([&](std::size_t node, std::uint64_t number) {
      if (cited.contains(node)) numbers.add({number, number});
    });
  }
  return {std::move(file), std::move(numbers), identity};
}

}  // namespace meshcheck
