// The verdict on an element. Gates and measurements are in measuring.cpp.
#include "lib/validity/examiner.hpp"

#include "lib/element/shape_functions.hpp"
#include "lib/element/sides.hpp"
#include "lib/jacobian/batch_plan.hpp"
#include "lib/mesh/evaluate.hpp"
#include "lib/support/parallel.hpp"
#include "lib/validity/severity.hpp"

namespace meshcheck {
namespace {

/// An extreme that is this share of max |det J| from zero is told from it.
constexpr double decidable_ratio = 1e-7;
/// Below this share of max |det J|, the radius cannot be why such an extreme went undecided.
constexpr double negligible_radius = 0x1p-30;

/// The exact basis of a pyramid takes a time that grows as the ninth power of the order.
constexpr int quick_pyramid_order = 6;

/// det J is continuous, so it is zero somewhere between two such values.
bool brackets_zero(const Interval& min, const Interval& max) {
  return min.upper <= 0 && max.lower >= 0;
}

/// Whether det J is all but zero at a corner: a crack tip, a collapsed edge or a straight angle.
/// Before any search, the inner ends of the brackets are the corners' extremes.
bool has_singular_corner(const exact::Range& fresh) {
  const double size = std::max(-fresh.min().lower, fresh.max().upper);
  return std::min(std::abs(fresh.min().upper), std::abs(fresh.max().lower)) <=
         decidable_ratio * size;
}

/// Whether one element's points lie too far in memory from the last one's for the processor to
/// foresee them, by a few samples. It affects only the speed.
bool is_scattered(const Mesh& mesh, const Connectivity& nodes) {
  constexpr std::size_t cached_points = 1 << 14;
  constexpr std::size_t nearby = 256;
  constexpr std::size_t samples = 16;
  if (mesh.nodes.size() < cached_points || nodes.size() <= samples) return false;
  std::size_t jumps = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    const std::size_t row = 1 + i * (nodes.size() - 1) / samples;
    const std::size_t from = nodes(row - 1, 0);
    const std::size_t to = nodes(row, 0);
    if (std::max(from, to) - std::min(from, to) > nearby) ++jumps;
  }
  return jumps > samples / 3;
}

}  // namespace

bool is_surface(const Mesh& mesh, const CertifyOptions& options) {
  return mesh.dimension() == 2 && options.facing == Facing::own_normal;
}

Examiner::Examiner(const Mesh& mesh, std::size_t block, const CertifyOptions& options,
                   const Kernel& kernel)
    : mesh_(mesh),
      block_index_(block),
      block_(mesh.blocks[block]),
      options_(options),
      kernel_(kernel),
      // A pyramid leaves room for step_off_apex().
      tolerance_(options.tolerance * (block_.type.shape == Shape::pyramid ? 1 - 0x1p-8 : 1)),
      bounder_(kernel, options.bounding),
      range_(mesh, block, is_surface(mesh, options), bounder_) {
  if (measures_shape(options))
    gauge_.emplace(mesh, block, is_surface(mesh, options), options, kernel);
  const Method method = options.bounding.method;
  if (method == Method::boxes || method == Method::exact || block_.type.basis == Basis::bspline ||
      is_rational(mesh, block_))
    return;
  plan_ = batch_plan(block_.type, is_surface(mesh, options));
  if (plan_ == nullptr) return;
  thread_local Buffer<double> scratch;
  if (scratch.size() < plan_->scratch_size()) scratch = Buffer<double>(plan_->scratch_size());
  scratch_ = scratch.data();
  scattered_ = is_scattered(mesh, block_.nodes);
}

const Outcome& Examiner::judge(std::size_t row, const BatchDeterminants& batch, int lane) {
  row_ = row;
  lane_ = lane;
  if (options_.bounding.method == Method::exact) {
    judge_exactly();
  } else {
    plan_ != nullptr ? range_.start(row, batch, lane) : range_.start(row);
    if (range_.min().lower > 0 && !options_.min_ratio) {
      outcome_ = {Verdict::valid, true, -1};
    } else {
      judge_closely();
    }
  }
  if (gauge_ && has_shape_gate(options_)) judge_shape(*gauge_);
  return outcome_;
}

Verdict Examiner::find_sign() {
  range_.narrow(Extreme::least, {.level = 0.0});
  if (range_.min().lower > 0) return Verdict::valid;
  if (!(range_.min().upper < 0)) return Verdict::degenerate;
  range_.narrow(Extreme::greatest, {.level = 0.0});
  if (range_.max().upper < 0) return Verdict::reversed;
  return range_.max().lower >= 0 || has_collapsed_edge() ? Verdict::invalid : Verdict::degenerate;
}

/// For each edge that its own nodes determine, those nodes.
const std::vector<std::vector<int>>& Examiner::edge_nodes() {
  if (!edge_nodes_) {
    const ElementType& type = block_.type;
    const bool closed = type.basis == Basis::equispaced || type.basis == Basis::lobatto ||
                        type.basis == Basis::bernstein;
    edge_nodes_.emplace();
    if (closed && type.shape != Shape::pyramid) {
      for (const auto& edge : edges(type.shape)) edge_nodes_->push_back(nodes_on(type, edge));
    }
  }
  return *edge_nodes_;
}

/// If every node of an edge is one point, det J is exactly zero there, whatever the rounding.
bool Examiner::has_collapsed_edge() {
  return std::ranges::any_of(edge_nodes(), [&](const std::vector<int>& nodes) {
    return std::ranges::all_of(nodes,
                               [&](int node) { return point(node) == point(nodes.front()); });
  });
}

/// Whether the nodes coincide all along one axis, as in a cohesive element.
bool Examiner::has_no_thickness() const {
  const std::vector<LatticePoint> lattice = node_lattice(block_.type);
  for (int axis = 0; axis < dimension(block_.type.shape); ++axis) {
    bool coincide = true;
    for (int node = 0; coincide && node < std::ssize(lattice); ++node) {
      LatticePoint foot = lattice[node];
      foot[axis] = 0;
      const auto other = static_cast<int>(std::ranges::find(lattice, foot) - lattice.begin());
      coincide = other < std::ssize(lattice) && point(other) == point(node);
    }
    if (coincide) return true;
  }
  return false;
}

void Examiner::judge_exactly() {
  exact::Range range(mesh_, {block_index_, row_}, is_surface(mesh_, options_));
  const Verdict verdict = range.decide();
  range_.adopt(std::move(range));
  conclude(verdict, brackets_zero(range_.min(), range_.max()));
}

/// The last stage, for an element whose sign floating point has left open.
void Examiner::judge_degenerate() {
  const bool collapsed = has_collapsed_edge();
  const bool surface = is_surface(mesh_, options_);
  const bool slow = block_.type.shape == Shape::pyramid && order(block_.type) > quick_pyramid_order;
  // Whole meshes are collapsed on purpose, and all that is open there is a trace below zero.
  const bool settled = collapsed && (crosses_by_a_trace() || has_no_thickness());
  if (settled || options_.bounding.method != Method::automatic || slow ||
      !exact::serves(mesh_, block_, surface)) {
    return conclude(Verdict::degenerate, collapsed);
  }
  exact::Range range(mesh_, {block_index_, row_}, surface);
  const bool singular = has_singular_corner(range);
  const Verdict verdict = range.decide();
  // Neither a mirror image that touches zero nor a sign that the last digits set is a fold.
  const bool excused = verdict == Verdict::invalid && options_.allow_degenerate &&
                       crosses_by_a_trace() && (singular || range.max().upper <= 0);
  // Without its negative point, the element might pass as flat.
  const bool newly_negative = range.min().upper < 0 && !(range_.min().upper < 0);
  if (excused || (verdict == Verdict::degenerate && !newly_negative))
    return conclude(Verdict::degenerate, collapsed || brackets_zero(range.min(), range.max()));
  range_.adopt(std::move(range));
  conclude(verdict);
}

void Examiner::judge_closely() {
  search_towards(options_.min_ratio.value_or(0));
  Verdict verdict = find_sign();
  // With a negative point, what is open is the maximum, and its sign is worth any precision.
  while (verdict == Verdict::degenerate &&
         (range_.min().upper < 0 || range_.radius() > negligible_radius * range_.scale()) &&
         range_.form_more_accurately()) {
    verdict = find_sign();
  }
  verdict == Verdict::degenerate ? judge_degenerate() : conclude(verdict);
}

void Examiner::conclude(Verdict verdict, bool reaches_zero) {
  outcome_.verdict = verdict;
  outcome_.undecided = verdict == Verdict::degenerate && !reaches_zero;
  const bool negative = range_.min().upper < 0;
  switch (verdict) {
    case Verdict::valid: outcome_.passed = true; break;
    case Verdict::reversed: outcome_.passed = options_.allow_reversed; break;
    case Verdict::invalid: outcome_.passed = false; break;
    case Verdict::degenerate: outcome_.passed = options_.allow_degenerate && only_touches_zero();
  }
  if (outcome_.passed && options_.min_ratio) outcome_.passed = reaches_ratio(*options_.min_ratio);
  // A degenerate element is listed with the ratio 0, unless it is inside out.
  const bool at_zero = verdict == Verdict::degenerate && !negative;
  outcome_.least_ratio = at_zero ? 0 : outcome_.passed ? -1 : least_ratio();
  outcome_.least_unclamped =
      unclamped_ratio(verdict, outcome_.least_ratio, range_.min().lower, range_.max().lower);
}

/// Whether det J is proved to go no further than this past zero, from a side that is allowed.
bool Examiner::crosses_by_at_most(double depth) const {
  return range_.min().lower >= -depth || (options_.allow_reversed && range_.max().upper <= depth);
}

bool Examiner::crosses_by_a_trace() const {
  return crosses_by_at_most(decidable_ratio * range_.scale());
}

/// Rounding or the work limit can also leave an element degenerate, and that one may be folded.
bool Examiner::only_touches_zero() const {
  return crosses_by_a_trace() || (range_.min().upper >= 0 && crosses_by_at_most(range_.flatness()));
}

void examine_each(const Mesh& mesh, std::span<const std::size_t> indices,
                  const CertifyOptions& options, const Kernel& kernel, const Examined& found) {
  const ElementIndexer indexer(mesh.blocks);
  // One batch outweighs the start of a thread only at a high order.
  const bool heavy = mesh.blocks.front().nodes.nodes_per_element() >= 64;
  const std::size_t grain = heavy ? kernel.lanes : 2 * max_lanes;
  parallel_for(indices.size(), grain, [&](std::size_t next, std::size_t end) {
    while (next < end) {
      const std::size_t block = indexer.place(indices[next]).block;
      std::vector<std::size_t> rows;
      for (const std::size_t index : indices.subspan(next, end - next)) {
        const ElementPlace place = indexer.place(index);
        if (place.block != block) break;
        rows.push_back(place.row);
      }
      Examiner examiner(mesh, block, options, kernel);
      examiner.examine(
          rows, [](std::size_t, const Interval&, const Interval&) { return false; },
          [&](std::size_t, const Outcome& outcome) { found(next++, examiner, outcome); });
    }
  });
}

}  // namespace meshcheck
