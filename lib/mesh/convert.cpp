#include "lib/mesh/convert.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "lib/element/bubbles.hpp"
#include "lib/element/shape_functions.hpp"
#include "lib/mesh/evaluate.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/mesh/remap.hpp"
#include "lib/mesh/transfer.hpp"

namespace meshcheck {
namespace {

/// The degrees of the least complete space that holds a type, unless that is a pyramid.
std::array<int, 3> complete_degrees(const ElementType& type) {
  if (!has_face_bubbles(type)) return type.degree;
  if (type.space == Space::side_faces) return {3, 3, 3};
  switch (type.shape) {
    case Shape::triangle: return {3, 3, 0};
    case Shape::prism: return {3, 3, 2};
    default: return {4, 4, 4};
  }
}

/// Whether converting reproduces each basis function at points that lie on no lattice.
bool reproduces(const ElementType& to, ElementType from) {
  if (from.basis == Basis::bspline) from.basis = Basis::bernstein;
  const std::vector<Point> points = quadrature(to.shape, 4).points;
  const ShapeTable converted = tabulate(to, points);
  ShapeTable errors = tabulate(from, points);
  const auto rows = transfer(to, from);
  for (std::size_t point = 0; point < points.size(); ++point) {
    for (std::size_t node = 0; node < rows.size(); ++node) {
      for (const auto [source, factor] : rows[node]) {
        errors.values[point * errors.nodes + source] -=
            factor * converted.values[point * converted.nodes + node];
      }
    }
  }
  return std::ranges::all_of(errors.values, [](double error) { return std::abs(error) < 1e-9; });
}

ElementType checked_choice(const TypeChoice& choose, const ElementType& from) {
  const ElementType to = choose(from);
  if (to != from && (to.shape != from.shape || to.basis == Basis::bspline)) {
    throw std::invalid_argument("an element cannot be converted to another shape or to a spline");
  }
  return to;
}

}  // namespace

bool can_hold(const ElementType& to, const ElementType& from) {
  if (to.shape != from.shape) return false;
  if (to.basis == Basis::bspline) return to == from;
  if (to.space == from.space && to.degree == from.degree) return true;
  if (to.space != Space::complete || to.shape == Shape::pyramid) return reproduces(to, from);
  return std::ranges::equal(to.degree, complete_degrees(from), std::greater_equal{});
}

ElementType complete_type(const ElementType& from, Basis basis) {
  const int degree = std::max(1, std::ranges::max(complete_degrees(from)));
  if (from.shape == Shape::pyramid && degree > 2) basis = Basis::equispaced;
  return element_type(from.shape, degree, basis);
}

Mesh convert(const Mesh& mesh, const TypeChoice& choose) {
  Mesh result = mesh;
  std::vector<Block*> changed;
  std::vector<RemapPart> parts;
  for (auto* blocks : {&result.blocks, &result.boundary}) {
    for (Block& block : *blocks) {
      const ElementType to = checked_choice(choose, block.type);
      if (to == block.type) continue;
      changed.push_back(&block);
      parts.push_back({block.type, to, block.nodes, block.knots,
                       is_rational(mesh, block) ? block.nodes : Connectivity{}});
    }
  }
  if (parts.empty()) return result;

  const std::size_t old = mesh.nodes.size();
  std::vector<Column<double>> coordinates;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    coordinates.emplace_back(mesh.nodes.address(0) + axis * sizeof(double), old,
                             mesh.nodes.stride());
  }
  const Remapped added = remap(parts, coordinates, mesh.weights);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    changed[i]->type = parts[i].to;
    changed[i]->nodes = added.nodes[i];
    changed[i]->knots = {};
  }
  if (added.added == 0) return result;

  result.nodes = make_column<Point>(old + added.added, [&](std::size_t i) {
    if (i < old) return mesh.nodes[i];
    const double* const x = &added.values[4 * (i - old)];
    return Point{x[0], x[1], x[2]};
  });
  if (!mesh.weights.empty()) {
    result.weights = make_column<double>(old + added.added, [&](std::size_t i) {
      return i < old ? mesh.weights[i] : added.values[4 * (i - old) + 3];
    });
  }
  return result;
}

Field convert(const Mesh& mesh, const Field& field, const TypeChoice& choose) {
  Field result = field;
  std::vector<Field::Part*> changed;
  std::vector<RemapPart> parts;
  for (std::size_t i = 0; i < result.parts.size(); ++i) {
    Field::Part& part = result.parts[i];
    const ElementType to = checked_choice(choose, part.type);
    if (to == part.type) continue;
    const Block& block = mesh.blocks.at(i);
    const bool rational = is_rational(mesh, block) && part.type == block.type;
    changed.push_back(&part);
    parts.push_back(
        {part.type, to, part.nodes, block.knots, rational ? block.nodes : Connectivity{}});
  }
  if (parts.empty()) return result;

  const std::size_t width = field.components;
  const std::size_t old = field.values.size();
  std::vector<Column<double>> components;
  for (std::size_t c = 0; c < width; ++c) {
    components.emplace_back(field.values.address(c), old / width, field.values.stride() * width);
  }
  const Remapped added = remap(parts, components, mesh.weights);
  for (std::size_t i = 0; i < parts.size(); ++i) *changed[i] = {parts[i].to, added.nodes[i]};
  result.values = make_column<double>(old + added.added * width, [&](std::size_t i) {
    return i < old ? field.values[i] : added.values[(i - old) + (i - old) / width];
  });
  return result;
}

Field discontinuous(const Field& field) {
  std::size_t count = 0;
  for (const Field::Part& part : field.parts) {
    count += part.nodes.size() * part.nodes.nodes_per_element();
  }
  const std::size_t width = field.components;
  Buffer<double> values(count * width);
  Field result = field;
  std::size_t first = 0;
  for (Field::Part& part : result.parts) {
    const std::size_t nodes = part.nodes.nodes_per_element();
    part.nodes = make_connectivity(part.nodes.size(), nodes, [&](std::size_t row, std::size_t k) {
      const std::size_t node = first + row * nodes + k;
      for (std::size_t c = 0; c < width; ++c) {
        values[node * width + c] = field.values[part.nodes(row, k) * width + c];
      }
      return node;
    });
    first += part.nodes.size() * nodes;
  }
  result.values = std::move(values);
  return result;
}

bool shares_nodes(const Field& field) {
  std::vector<bool> taken(field.values.size() / field.components);
  for (const Field::Part& part : field.parts) {
    const std::size_t nodes = part.nodes.nodes_per_element();
    for (std::size_t row = 0; row < part.nodes.size(); ++row) {
      for (std::size_t k = 0; k < nodes; ++k) {
        if (taken[part.nodes(row, k)]) return true;
      }
      for (std::size_t k = 0; k < nodes; ++k) taken[part.nodes(row, k)] = true;
    }
  }
  return false;
}

}  // namespace meshcheck
