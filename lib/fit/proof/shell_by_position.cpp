// Names for faces that agree only within the contact tolerance, and how far they are from true.
#include "lib/fit/geometry/certificates.hpp"
#include "lib/fit/geometry/tiling.hpp"
#include "lib/fit/proof/shell.hpp"
#include "lib/support/disjoint_sets.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::fit {
namespace {

constexpr std::size_t position_grain = 512;
constexpr int max_hanging_depth = 64;

/// One corner, as a patch of one control point.
Patch corner_point(const Patch& patch, int corner) {
  const int at = patch.index(std::min(corner, patch.corners() - 1), 0);
  Patch point{1, false, {patch.points[at]}, {}, patch.error, patch.weight_error};
  if (!patch.weights.empty()) point.weights = {patch.weights[at]};
  return point;
}

Patch part_of(Patch curve, const Stretch& stretch) {
  const auto [from, to] = std::minmax(stretch.from, stretch.to);
  for (Param span{0, 1}; span[1] - span[0] > to - from;) {
    const double middle = (span[0] + span[1]) / 2;
    const int half = from < middle ? 0 : 1;
    curve = halves(curve, 0)[half];
    span[1 - half] = middle;
  }
  return stretch.from < stretch.to ? curve : reversed(curve);
}

void widen(Discrepancy& most, const Discrepancy& other) {
  most = {std::max(most.points, other.points), std::max(most.weights, other.weights)};
}

}  // namespace

Patch Shell::own_rim(std::size_t slot) const {
  return rim(table_->patch(slot / 4), static_cast<int>(slot % 4));
}

void Shell::name_vertices_by_position() {
  std::vector<Point> points(4 * size());
  std::vector<double> tolerances(size());
  parallel_for(size(), position_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const Patch own = table_->patch(i);
      tolerances[i] = patches().tolerance(face(i), own);
      for (int c = 0; c < 4; ++c) points[4 * i + c] = own.corner(std::min(c, own.corners() - 1));
    }
  });
  const PointIndex index(std::move(points));
  DisjointSets sets(4 * size());
  for (std::size_t slot = 0; slot < 4 * size(); ++slot) {
    for (const std::uint32_t other : index.near(index[slot], tolerances[slot / 4])) {
      if (length(index[other] - index[slot]) <= tolerances[other / 4]) sets.unite(slot, other);
    }
    if (!in_use(slot)) sets.unite(slot, curves_ ? slot - 1 : slot + 1);
  }
  vertices_ = Buffer<std::size_t>(4 * size());
  for (std::size_t slot = 0; slot < 4 * size(); ++slot) vertices_[slot] = sets.find(slot);
}

/// Of two rims with the same ends.
bool Shell::same_curve(std::size_t a, std::size_t b) const {
  const Patch curve = own_rim(a);
  return deviation(curve, own_rim(b), whole_cell(curve, vertices_[a] != vertices_[b])) <=
         std::min(table_->tolerance(a / 4), table_->tolerance(b / 4));
}

void Shell::name_hanging_edges(std::vector<int>& balance) {
  if (!patches().mesh().weights.empty()) return;  // measure_slack() does not follow their weights
  std::vector<std::size_t> slots;
  for (std::size_t slot = 0; slot < uses_.size(); ++slot) {
    if (is_free(slot)) slots.push_back(slot);
  }
  const Tiler tiler(slots.size(), [&](std::size_t k) {
    return Tiler::Item{own_rim(slots[k]), table_->tolerance(slots[k] / 4)};
  });
  for (const auto& [parent, tiles] : tiler.covers(!patches().is_surface())) {
    const std::size_t root = slots[parent];
    uses_[root] = Use::other;
    balance[root] = 0;
    for (const Tile& tile : tiles) {
      const std::size_t slot = slots[tile.item];
      uses_[slot] = Use::other;
      balance[slot] = 0;
      hanging_rims_[slot] = {first_edge_id + root, tile.cell[0][0], tile.cell[1][0]};
      for (const int end : {0, 1}) {
        const double t = tile.cell[end][0];
        const std::size_t vertex = vertices_[end == 0 ? slot : next_slot(slot)];
        const Spot spot{first_edge_id + root, t};
        const bool fits = t == 0 || t == 1
                              ? vertex == vertices_[t == 0 ? root : next_slot(root)]
                              : hanging_vertices_.emplace(vertex, spot).first->second == spot;
        if (!fits) gap_ = slot / 4;
      }
    }
  }
}

/// The longest chain of vertices that each hang on an edge that ends in the next.
std::optional<int> Shell::hanging_depth() const {
  std::vector<int> depths(hanging_vertices_.empty() ? 0 : vertices_.size());
  for (int depth = 0; depth < max_hanging_depth; ++depth) {
    std::vector<std::size_t> deeper;
    for (const auto& [vertex, spot] : hanging_vertices_) {
      const std::size_t root = spot.id - first_edge_id;
      if (std::max(depths[vertices_[root]], depths[vertices_[next_slot(root)]]) == depth)
        deeper.push_back(vertex);
    }
    if (deeper.empty()) return depth;
    for (const std::size_t vertex : deeper) depths[vertex] = depth + 1;
  }
  return std::nullopt;
}

/// The names come true if each vertex is put at its first corner, or on the edge that it hangs on,
/// each edge is its first rim between those vertices, and each rim is replaced by its edge. Let g
/// bound how far a corner or rim is from that first one. A vertex at depth L then moves by at most
/// 3 g L, and a control point by (2 + 3 L) g.
void Shell::measure_slack() {
  std::vector<Discrepancy> by_chunk(size() / position_grain + 1);
  parallel_for(size(), position_grain, [&](std::size_t begin, std::size_t end) {
    Discrepancy& most = by_chunk[begin / position_grain];
    for (std::size_t i = begin; i < end; ++i) {
      const Patch own = table_->patch(i);
      for (int r = 0; r < 4; ++r) {
        const std::size_t first = vertices_[4 * i + r];
        widen(most,
              discrepancy(corner_point(own, r), corner_point(table_->patch(first / 4), first % 4)));
        if (!own.has_rim(r)) continue;
        const Stretch part = stretch(4 * i + r);
        widen(most, discrepancy(rim(own, r), part_of(own_rim(part.edge - first_edge_id), part)));
      }
    }
  });
  Discrepancy most;
  for (const Discrepancy& each : by_chunk) widen(most, each);
  const std::optional<int> depth = hanging_depth();
  if (!depth) gap_ = gap_.value_or(0);
  slack_ = inflate((2 + 3 * depth.value_or(0)) * most.points);
  weight_slack_ = inflate(most.weights * (2 + most.weights));
}

}  // namespace meshcheck::fit
