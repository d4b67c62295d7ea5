// Exact names, and what follows from any names. shell_by_position.cpp has the others.
#include "lib/fit/proof/shell.hpp"

#include <tuple>
#include <utility>

#include "lib/mesh/evaluate.hpp"
#include "lib/support/matching.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::fit {
namespace {

constexpr std::size_t naming_grain = 4096;

/// Whether `count` nodes on an edge mean the same in two bases.
bool same_edge_basis(Basis a, Basis b, std::size_t count) {
  return a == b || count == 2 || (count == 3 && a != Basis::bernstein && b != Basis::bernstein);
}

}  // namespace

Shell::Shell(const FaceTable& table, Naming naming) : table_(&table) {
  if (size() == 0) return;
  curves_ = table.form(0).is_curve();
  uses_.resize(4 * size(), Use::free);
  for (std::size_t i = 0; i < size(); ++i) {
    if (curves_ || table.form(i).pointed) uses_[4 * i + 2] = Use::unused;
    if (curves_) uses_[4 * i + 3] = Use::unused;
  }
  if (naming == Naming::exact) {
    name_vertices_exactly();
  } else {
    name_vertices_by_position();
  }
  if (!curves_) name_edges(naming);
  pair_slots();
  if (naming == Naming::exact) return;  // what bounds whole elements is closed, whatever its names

  std::vector<int> balance = balances();
  if (naming == Naming::hanging && !curves_) name_hanging_edges(balance);
  const auto open = std::ranges::find_if(balance, [](int sum) { return sum != 0; });
  if (open != balance.end() && !patches().is_surface()) gap_ = (open - balance.begin()) / 4;
  measure_slack();
}

void Shell::name_vertices_exactly() {
  const Column<Point>& nodes = patches().mesh().nodes;
  Buffer<std::uint64_t> hashes(4 * size());
  for (std::size_t slot = 0; slot < hashes.size(); ++slot)
    hashes[slot] = table_->corner_hash(slot / 4, slot % 4) * std::uint64_t{0x100000001};
  vertices_ = first_matches(hashes, [&](std::size_t a, std::size_t b) {
    if (!table_->form(a / 4).nodal_rims || !table_->form(b / 4).nodal_rims)
      return same_corner(a, b);
    const std::size_t i = table_->node(a / 4, a % 4, 0);
    const std::size_t j = table_->node(b / 4, b % 4, 0);
    return i == j || nodes[i] == nodes[j];
  });
}

/// Faces whose nodes do not give their rims are known to meet only as sides of one element.
bool Shell::same_corner(std::size_t a, std::size_t b) const {
  const auto corner = [&](std::size_t slot) {
    const FaceForm& form = table_->form(slot / 4);
    return std::tuple(face(slot / 4).element, form.corners[curves_ && slot % 4 > 1 ? 1 : slot % 4],
                      form.nodal_rims);
  };
  return corner(a) == corner(b);
}

/// Of two rims with the same ends.
bool Shell::same_nodes(std::size_t a, std::size_t b) const {
  if (!table_->form(a / 4).nodal_rims) return true;  // by same_corner(), one edge of one element
  const Mesh& mesh = patches().mesh();
  const std::size_t count = table_->form(a / 4).rims[a % 4].size();
  if (count != table_->form(b / 4).rims[b % 4].size()) return false;
  if (count == 2 && mesh.weights.empty()) return true;

  const Block& block_a = table_->block(a / 4);
  const Block& block_b = table_->block(b / 4);
  const bool rational = is_rational(mesh, block_a);
  if (!same_edge_basis(block_a.type.basis, block_b.type.basis, count) ||
      rational != is_rational(mesh, block_b)) {
    return false;
  }
  const auto node = [&](std::size_t slot, std::size_t k) {
    return k + 1 < count ? table_->node(slot / 4, slot % 4, k)
                         : table_->node(slot / 4, (slot + 1) % 4, 0);
  };
  const std::size_t known = rational ? 0 : 1;  // the ends have the same coordinates
  for (std::size_t k = known; k < count - known; ++k) {
    const std::size_t i = node(a, k);
    const std::size_t j = node(b, vertices_[a] == vertices_[b] ? k : count - 1 - k);
    if (i != j &&
        (mesh.nodes[i] != mesh.nodes[j] || (rational && mesh.weights[i] != mesh.weights[j])))
      return false;
  }
  return true;
}

/// A rim that ends where it starts has no direction, and gets a name of its own.
void Shell::name_edges(Naming naming) {
  const auto ends = [&](std::size_t slot) {
    return std::minmax(vertices_[slot], vertices_[next_slot(slot)]);
  };
  Buffer<std::uint64_t> hashes(4 * size());
  parallel_for(hashes.size(), 4 * naming_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t slot = begin; slot < end; ++slot) {
      const auto [low, high] = ends(slot);
      hashes[slot] = scramble(low == high ? ~slot : low << 32 | high);
    }
  });
  edges_ = first_matches(hashes, [&](std::size_t a, std::size_t b) {
    return ends(a) == ends(b) && ends(a).first != ends(a).second &&
           (naming == Naming::exact ? same_nodes(a, b) : same_curve(a, b));
  });
}

bool Shell::runs_forward(std::size_t slot) const {
  return curves_ ? slot % 4 == 0 : vertices_[slot] == vertices_[edges_[slot]];
}

void Shell::pair_slots() {
  const Buffer<std::size_t>& names = curves_ ? vertices_ : edges_;
  across_.assign(names.size(), none);
  for (std::size_t slot = 0; slot < names.size(); ++slot) {
    const std::size_t first = names[slot];
    if (first == slot || !in_use(slot)) continue;
    if (is_free(first)) {
      across_[slot] = first;
      across_[first] = slot;
      uses_[slot] = uses_[first] =
          runs_forward(slot) != runs_forward(first) ? Use::opposed : Use::other;
      continue;
    }
    uses_[slot] = uses_[first] = Use::other;
    if (const std::uint32_t second = std::exchange(across_[first], none); second != none) {
      across_[second] = none;
      uses_[second] = Use::other;
    }
  }
}

/// For each edge, or each vertex of curves, its uses forward less those backward.
std::vector<int> Shell::balances() const {
  const Buffer<std::size_t>& names = curves_ ? vertices_ : edges_;
  std::vector<int> balance(names.size());
  for (std::size_t slot = 0; slot < names.size(); ++slot) {
    if (in_use(slot)) balance[names[slot]] += runs_forward(slot) ? 1 : -1;
  }
  return balance;
}

Stretch Shell::stretch(std::size_t slot) const {
  if (curves_) return {first_edge_id + slot};
  if (!hanging_rims_.empty() && hanging_rims_.contains(slot)) return hanging_rims_.at(slot);
  const bool forward = runs_forward(slot);
  return {first_edge_id + edges_[slot], forward ? 0.0 : 1.0, forward ? 1.0 : 0.0};
}

Patch Shell::patch(std::size_t i) const {
  Patch own = table_->patch(i);
  if (weight_slack_ > 0) own.weights.resize(own.points.size(), 1);  // it may get a rational rim
  own.error = inflate(own.error + slack_);
  own.weight_error = inflate(own.weight_error + weight_slack_ * (1 + own.weight_error));
  return own;
}

Piece Shell::piece(std::size_t i) const {
  const auto spot = [&](std::size_t r) {
    const std::size_t vertex = vertices_[4 * i + r];
    const bool hangs = !hanging_vertices_.empty() && hanging_vertices_.contains(vertex);
    return hangs ? hanging_vertices_.at(vertex) : Spot{vertex};
  };
  return {patch(i),
          {spot(0), spot(1), spot(2), spot(3)},
          {stretch(4 * i), stretch(4 * i + 1), stretch(4 * i + 2), stretch(4 * i + 3)},
          {0, 0},
          {1, 1}};
}

}  // namespace meshcheck::fit
