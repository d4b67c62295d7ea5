#include "lib/boxes/proof.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

namespace meshcheck {
namespace {

constexpr int halving_limit = 24;

/// At least the maximum of 0 and a polynomial, but for the rounding in the halvings. `attained` is
/// the greatest value seen so far; pieces that cannot beat it by `slack` are not halved.
double peak(std::vector<double> coefficients, double slack, int halvings, double& attained) {
  attained = std::max({attained, coefficients.front(), coefficients.back()});
  const double hull = std::max(0.0, std::ranges::max(coefficients));
  if (hull <= attained + slack || halvings == halving_limit) return hull;
  std::vector<double> left(coefficients.size());
  for (std::size_t level = 0; level < left.size(); ++level) {  // de Casteljau's algorithm
    left[level] = coefficients[0];
    for (std::size_t k = 0; k + level + 1 < left.size(); ++k) {
      coefficients[k] = (coefficients[k] + coefficients[k + 1]) / 2;
    }
  }
  const double left_peak = peak(std::move(left), slack, halvings + 1, attained);
  return std::max(left_peak, peak(std::move(coefficients), slack, halvings + 1, attained));
}

/// At least the maximum of 0 and of every polynomial with these Bernstein coefficients.
double proved_peak(std::span<const Ball> coefficients, double tolerance) {
  std::vector<double> centres;
  double radius = 0;
  double size = 0;
  for (const Ball& coefficient : coefficients) {
    if (!std::isfinite(coefficient.magnitude())) throw std::invalid_argument("a box is not finite");
    centres.push_back(coefficient.value());
    radius = std::max(radius, coefficient.error());
    size = std::max(size, std::abs(coefficient.value()));
  }
  // A halving is fewer than n rounds of means. A mean does not magnify the errors of its terms,
  // and adds at most u size of its own, or 2^-1074 on underflow.
  const double rounding =
      halving_limit * static_cast<double>(centres.size()) * (unit_roundoff * size + 0x1p-1000);
  double attained = 0;
  return inflate(peak(std::move(centres), tolerance * size, 0, attained) + radius + rounding);
}

/// The ends of pieces of [a,b] on which Bernstein coefficients are well conditioned; a is left out.
void append_pieces(const BasisFunctions& functions, double a, double b, std::vector<double>& ends) {
  if (functions.points_within(a, b) <= 4) {
    ends.push_back(b);
    return;
  }
  append_pieces(functions, a, (a + b) / 2, ends);
  append_pieces(functions, (a + b) / 2, b, ends);
}

/// [function][0 below, 1 above]: at least how far each function leaves its box on one segment.
Matrix<double> excess(const BasisFunctions& functions, const Boxes& boxes, int segment,
                      double tolerance) {
  const int n = functions.size();
  const double first = boxes.nodes[segment];
  const double last = boxes.nodes[segment + 1];
  std::vector<double> ends{first};
  append_pieces(functions, first, last, ends);

  Matrix<double> result(n, 2);
  std::vector<Ball> shares(n);
  std::vector<Ball> outside(n);
  for (std::size_t piece = 0; piece + 1 < ends.size(); ++piece) {
    const Ball a = ends[piece];
    const Ball b = ends[piece + 1];
    // A line's k-th Bernstein coefficient is its value k / (n - 1) of the way along the piece.
    for (int k = 0; k < n; ++k) {
      shares[k] = (a - first + (b - a) * Ball(k) / Ball(n - 1)) / (Ball(last) - first);
    }
    const Matrix<Ball> coefficients = functions.bernstein(a.value(), b.value());
    for (int i = 0; i < n; ++i) {
      for (const int above : {0, 1}) {
        const Matrix<double>& bound = above ? boxes.upper : boxes.lower;
        const Ball rise = two_sum(bound(i, segment + 1), -bound(i, segment));
        for (int k = 0; k < n; ++k) {
          const Ball over = coefficients(i, k) - (bound(i, segment) + rise * shares[k]);
          outside[k] = above ? over : -over;
        }
        result(i, above) = std::max(result(i, above), proved_peak(outside, tolerance));
      }
    }
  }
  return result;
}

bool is_symmetric(const Boxes& boxes) {
  const int n = boxes.lower.rows();
  const int m = boxes.lower.columns();
  bool symmetric = boxes.nodes.front() == -1;
  for (int j = 0; j < m; ++j) {
    symmetric &= boxes.nodes[j] == -boxes.nodes[m - 1 - j];
    symmetric &= j == 0 || boxes.nodes[j - 1] < boxes.nodes[j];
    for (int i = 0; i < n; ++i) {
      symmetric &= boxes.lower(i, j) == boxes.lower(n - 1 - i, m - 1 - j);
      symmetric &= boxes.upper(i, j) == boxes.upper(n - 1 - i, m - 1 - j);
    }
  }
  return symmetric;
}

}  // namespace

Boxes widen_until_proved(const BasisFunctions& functions, const Boxes& boxes, double tolerance) {
  if (!is_symmetric(boxes)) throw std::invalid_argument("boxes must be symmetric on [-1,1]");
  const int n = functions.size();
  const int m = static_cast<int>(boxes.nodes.size());
  // Moving both ends of a segment outwards by its excess moves the whole segment by as much. The
  // right half is the mirror image of the left, so it is proved with it.
  Boxes proved = boxes;
  for (int segment = 0; 2 * segment < m - 1; ++segment) {
    const Matrix<double> outside = excess(functions, boxes, segment, tolerance);
    for (int i = 0; i < n; ++i) {
      for (const int j : {segment, segment + 1}) {
        proved.lower(i, j) = proved.lower(n - 1 - i, m - 1 - j) =
            std::min(proved.lower(i, j), (Ball(boxes.lower(i, j)) - outside(i, 0)).lower());
        proved.upper(i, j) = proved.upper(n - 1 - i, m - 1 - j) =
            std::max(proved.upper(i, j), (Ball(boxes.upper(i, j)) + outside(i, 1)).upper());
      }
    }
  }
  return proved;
}

}  // namespace meshcheck
