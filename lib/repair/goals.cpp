#include "lib/repair/goals.hpp"

#include <algorithm>

#include "lib/mesh/subset.hpp"
#include "lib/motion/patch.hpp"

namespace meshcheck::opt {
namespace {

/// A valid element below the usual ratio may lose this share of its own. With no slack, every
/// motion would spread through the whole of a poor mesh.
constexpr double ratio_slack = 0.25;
/// The share of its size that a straight-sided element should keep.
constexpr double kept_size = 0.5;
/// A simplex is a sliver below this share of both its neighbours and the regular one of its size.
constexpr double sliver_share = 0.3;

/// det J of the straight-sided element, at the samples of the linear type.
std::vector<double> straight_dets(const Adjacency& adjacency, std::size_t element) {
  const ElementType type = element_type(adjacency.type(element).shape, 1);
  const WorkingType& linear = WorkingType::of(type);
  std::vector<Point> nodes(linear.size);
  for (int c = 0; c < std::ssize(nodes); ++c) {
    nodes[linear.corner_nodes[c]] =
        adjacency.corner_position(element, c) - adjacency.corner_position(element, 0);
  }
  std::vector<double> dets(linear.grid.size());
  for (std::size_t q = 0; q < dets.size(); ++q) {
    dets[q] = determinant(jacobian_of(linear.dimension, linear.grid.gradients(q), nodes));
  }
  return dets;
}

double sliver_det(const Adjacency& adjacency, std::size_t simplex) {
  const Shape shape = adjacency.type(simplex).shape;
  double edge = 0;
  for (const Side& side : edges(shape)) {
    edge += length(adjacency.corner_position(simplex, side.corners[0]) -
                   adjacency.corner_position(simplex, side.corners[1])) /
            static_cast<double>(edges(shape).size());
  }
  const double regular =
      shape == Shape::triangle ? std::sqrt(0.75) * edge * edge : std::sqrt(0.5) * std::pow(edge, 3);
  std::vector<double> around;
  for (const std::size_t other : adjacency.with_neighbours(std::span(&simplex, 1))) {
    around.push_back(std::abs(straight_dets(adjacency, other).front()));
  }
  std::ranges::sort(around);
  return sliver_share * std::min(regular, around[around.size() / 2]);
}

/// `was_valid` is about the curved element.
void set_straight_goal(const Adjacency& adjacency, std::size_t element, bool was_valid,
                       Goal& goal) {
  goal.straight = straight_dets(adjacency, element);
  const bool simplex = goal.straight.size() == 1;
  const bool linear = order(adjacency.type(element)) == 1;
  goal.straight_was_valid = std::ranges::min(goal.straight) > 0 && (was_valid || !linear);
  if (goal.straight_was_valid) {
    for (double& det : goal.straight) det *= kept_size;
  } else if (simplex && !was_valid) {
    goal.straight = {sliver_det(adjacency, element)};
  } else {
    goal.straight.clear();
  }
  if (!goal.straight.empty() && !(goal.straight.front() > 0)) goal = {goal.ratio};
}

}  // namespace

void Goals::meet(const Adjacency& adjacency, std::span<const std::size_t> elements) {
  std::vector<std::size_t> fresh;
  std::ranges::copy_if(elements, std::back_inserter(fresh),
                       [&](std::size_t element) { return !goals_.contains(element); });
  if (fresh.empty()) return;
  const double most = min_ratio_.value_or(usual_);
  std::vector<double> ratios(fresh.size(), most);
  const Report report =
      certify(subset(adjacency.mesh(), fresh), {.listed = 0, .min_ratio = most, .facing = facing_});
  for (const Measurement& measured : report.measured) {
    ratios[measured.index] = (1 - ratio_slack) * proved_ratio(measured);
  }

  for (std::size_t i = 0; i < fresh.size(); ++i) {
    Goal& goal = goals_[fresh[i]] = {min_ratio_.value_or(ratios[i])};
    if (facing_ != Facing::own_normal) set_straight_goal(adjacency, fresh[i], ratios[i] > 0, goal);
  }
  for (std::size_t i = 0; i < fresh.size(); ++i) {
    if (min_ratio_ || ratios[i] > 0) continue;
    std::vector<double> around;
    for (const std::size_t other : adjacency.with_neighbours(std::span(&fresh[i], 1))) {
      const auto at = std::ranges::lower_bound(fresh, other);
      if (at != fresh.end() && *at == other && ratios[at - fresh.begin()] > 0) {
        around.push_back(ratios[at - fresh.begin()]);
      }
    }
    std::ranges::sort(around);
    goals_[fresh[i]].ratio = around.empty() ? most : around[3 * around.size() / 4];
  }
}

void Goals::follow(const Adjacency& after, std::span<const std::size_t> parents) {
  std::map<std::size_t, std::size_t> parts;
  for (const std::size_t parent : parents) {
    if (goals_.contains(parent)) ++parts[parent];
  }
  std::map<std::size_t, Goal> renumbered;
  for (std::size_t element = 0; element < parents.size(); ++element) {
    const auto known = goals_.find(parents[element]);
    if (known == goals_.end()) continue;
    Goal& goal = renumbered[element] = known->second;
    if (parts[parents[element]] == 1) continue;
    set_straight_goal(after, element, false, goal);
    goal.straight_was_valid = false;  // a part has no past to keep
  }
  goals_ = std::move(renumbered);
}

}  // namespace meshcheck::opt
