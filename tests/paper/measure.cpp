// Measures the bounding engine's single steps for reproduce.py, and prints JSON.
//
//   paper-measure steps            bounds on the interpolated step function
//   paper-measure gaps MESH        unrefined bounds on each element's min det J
//   paper-measure levels MESH      those of each quadrilateral, level by level
//   paper-measure triangles MESH   collapsed coordinates against boxes on the triangle
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <exception>
#include <map>
#include <string>

#include "lib/basis/univariate.hpp"
#include "meshcheck/io.hpp"
#include "tests/paper/single_steps.hpp"

namespace meshcheck::paper {
namespace {

/// Named columns of numbers, which become a JSON object.
using Columns = std::map<std::string, std::vector<double>>;

/// The methods that are compared, by name: M - N, or nothing for Bernstein coefficients.
const std::map<std::string, std::optional<int>> methods{
    {"Bernstein", std::nullopt}, {"M = N", 0}, {"M = N + 1", 1}, {"M = N + 2", 2}};

Columns steps() {
  Columns columns;
  for (int n = 4; n <= 8; ++n) {
    Polynomial step;
    step.data.assign({n, 1, 1}, [&](int i) { return std::clamp(2 * i + 1.0 - n, -0.5, 0.5); });
    columns["Exact"].push_back(-true_range(step).lower);
    for (const auto& [name, extra] : methods) columns[name].push_back(-lower_bound(step, extra));
  }
  return columns;
}

Columns gaps(const Mesh& mesh) {
  Columns columns;
  for (const Polynomial& det : determinants(mesh)) {
    const auto [least, greatest] = true_range(det);
    columns["min"].push_back(least);
    columns["max"].push_back(greatest);
    for (const auto& [name, extra] : methods) columns[name].push_back(lower_bound(det, extra));
  }
  return columns;
}

/// The polynomial on the cell between cuts i and i + 1 along u, and j and j + 1 along v.
Polynomial subcell(const Polynomial& whole, const std::vector<Ball>& cuts,
                   std::array<int, 2> cell) {
  Polynomial part;
  Tensor<double> half;
  for (const int axis : {0, 1}) {
    const std::vector<Ball> grid = grid_points(whole.data.extents()[axis]);
    std::vector<Ball> inner = grid;
    for (Ball& t : inner) t = cuts[cell[axis]] + (cuts[cell[axis] + 1] - cuts[cell[axis]]) * t;
    default_kernel().contract(AxisMap(lagrange_values(grid, inner)), axis,
                              axis == 0 ? whole.data : half, axis == 0 ? half : part.data);
  }
  return part;
}

/// One level of the paper's subdivision: Bernstein halves both axes, and boxes take the cells
/// between control nodes. Keeps the cells whose bound is below `goal`, and returns the least bound.
double subdivide(std::vector<Polynomial>& cells, std::optional<int> extra, double goal) {
  std::vector<Polynomial> kept;
  double least = infinity;
  for (const Polynomial& cell : cells) {
    const int n = cell.data.extents()[0];
    const auto cuts = extra ? BoxAxis::of(n, n + *extra).nodes : std::vector<Ball>{0.0, 0.5, 1.0};
    const double whole = lower_bound(cell, extra);
    const Tensor<double>* at_nodes = extra ? &lower_values(cell, box_axes(cell, *extra)) : nullptr;
    least = std::min(least, whole);
    for (int j = 0; j + 1 < std::ssize(cuts); ++j) {
      for (int i = 0; i + 1 < std::ssize(cuts); ++i) {
        double lower = whole;
        if (at_nodes != nullptr) {
          const double* corner = at_nodes->data() + i + j * at_nodes->pitch();
          const double* above = corner + at_nodes->pitch();
          lower = std::min({corner[0], corner[1], above[0], above[1]});
        }
        if (lower < goal) kept.push_back(subcell(cell, cuts, {i, j}));
      }
    }
  }
  cells = std::move(kept);
  return least;
}

/// Per element: the levels and cells until the bound is within 1e-4 of the minimum. For the first
/// element, also the bound at each level.
Columns levels(const Mesh& mesh) {
  Columns columns;
  for (const Polynomial& det : determinants(mesh)) {
    const double least = true_range(det).lower;
    columns["min"].push_back(least);
    for (const auto& [name, extra] : methods) {
      std::vector<Polynomial> cells;
      cells.push_back(subcell(det, {0.0, 1.0}, {0, 0}));
      std::vector<double> bounds;
      std::size_t bounded = 0;
      while (!cells.empty()) {
        bounded += cells.size();
        bounds.push_back(subdivide(cells, extra, least - 1e-4));
      }
      columns[name + " levels"].push_back(static_cast<double>(bounds.size() - 1));
      columns[name + " cells"].push_back(static_cast<double>(bounded));
      columns.try_emplace(name + " bounds", bounds);
    }
  }
  return columns;
}

/// Adds a column of bound(polynomial), and the least time that one took, in nanoseconds.
template <class Bound>
void add_timed(Columns& columns, const std::string& name, const std::vector<Polynomial>& all,
               Bound bound) {
  std::vector<double>& bounds = columns[name];
  std::chrono::duration<double, std::nano> best(infinity);
  for (int repeat = 0; repeat < 50; ++repeat) {
    bounds.clear();
    const auto start = std::chrono::steady_clock::now();
    for (const Polynomial& each : all) bounds.push_back(bound(each));
    best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
  }
  columns[name + " time"] = {best.count() / static_cast<double>(all.size())};
}

Columns triangles(const Mesh& mesh) {
  Columns columns = gaps(mesh);
  const std::vector<Polynomial> collapsed = determinants(mesh);
  const int n = collapsed.front().data.extents()[0];
  std::vector<Polynomial> nodal(collapsed.size());
  std::ranges::transform(collapsed, nodal.begin(), on_triangle_lattice);
  const std::array<const BoxAxis*, 3> axes = box_axes(collapsed.front(), 2);
  add_timed(columns, "Collapsed", collapsed,
            [&](const Polynomial& det) { return least_entry(lower_values(det, axes)); });
  // As many control nodes along an edge as the square has, and about as many in all.
  const int alike = static_cast<int>(std::lround(std::sqrt(2.0) * (n + 2) - 0.5));
  add_timed(columns, "Triangle, same M", nodal, TriangleBound(n, n + 2));
  add_timed(columns, "Triangle, as many nodes", nodal, TriangleBound(n, alike));
  return columns;
}

}  // namespace
}  // namespace meshcheck::paper

int main(int argc, char** argv) try {
  using namespace meshcheck::paper;
  const std::map<std::string, Columns (*)(const meshcheck::Mesh&)> on_meshes{
      {"gaps", gaps}, {"levels", levels}, {"triangles", triangles}};
  const Columns columns =
      argc == 3 ? on_meshes.at(argv[1])(meshcheck::read_mesh(argv[2]).mesh) : steps();
  fmt::print("{}\n", columns);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "paper-measure: %s\n", error.what());
  return 2;
}
