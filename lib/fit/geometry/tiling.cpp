#include "lib/fit/geometry/tiling.hpp"

#include <cmath>
#include <numbers>

#include "lib/support/parallel.hpp"

namespace meshcheck::fit {
namespace {

constexpr std::size_t tiling_grain = 1024;
/// A tile's side is at least 2^-12 of its parent's.
constexpr double least_tile_side = 0x1p-12;
/// The cells that are tried on one parent, beyond a few for each tile found.
constexpr std::size_t spare_cells = 4096;

/// That of the weights of two patches of a sphere, multiplied, is within this.
constexpr double usual_spread = 4;

double weight_spread(const Patch& patch) {
  if (patch.weights.empty()) return 1;
  return std::ranges::max(patch.weights) / std::ranges::min(patch.weights);
}

Point at_cell_point(const Patch& patch, Param at) {
  if (patch.pointed) at[0] = at[1] < 1 ? at[0] / (1 - at[1]) : 0;
  return evaluate(patch, at).position;
}

Param midway(const Param& a, const Param& b) { return {(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}; }

/// The cell's corners in the order of the child's, if they lie at those in some order.
std::optional<Tile> laid_on(const Patch& child, std::span<const Point> places, const Cell& cell,
                            double tolerance) {
  const int m = child.corners();
  if (m != static_cast<int>(places.size())) return std::nullopt;
  for (int first = 0; first < m; ++first) {
    for (const int step : {1, m - 1}) {
      Tile tile{0, {}, m == 2 ? first == 1 : step != 1};
      bool same = true;
      for (int c = 0; c < m && same; ++c) {
        tile.cell[c] = cell[(first + step * c) % m];
        same = length(child.corner(c) - places[(first + step * c) % m]) <= tolerance;
      }
      if (same) return tile;
    }
  }
  return std::nullopt;
}

}  // namespace

Cell whole_cell(const Patch& patch, bool backwards) {
  if (backwards) return {{{1, 0}, {0, 0}}};
  return patch.pointed ? Cell{{{0, 0}, {1, 0}, {0, 1}}} : Cell{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
}

double deviation(const Patch& child, const Patch& parent, const Cell& cell) {
  // At Chebyshev's points, between which a polynomial cannot stray far.
  const int n = child.weights.empty() && parent.weights.empty() ? child.n : 2 * child.n;
  std::vector<double> t(n);
  for (int i = 0; i < n; ++i) t[i] = (1 - std::cos(std::numbers::pi * i / (n - 1))) / 2;
  const Param& last = cell[child.corners() - 1];
  double most = child.error + parent.error;
  for (const double v : std::span(t).first(child.is_curve() ? 1 : n)) {
    for (const double u : t) {
      const double x = child.pointed ? u * (1 - v) : u;
      Param at{};
      for (int c = 0; c < 2; ++c)
        at[c] = cell[0][c] + x * (cell[1][c] - cell[0][c]) + v * (last[c] - cell[0][c]);
      most = std::max(most, length(evaluate(child, {u, v}).position - at_cell_point(parent, at)));
    }
  }
  // Of rational patches it is the numerator of the difference that cannot, so the difference may
  // stray by the spread of its denominator.
  return most * std::max(1.0, weight_spread(child) * weight_spread(parent) / usual_spread);
}

Tiler::Tiler(std::size_t count, Items item, const Items& survey) : item_(std::move(item)) {
  Buffer<double> tolerances(count);
  Buffer<Point> centres(count);
  parallel_for(count, tiling_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const Item own = survey ? survey(i) : item_(i);
      centres[i] = centre(own.patch);
      tolerances[i] = own.tolerance;
    }
  });
  centres_ = PointIndex(std::move(centres));
  crowded_ = centres_.crowded(tolerances);
}

std::vector<Tiler::Twin> Tiler::on_cell(std::size_t parent, const Item& whole, const Cell& cell,
                                        std::size_t from_item) const {
  const Patch& patch = whole.patch;
  std::vector<Point> places(patch.corners());
  Point middle{};
  for (std::size_t c = 0; c < places.size(); ++c) {
    places[c] = at_cell_point(patch, cell[c]);
    middle += 1.0 / places.size() * places[c];
  }
  std::vector<Twin> found;
  for (const std::uint32_t other : centres_.near(middle, whole.tolerance)) {
    if (other == parent || other < from_item) continue;
    const auto [child, own_tolerance] = item_(other);
    const double tolerance = std::min(whole.tolerance, own_tolerance);
    if (std::optional<Tile> tile = laid_on(child, places, cell, tolerance)) {
      tile->item = other;
      const double off = deviation(child, patch, tile->cell);
      found.push_back({*tile, off, off <= tolerance});
      if (found.size() == 4) break;  // a heap of copies
    }
  }
  return found;
}

std::vector<Tiler::Twin> Tiler::later_twins(std::size_t item) const {
  if (!crowded_[item]) return {};
  const Item whole = item_(item);
  return on_cell(item, whole, whole_cell(whole.patch), item);
}

/// Divides a patch wherever the middles of its sides are corners of others.
class Tiler::CoverSearch {
 public:
  CoverSearch(const Tiler& tiler, const PointIndex& corners, std::size_t parent, bool opposite)
      : tiler_(&tiler),
        corners_(&corners),
        parent_(parent),
        whole_(tiler.item_(parent)),
        opposite_(opposite) {}

  std::vector<Tile> run() {
    if (!divide(whole_cell(whole_.patch))) tiles_.clear();
    return std::move(tiles_);
  }

 private:
  bool cover(const Cell& cell) {
    if (++tried_ > spare_cells + 8 * tiles_.size()) return false;
    for (const Twin& twin : tiler_->on_cell(parent_, whole_, cell, 0)) {
      if (!twin.coincides || (opposite_ && !twin.tile.opposite)) continue;
      tiles_.push_back(twin.tile);
      return true;
    }
    return divide(cell);
  }

  bool cover_all(std::initializer_list<Cell> cells) {
    const std::size_t before = tiles_.size();
    if (std::ranges::all_of(cells, [&](const Cell& cell) { return cover(cell); })) return true;
    tiles_.resize(before);
    return false;
  }

  bool divide(const Cell& c) {
    const int count = whole_.patch.corners();
    Cell m{};
    std::array<bool, 4> hangs{};
    for (int side = 0; side < (count == 2 ? 1 : count); ++side) {
      m[side] = midway(c[side], c[(side + 1) % count]);
      hangs[side] = std::max(std::abs(m[side][0] - c[side][0]),
                             std::abs(m[side][1] - c[side][1])) >= least_tile_side &&
                    !corners_->near(at_cell_point(whole_.patch, m[side]), whole_.tolerance).empty();
    }
    if (count == 2) return hangs[0] && cover_all({{c[0], m[0]}, {m[0], c[1]}});
    if (count == 3) {
      return hangs[0] && hangs[1] && hangs[2] &&
             cover_all({{c[0], m[0], m[2]}, {m[0], c[1], m[1]}, {m[2], m[1], c[2]}, m});
    }
    return (hangs[0] && hangs[2] &&
            cover_all({{c[0], m[0], m[2], c[3]}, {m[0], c[1], c[2], m[2]}})) ||
           (hangs[1] && hangs[3] &&
            cover_all({{c[0], c[1], m[1], m[3]}, {m[3], m[1], c[2], c[3]}}));
  }

  const Tiler* tiler_;
  const PointIndex* corners_;
  std::size_t parent_;
  Item whole_;
  bool opposite_;
  std::vector<Tile> tiles_;
  std::size_t tried_ = 0;
};

std::vector<Tiler::Cover> Tiler::covers(bool opposite) const {
  const std::size_t count = crowded_.size();
  std::vector<Point> points(4 * count);
  parallel_for(count, tiling_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const Patch patch = item_(i).patch;
      for (int c = 0; c < 4; ++c) points[4 * i + c] = patch.corner(c % patch.corners());
    }
  });
  const PointIndex corners(std::move(points));

  std::vector<std::vector<Tile>> tiles(count);
  parallel_for(count, tiling_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      tiles[i] = CoverSearch(*this, corners, i, opposite).run();
  });

  std::vector<Cover> found;
  std::vector<int> uses(count);
  for (std::size_t i = 0; i < count; ++i) {
    if (!tiles[i].empty()) ++uses[i];
    for (const Tile& tile : tiles[i]) ++uses[tile.item];
  }
  for (std::size_t i = 0; i < count; ++i) {
    const auto once = [&](const Tile& tile) { return uses[tile.item] == 1; };
    if (!tiles[i].empty() && uses[i] == 1 && std::ranges::all_of(tiles[i], once))
      found.push_back({i, std::move(tiles[i])});
  }
  return found;
}

}  // namespace meshcheck::fit
