// Bounding and limiting a field on a mesh.
#include <stdexcept>

#include "lib/element/shape_functions.hpp"
#include "lib/field/element_work.hpp"
#include "lib/mesh/convert.hpp"
#include "lib/mesh/evaluate.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck {
namespace {

void require_fit(const Mesh& mesh, const Field& field, std::size_t component) {
  const auto fits = [](const Block& block, const Field::Part& part) {
    return part.type.shape == block.type.shape && part.nodes.size() == block.size() &&
           part.nodes.nodes_per_element() == node_lattice(part.type).size();
  };
  if (!std::ranges::equal(mesh.blocks, field.parts, fits))
    throw std::invalid_argument("the field does not fit the mesh");
  if (component >= field.components) throw std::invalid_argument("the field has no such component");
}

/// One component of a field on one element.
struct ElementData {
  ElementPlace place;
  std::vector<double> values;
  std::vector<double> weights;  ///< if the field is in the rational basis of its mesh
};

/// Calls visit(data, function) for each element of a block, on all threads.
template <class Visit>
void for_each_function(const Mesh& mesh, const Field& field, std::size_t component,
                       std::size_t block, const FunctionPlan& plan, const FieldOptions& options,
                       const Visit& visit) {
  const Block& geometry = mesh.blocks[block];
  const Field::Part& part = field.parts[block];
  const bool rational = is_rational(mesh, geometry) && part.type == geometry.type;
  parallel_for(geometry.size(), 1 + 4096 / plan.nodes, [&](std::size_t begin, std::size_t end) {
    ElementData data{{block, 0},
                     std::vector<double>(plan.nodes),
                     std::vector<double>(rational ? plan.nodes : 0)};
    ElementFunction& function = ElementFunction::local();
    for (std::size_t row = begin; row < end; ++row) {
      data.place.row = row;
      for (std::size_t node = 0; node < plan.nodes; ++node) {
        data.values[node] = field.values[part.nodes(row, node) * field.components + component];
        if (rational) data.weights[node] = mesh.weights[geometry.nodes(row, node)];
      }
      function.load(plan, data.values, data.weights);
      visit(data, function);
    }
    if (options.progress) options.progress(end - begin);
  });
}

Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// Integrates the basis functions of a field times det J, exactly but for rational elements.
class MeanRule {
 public:
  MeanRule(const Mesh& mesh, const Block& block, const ElementType& field) : mesh_(mesh) {
    const int degree =
        mesh.dimension() * order(block.type) + order(field) + 4;  // bubbles, collapse
    rule_ = quadrature(field.shape, degree / 2 + 1 + (is_rational(mesh, block) ? 8 : 0));
    table_ = tabulate(field, rule_.points);
  }

  [[nodiscard]] std::vector<double> shares(const ElementData& data) const {
    const std::vector<double> measure = determinants(data.place);
    std::vector<double> shares(table_.nodes);
    for (std::size_t q = 0; q < measure.size(); ++q) {
      const std::span<const double> basis =
          std::span(table_.values).subspan(q * table_.nodes, table_.nodes);
      const auto weighted = [&](std::size_t node) {
        return basis[node] * (data.weights.empty() ? 1 : data.weights[node]);
      };
      double total = 0;
      for (std::size_t node = 0; node < table_.nodes; ++node) total += weighted(node);
      for (std::size_t node = 0; node < table_.nodes; ++node)
        shares[node] += measure[q] * weighted(node) / total;
    }
    return shares;
  }

 private:
  /// det J times the quadrature weight at each point, in any unit. In a plane, the mean normal is
  /// z.
  [[nodiscard]] std::vector<double> determinants(ElementPlace place) const {
    std::vector<std::array<Point, 2>> factors;  // x_u x x_v, and x_w
    Point normal{};
    for (std::size_t q = 0; q < rule_.points.size(); ++q) {
      const std::array<Point, 3> columns = jacobian(mesh_, place, rule_.points[q]);
      factors.push_back({cross(columns[0], columns[1]), columns[2]});
      for (int c = 0; c < 3; ++c) normal[c] += factors[q][0][c] *= rule_.weights[q];
    }
    std::vector<double> measure;
    measure.reserve(factors.size());
    for (const auto& [area, height] : factors) {
      const Point& along = mesh_.dimension() == 3 ? height : normal;
      measure.push_back(area[0] * along[0] + area[1] * along[1] + area[2] * along[2]);
    }
    return measure;
  }

  const Mesh& mesh_;
  Quadrature rule_;
  ShapeTable table_;
};

}  // namespace

Buffer<FieldRange> bound_field(const Mesh& mesh, const Field& field, std::size_t component,
                               std::optional<Interval> limits, const FieldOptions& options) {
  require_fit(mesh, field, component);
  if (limits) require_ordered(*limits);
  const ElementIndexer indexer(mesh.blocks);
  Buffer<FieldRange> ranges(indexer.size());
  for (std::size_t block = 0; block < mesh.blocks.size(); ++block) {
    const FunctionPlan plan(field.parts[block].type, options);
    for_each_function(mesh, field, component, block, plan, options,
                      [&](const ElementData& data, ElementFunction& function) {
                        ranges[indexer.index(data.place)] = bound_element(function, limits);
                      });
  }
  return ranges;
}

LimitedField limit_field(const Mesh& mesh, const Field& field, std::size_t component,
                         Interval limits, const FieldOptions& options) {
  require_fit(mesh, field, component);
  require_ordered(limits);
  const ElementIndexer indexer(mesh.blocks);
  LimitedField result{discontinuous(field), Buffer<Squeeze>(indexer.size()), {}};
  Buffer<double> values(result.field.values.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = result.field.values[i];

  for (std::size_t block = 0; block < mesh.blocks.size(); ++block) {
    const Field::Part& part = result.field.parts[block];
    const FunctionPlan plan(part.type, options);
    const MeanRule mean(mesh, mesh.blocks[block], part.type);
    for_each_function(mesh, field, component, block, plan, options,
                      [&](ElementData& data, ElementFunction& function) {
                        Squeeze& outcome = result.outcomes[indexer.index(data.place)];
                        outcome = is_inside(function, limits)
                                      ? Squeeze::untouched
                                      : squeeze_element(plan, function, limits, mean.shares(data),
                                                        data.values);
                        for (std::size_t node = 0; node < plan.nodes; ++node) {
                          values[part.nodes(data.place.row, node) * field.components + component] =
                              data.values[node];
                        }
                      });
  }
  result.field.values = std::move(values);
  for (const Squeeze outcome : result.outcomes) count(outcome, result.counts);
  return result;
}

}  // namespace meshcheck
