#include "lib/boxes/triangle.hpp"

#include <algorithm>
#include <cmath>

#include "lib/basis/univariate.hpp"
#include "lib/boxes/envelope.hpp"
#include "lib/boxes/generate.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck {
namespace {

/// Barycentric coordinates that sum to the number of divisions. They are exact at control nodes
/// and at the midpoints that the proof visits.
using Place = std::array<double, 3>;

std::vector<LatticePoint> triangle_lattice(int divisions) {
  std::vector<LatticePoint> points;
  for (int j = 0; j <= divisions; ++j) {
    for (int i = 0; i + j <= divisions; ++i) points.push_back({i, j, 0});
  }
  return points;
}

int triangle_index(int i, int j, int divisions) { return i + j * (2 * divisions + 3 - j) / 2; }

std::array<int, 3> with_third(const LatticePoint& point, int divisions) {
  return {point[0], point[1], divisions - point[0] - point[1]};
}

/// With barycentric coordinates l, the function of node (n_0, n_1, n_2) is the product of
/// (degree l_axis - k) / (k + 1) over each axis and k < n_axis.
struct TriangleFunction {
  std::array<int, 3> node;
  int degree;
  int divisions;

  /// Calls use(numerator as a function of place, denominator) for each linear factor.
  void for_each_factor(const auto& use) const {
    for (int axis = 0; axis < 3; ++axis) {
      for (int k = 0; k < node[axis]; ++k) {
        use([&](const Place& at) { return degree * at[axis] - k * divisions; },
            (k + 1) * divisions);
      }
    }
  }

  [[nodiscard]] double value(const Place& at) const {
    double product = 1;
    for_each_factor([&](const auto& line, int denominator) { product *= line(at) / denominator; });
    return product;
  }

  /// (a, b): the coefficient of t_0^a t_1^b t_2^(degree-a-b), for t barycentric in `corners`.
  [[nodiscard]] Matrix<Ball> powers(const std::array<Place, 3>& corners) const {
    Matrix<Ball> product(degree + 1, degree + 1);
    product(0, 0) = 1.0;
    int reached = 0;
    for_each_factor([&](const auto& line, int denominator) {
      std::array<Ball, 3> at;
      for (int c = 0; c < 3; ++c) at[c] = Ball(line(corners[c])) / Ball(denominator);
      for (int a = ++reached; a >= 0; --a) {
        for (int b = reached - a; b >= 0; --b) {
          product(a, b) *= at[2];
          if (a > 0) product(a, b) += product(a - 1, b) * at[0];
          if (b > 0) product(a, b) += product(a, b - 1) * at[1];
        }
      }
    });
    return product;
  }
};

/// A triangle within a cell, with the heights of a box's face over its corners.
struct Facet {
  std::array<Place, 3> corners;
  std::array<Ball, 3> heights;

  /// The corners of the result are the midpoints of these pairs of corners.
  [[nodiscard]] Facet part(const std::array<std::array<int, 2>, 3>& pairs) const {
    Facet result;
    for (int c = 0; c < 3; ++c) {
      const auto [a, b] = pairs[c];
      for (int axis = 0; axis < 3; ++axis) {
        result.corners[c][axis] = (corners[a][axis] + corners[b][axis]) / 2;
      }
      result.heights[c] = (heights[a] + heights[b]) * 0.5;
    }
    return result;
  }
};

/// Proves how far side * function rises above the facets of one cell.
struct FacetProof {
  const TriangleFunction& function;
  const Matrix<Ball>& to_bernstein;  // side over the multinomial coefficient of each power
  double slack;
  /// The greatest excess seen. Facets that cannot beat it by `slack` stay whole.
  double attained = 0;

  double excess(const Facet& facet, int depth = 0) {
    const int p = function.degree;
    const Matrix<Ball> powers = function.powers(facet.corners);
    double hull = 0;
    for (int a = 0; a <= p; ++a) {
      for (int b = 0; a + b <= p; ++b) {
        const auto& [h0, h1, h2] = facet.heights;
        const Ball plane = (h0 * Ball(a) + h1 * Ball(b) + h2 * Ball(p - a - b)) / Ball(p);
        const double over = (powers(a, b) * to_bernstein(a, b) - plane).upper();
        hull = std::max(hull, over);
        if (a == p || b == p || a + b == 0) attained = std::max(attained, over);
      }
    }
    if (hull <= attained + slack || depth == 8) return hull;
    double result = excess(facet.part({{{0, 1}, {1, 2}, {2, 0}}}), depth + 1);
    for (int c = 0; c < 3; ++c) {
      result = std::max(result, excess(facet.part({{{c, 0}, {c, 1}, {c, 2}}}), depth + 1));
    }
    return result;
  }
};

class TriangleGenerator {
 public:
  TriangleGenerator(int degree, int divisions) : degree_(degree) {
    const int functions = (degree + 1) * (degree + 2) / 2;
    boxes_.divisions = divisions;
    boxes_.nodes = triangle_lattice(divisions);
    boxes_.lower = boxes_.upper = {functions, static_cast<int>(boxes_.nodes.size())};
    for (const auto& [i, j, k] : triangle_lattice(divisions - 1)) {
      const int here = triangle_index(i, j, divisions);
      const int above = triangle_index(i, j + 1, divisions);
      boxes_.cells.push_back({here, here + 1, above});
      if (i + j + 1 < divisions) boxes_.cells.push_back({here + 1, above, above + 1});
    }
    for (const auto& cell : boxes_.cells) sample(cell, 12 * std::max(1, degree / divisions));
  }

  TriangleBoxes generate() && {
    const std::vector<LatticePoint> functions = triangle_lattice(degree_);
    std::vector<double> errors(functions.size());
    parallel_for(functions.size(), 1, [&](std::size_t i, std::size_t) {
      const TriangleFunction function{with_third(functions[i], degree_), degree_, boxes_.divisions};
      if (std::ranges::is_sorted(function.node)) errors[i] = enclose_orbit(function);
    });
    for (const double error : errors) boxes_.error += error;
    return std::move(boxes_);
  }

 private:
  [[nodiscard]] Place place(int node) const {
    const auto [i, j, k] = with_third(boxes_.nodes[node], boxes_.divisions);
    return {1.0 * i, 1.0 * j, 1.0 * k};
  }

  /// The trapezoidal rule on a finer lattice: a point weighs as many small triangles as it meets.
  void sample(const std::array<int, 3>& cell, int steps) {
    const double third = 1.0 / (3.0 * steps * steps * boxes_.divisions * boxes_.divisions);
    for (const LatticePoint& point : triangle_lattice(steps)) {
      const std::array<int, 3> counts = with_third(point, steps);
      constexpr std::array<int, 3> meets{6, 3, 1};  // inside, on an edge, at a corner
      CellSample<3> sample{cell, {}, third * meets[std::ranges::count(counts, 0)]};
      Place& at = places_.emplace_back();
      for (int c = 0; c < 3; ++c) {
        sample.shares[c] = static_cast<double>(counts[c]) / steps;
        for (int axis = 0; axis < 3; ++axis) at[axis] += sample.shares[c] * place(cell[c])[axis];
      }
      samples_.push_back(sample);
    }
  }

  /// Raises heights until they are proved to lie above side * function.
  [[nodiscard]] std::vector<double> proved(const TriangleFunction& function, int side,
                                           const std::vector<double>& heights, double slack) const {
    Matrix<Ball> to_bernstein(degree_ + 1, degree_ + 1);
    for (const auto& [a, b, unused] : triangle_lattice(degree_)) {
      to_bernstein(a, b) = Ball(side) / (binomial(degree_, a) * binomial(degree_ - a, b));
    }
    std::vector<double> raised = heights;
    for (const auto& [a, b, c] : boxes_.cells) {
      const double excess = FacetProof{function, to_bernstein, slack}.excess(
          {{place(a), place(b), place(c)}, {heights[a], heights[b], heights[c]}});
      for (const int j : {a, b, c}) {
        raised[j] = std::max(raised[j], (Ball(heights[j]) + excess).upper());
      }
    }
    return raised;
  }

  /// Sets proved heights above side * function, and returns their mean squared gap.
  double fit(const TriangleFunction& function, int side, std::vector<double>& heights) const {
    std::vector<double> values;
    for (const Place& at : places_) values.push_back(side * function.value(at));
    const Envelope envelope = upper_envelope<3>(samples_, values, 1e-5);
    const double slack = 1e-3 * std::ranges::max(envelope.gaps) + box_clearance;
    heights = proved(function, side, envelope.heights, slack);
    double squared = 0;
    for (std::size_t s = 0; s < samples_.size(); ++s) {
      const auto& [nodes, shares, weight] = samples_[s];
      double gap = -values[s];
      for (int c = 0; c < 3; ++c) gap += shares[c] * heights[nodes[c]];
      squared += weight * gap * gap;
    }
    return squared;
  }

  /// Encloses a function and its images under the triangle's symmetries, which map cells to cells.
  /// Returns the sum of their errors.
  double enclose_orbit(const TriangleFunction& function) {
    std::vector<double> below;
    std::vector<double> above;
    const double error = std::sqrt(fit(function, -1, below) + fit(function, 1, above));
    std::vector<int> images;
    std::array<int, 3> axes{0, 1, 2};
    do {
      const int i = triangle_index(function.node[axes[0]], function.node[axes[1]], degree_);
      if (std::ranges::count(images, i) > 0) continue;
      images.push_back(i);
      for (std::size_t from = 0; from < below.size(); ++from) {
        const std::array<int, 3> at = with_third(boxes_.nodes[from], boxes_.divisions);
        const int j = triangle_index(at[axes[0]], at[axes[1]], boxes_.divisions);
        boxes_.lower(i, j) = round_outwards(-below[from], -1);
        boxes_.upper(i, j) = round_outwards(above[from], 1);
      }
    } while (std::ranges::next_permutation(axes).found);
    return error * static_cast<double>(images.size());
  }

  int degree_;
  TriangleBoxes boxes_;
  std::vector<CellSample<3>> samples_;
  std::vector<Place> places_;  // per sample
};

}  // namespace

TriangleBoxes generate_triangle_boxes(int n, int m) {
  return TriangleGenerator(n - 1, m - 1).generate();
}

}  // namespace meshcheck
