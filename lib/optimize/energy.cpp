#include "lib/optimize/energy.hpp"

#include <algorithm>
#include <limits>

#include "lib/support/memo.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::opt {
namespace {

constexpr double infinite_energy = std::numeric_limits<double>::infinity();

/// The Jacobian of the element whose edges all have length 1.
Columns ideal_jacobian(Shape shape) {
  const Point slanted{0.5, std::sqrt(0.75), 0};
  switch (shape) {
    case Shape::triangle:
    case Shape::prism: return {identity[0], slanted, identity[2]};
    case Shape::tetrahedron:
      return {identity[0], slanted, {0.5, std::sqrt(1 / 12.0), std::sqrt(2 / 3.0)}};
    case Shape::pyramid: return {identity[0], identity[1], {0.5, 0.5, std::sqrt(0.5)}};
    default: return identity;
  }
}

struct EnergyRule {
  std::vector<double> weights;
  ShapeTable curved;
  ShapeTable straight;  // of the linear element
  Columns inverse_ideal;

  static const EnergyRule& of(const ElementType& type) {
    static Memo<ElementType, EnergyRule> memo;
    return memo.get(type, [&] {
      // Where the rule is collapsed, Lobatto points would be wasted on a side without measure.
      const bool box = type.shape == Shape::quadrilateral || type.shape == Shape::hexahedron;
      const bool simplex = type.shape == Shape::triangle || type.shape == Shape::tetrahedron;
      const Quadrature rule =
          quadrature(type.shape, simplex && order(type) == 1 ? 1 : order(type) + 2,
                     box ? Basis::lobatto : Basis::legendre);
      return EnergyRule{rule.weights, tabulate(type, rule.points, Gradients::yes),
                        tabulate(element_type(type.shape, 1), rule.points, Gradients::yes),
                        inverted(ideal_jacobian(type.shape))};
    });
  }
};

/// Empty if the straight-sided element is not valid at every point of the rule.
std::vector<Columns> straight_targets(const WorkingType& working, std::span<const Point> nodes) {
  const EnergyRule& rule = EnergyRule::of(working.type);
  const std::vector<int> linear = corner_nodes(element_type(working.type.shape, 1));
  std::vector<Point> at(linear.size());
  for (std::size_t c = 0; c < at.size(); ++c) at[linear[c]] = nodes[working.corner_nodes[c]];
  std::vector<Columns> inverses;
  for (std::size_t q = 0; q < rule.weights.size(); ++q) {
    const Columns target = jacobian_of(working.dimension, gradients_at(rule.straight, q), at);
    if (!(determinant(target) > 0)) return {};
    inverses.push_back(inverted(target));
  }
  return inverses;
}

/// One element's part of an Energy::Value.
struct ElementSums {
  std::span<Point> slopes;
  std::span<Point> stiffness;

  /// Adds a function of det J at one point, given its first two derivatives.
  void add_by_det(const Columns& jacobian, std::span<const Point> gradients, double first,
                  double second) const {
    const Columns by_column = cofactors(jacobian);
    for (std::size_t n = 0; n < gradients.size(); ++n) {
      const Point by_node = by_column * gradients[n];
      slopes[n] += first * by_node;
      for (int c = 0; c < 3; ++c) stiffness[n][c] += second * by_node[c] * by_node[c];
    }
  }
};

double add_shape(const WorkingType& working, std::span<const Columns> inverse_targets,
                 std::span<const Point> nodes, const ElementSums& sums) {
  const EnergyRule& rule = EnergyRule::of(working.type);
  const int d = working.dimension;
  double energy = 0;
  for (std::size_t q = 0; q < rule.weights.size(); ++q) {
    const std::span<const Point> gradients = gradients_at(rule.curved, q);
    const Columns& inverse = inverse_targets.empty() ? rule.inverse_ideal : inverse_targets[q];
    Columns t = jacobian_of(d, gradients, nodes) * inverse;
    const double det = determinant(t);
    if (!(det > 0)) return infinite_energy;
    const Columns by_det = cofactors(t);
    if (d == 2) t[2] = {};
    const double norm = dot(t[0], t[0]) + dot(t[1], t[1]) + dot(t[2], t[2]);
    const double scale = rule.weights[q] / (d * (d == 2 ? det : std::cbrt(det * det)));
    energy += scale * norm - rule.weights[q];

    // The metric is f = scale |T|^2, so df/dT = 2 scale T - (2/d) (f / det T) cof T.
    const double pull = 2.0 / d * scale * norm / det;
    const Columns to_target = transposed(inverse);
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      const Point gradient = to_target * gradients[n];
      const Point swell = by_det * gradient;
      sums.slopes[n] += 2 * scale * (t * gradient) - pull * swell;
      for (int c = 0; c < 3; ++c) {
        sums.stiffness[n][c] +=
            2 * scale * dot(gradient, gradient) + pull / det * swell[c] * swell[c];
      }
    }
  }
  return energy;
}

double add_barrier(const Energy::Barrier& barrier, std::span<const Point> nodes,
                   const ElementSums& sums) {
  if (barrier.reach == 0) return 0;
  const Samples& samples = barrier.samples;
  const std::vector<double> values = samples.determinants(nodes);
  const std::size_t top = std::ranges::max_element(values) - values.begin();
  double energy = 0;
  double by_top = 0;
  for (std::size_t q = 0; q < values.size(); ++q) {
    if (!(values[q] > 0)) return infinite_energy;
    const double depth = barrier.reach * values[top] / values[q];
    if (depth <= 1) continue;
    energy += barrier.strength * (depth - 1) * (depth - 1);
    const double by_log = 2 * barrier.strength * (depth - 1) * depth;
    by_top += by_log / values[top];
    sums.add_by_det(samples.jacobian(q, nodes), samples.gradients(q), -by_log / values[q],
                    2 * barrier.strength * std::pow(depth / values[q], 2));
  }
  if (by_top > 0) sums.add_by_det(samples.jacobian(top, nodes), samples.gradients(top), by_top, 0);
  return energy;
}

}  // namespace

Energy::Energy(const Patch& patch, Target target) : patch_(patch) {
  for (const Patch::Element& element : patch.elements()) {
    inverse_targets_.push_back(target == Target::straight
                                   ? straight_targets(*element.working, element.of(patch.rest()))
                                   : std::vector<Columns>());
    barriers_.push_back({Samples(*element.working)});
  }
}

Energy::Value Energy::evaluate(std::span<const Point> motion) const {
  Value value{0, 0, std::vector<Point>(motion.size()), std::vector<Point>(motion.size())};
  std::vector<std::array<double, 2>> parts(barriers_.size());
  parallel_for(parts.size(), 16, [&](std::size_t begin, std::size_t end) {
    for (std::size_t e = begin; e < end; ++e) {
      const Patch::Element& element = patch_.elements()[e];
      const std::vector<Point> nodes = patch_.nodes_of(e, motion);
      const ElementSums sums{element.of(value.slopes), element.of(value.stiffness)};
      parts[e] = {add_shape(*element.working, inverse_targets_[e], nodes, sums),
                  add_barrier(barriers_[e], nodes, sums)};
    }
  });
  for (const auto& [shape, barrier] : parts) {
    value.shape += shape;
    value.barrier += barrier;
  }
  return value;
}

}  // namespace meshcheck::opt
