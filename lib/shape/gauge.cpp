#include "lib/shape/gauge.hpp"

#include "lib/jacobian/jacobian.hpp"
#include "lib/mesh/evaluate.hpp"
#include "lib/shape/columns.hpp"
#include "lib/shape/shape_plan.hpp"
#include "lib/shape/volume.hpp"

namespace meshcheck {
namespace {

/// Coefficients of J that one search may split, which takes a second or two.
constexpr double split_coefficients = 0x1p23;
/// A depth-first search that runs out of work leaves some cell untouched. So the first one goes no
/// finer than the default tolerance needs, and each later one a step finer. If even the first runs
/// out, coarser ones follow.
constexpr double first_resolution = 0x1p-11;
constexpr double resolution_step = 0x1p-4;
constexpr int resolutions = 6;

ShapeBatch& thread_shapes(const ShapePlan& plan, bool shared) {
  thread_local ShapeBatch shapes;
  const std::size_t size = static_cast<std::size_t>(plan.size()) * max_lanes;
  if (shapes.coefficients.size() < size) shapes.coefficients = Buffer<double>(size);
  shapes.plan = &plan;
  shapes.shared = shared;
  return shapes;
}

bool has_lane(unsigned lanes, int lane) { return (lanes >> lane & 1) != 0; }

/// Holds x^(2/3) for each x of a bracket within [0, 1]. With t = lower / upper, t^(2/3) is at least
/// t (4 - t) / 3, which spares a second root where that loses nothing to speak of. The margin
/// allows the library's root 2^10 units of error.
Interval two_thirds_power(const Interval& x) {
  const auto power = [](double base) {
    const double root = std::cbrt(base);
    return root * root;
  };
  const double upper = power(x.upper);
  const double t = x.lower / x.upper;
  const double lower = t > 1 - 0x1p-20 ? upper * t * (4 - t) / 3 : power(x.lower);
  return {lower * (1 - 0x1p-40), upper * (1 + 0x1p-40)};
}

}  // namespace

ShapeGauge::ShapeGauge(const Mesh& mesh, std::size_t block, bool surface,
                       const CertifyOptions& options, const Kernel& kernel)
    : mesh_(mesh),
      block_(block),
      surface_(surface),
      tolerance_(options.tolerance),
      thresholds_{options.min_scaled_jacobian, options.min_isotropy},
      kernel_(kernel),
      plan_(shape_plan(mesh.blocks[block].type, surface, is_rational(mesh, mesh.blocks[block]))) {}

void ShapeGauge::start(std::span<const std::size_t> rows, const BatchDeterminants* batch) {
  rows_ = rows;
  batch_ = batch;
  read_ = {};
  volumes_.reset();
}

bool ShapeGauge::in_batch(int lane) const {
  return batch_ != nullptr && std::isfinite(batch_->radius[lane]);
}

const ShapeGauge::Reading& ShapeGauge::read(int lane, Need need) {
  unsigned& done = read_[static_cast<int>(need)];
  std::array<Reading, max_lanes>& readings = readings_[static_cast<int>(need)];
  if (has_lane(done, lane)) return readings[lane];

  // The later elements that are plainly valid come along.
  unsigned lanes = 1U << lane;
  for (int other = lane + 1; in_batch(lane) && other < std::ssize(rows_); ++other) {
    if (batch_->min.lower[other] > 0) lanes |= (1U << other) & ~done;
  }
  done |= lanes;
  for (int each = lane; each < std::ssize(rows_); ++each) {
    if (has_lane(lanes, each)) readings[each] = {{{{0, plan_.formula->greatest}, {0, 1}}}};
  }
  if (in_batch(lane)) {
    read_batch(lanes, need);
  } else {
    read_alone<double>(rows_[lane], need, readings[lane]);
  }
  for (int each = lane; each < std::ssize(rows_); ++each) {
    if (has_lane(lanes, each) && !readings[each].sufficient && !readings[each].out_of_work)
      read_alone<DoubleDouble>(rows_[each], need, readings[each]);
  }
  return readings[lane];
}

void ShapeGauge::read_batch(unsigned lanes, Need need) {
  ShapeBatch& shapes = thread_shapes(plan_, false);
  kernel_.load_shapes(*batch_, shapes);
  search(shapes, lanes, need, batch_->normals,
         std::span(readings_[static_cast<int>(need)]).first(rows_.size()));
}

template <class T>
void ShapeGauge::read_alone(std::size_t row, Need need, Reading& reading) {
  const Block& block = mesh_.blocks[block_];
  thread_local Determinant det;
  if (surface_ && !JacobianFormer::of(block.type, true, is_rational(mesh_, block))
                       .form<T>(kernel_, mesh_, {block_, row}, det)) {
    return;
  }
  ShapeBatch& shapes = thread_shapes(plan_, true);
  if (load_columns<T>(kernel_, mesh_, {block_, row}, shapes))
    search(shapes, 1, need, {&det.normal, 1}, {&reading, 1});
}

/// A little beyond what is needed, to leave room for improve().
ShapeGoal ShapeGauge::goal_for(Need need) const {
  ShapeGoal goal;
  if (need == Need::tolerance) goal.tolerance = tolerance_ * (1 - 0x1p-8);
  for (int m = 0; m < shape_measures; ++m) {
    if (!(thresholds_[m].value_or(0) > 0)) continue;
    const double level = *thresholds_[m] * (1 + 0x1p-36) + (surface_ ? 0x1p-36 : 0);
    goal.level[m] = m == 1 && plan_.dimension == 3 ? level * std::sqrt(level) : level;
  }
  return goal;
}

void ShapeGauge::search(ShapeBatch& shapes, unsigned lanes, Need need,
                        std::span<const Normal> normals, std::span<Reading> readings) const {
  for (int lane = 0; surface_ && lane < std::ssize(readings); ++lane) {
    if (!(normals[lane].tilt < 1)) lanes &= ~(1U << lane);
    if (has_lane(lanes, lane)) turn_to_normal(normals[lane], kernel_.lanes, lane, shapes);
  }
  for (int copy = 1; surface_ && shapes.shared && lanes != 0 && copy < kernel_.lanes; ++copy)
    turn_to_normal(normals[0], kernel_.lanes, copy, shapes);
  shapes.lower = {};
  shapes.upper[0].fill(plan_.formula->greatest);
  shapes.upper[1].fill(1);

  ShapeGoal goal = goal_for(need);
  // Returns the lanes that need more.
  const auto narrow = [&](unsigned chosen, double resolution) {
    goal.resolution = resolution;
    kernel_.narrow_shapes(shapes, goal, chosen);
    for (int lane = 0; lane < std::ssize(readings); ++lane) {
      if (!has_lane(chosen, lane)) continue;
      improve(shapes, lane, surface_ ? normals[lane].tilt : 0, need, readings[lane]);
      if (readings[lane].sufficient) chosen &= ~(1U << lane);
    }
    return chosen;
  };
  const auto out_of_work = [&](unsigned chosen) {
    unsigned spent = 0;
    for (int lane = 0; lane < std::ssize(readings); ++lane) {
      if (!has_lane(chosen, lane) || shapes.splits_left[lane] > 0) continue;
      readings[lane].out_of_work = true;
      spent |= 1U << lane;
    }
    return spent;
  };
  const double splits = split_coefficients / (meshcheck::volume(plan_.extents) + 16);
  shapes.splits_left.fill(splits);
  unsigned unfinished = 0;
  double resolution = first_resolution;
  for (int round = 0; round < resolutions && lanes != 0; ++round, resolution *= resolution_step) {
    lanes = narrow(lanes, resolution);
    const unsigned spent = out_of_work(lanes);
    if (round == 0) unfinished = spent;
    lanes &= ~spent;
  }
  for (resolution = first_resolution; unfinished != 0 && resolution < 0.1;) {
    shapes.splits_left.fill(splits);
    unfinished = out_of_work(narrow(unfinished, resolution /= resolution_step));
  }
}

/// A surface's det J is along a normal that is known to within `tilt`. That moves det J by at most
/// tilt |x_u x x_v|, and so either measure by less than 2 tilt.
void ShapeGauge::improve(const ShapeBatch& shapes, int lane, double tilt, Need need,
                         Reading& reading) const {
  reading.sufficient = true;
  for (int m = 0; m < shape_measures; ++m) {
    Interval found{shapes.lower[m][lane], shapes.upper[m][lane]};
    if (m == 1 && plan_.dimension == 3) found = two_thirds_power(found);
    if (surface_) found = {down(found.lower - 2 * tilt), up(found.upper + 2 * tilt)};
    auto& [lower, upper] = reading.brackets[m];
    lower = std::max(lower, found.lower);
    upper = std::min(upper, found.upper);
    const double threshold = thresholds_[m].value_or(0);
    if (lower < threshold && threshold <= upper) reading.sufficient = false;
    if (need == Need::tolerance && upper - lower > tolerance_) reading.sufficient = false;
  }
}

double ShapeGauge::volume(int lane) {
  const ElementPlace element{block_, rows_[lane]};
  if (surface_) return surface_area(mesh_, element);
  if (!in_batch(lane)) return element_volume(kernel_, mesh_, element);
  if (!volumes_)
    kernel_.weigh_lanes(batch_->coefficients, plan_.volumes, volumes_.emplace().data());
  return std::abs((*volumes_)[lane]);
}

}  // namespace meshcheck
