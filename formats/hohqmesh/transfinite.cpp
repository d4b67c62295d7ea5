#include "formats/hohqmesh/transfinite.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "lib/basis/univariate.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::hohqmesh {
namespace {

/// Exact at both ends, and in a coordinate that does not change.
Point between(const Point& a, const Point& b, double t) { return t == 1 ? b : a + t * (b - a); }

/// The two axes of a side, the earlier first.
constexpr std::array<std::array<int, 2>, 3> axes_across{{{1, 2}, {0, 2}, {0, 1}}};

}  // namespace

Transfinite::Transfinite(int dimension, int degree)
    : dimension_(dimension), n_(degree + 1), rows_(dimension == 3 ? n_ : 1) {
  std::vector<double> chebyshev(n_);
  for (int j = 0; j <= degree; ++j) chebyshev[j] = -std::cos(j * std::numbers::pi / degree);
  for (const double x : lobatto_doubles(degree + 1)) {
    lobatto_.push_back((x + 1) / 2);
    for (std::size_t j = 0; j < n_; ++j) {
      double weight = 1;
      for (std::size_t k = 0; k < n_; ++k) {
        if (k != j) weight *= (x - chebyshev[k]) / (chebyshev[j] - chebyshev[k]);
      }
      resampling_.push_back(weight);
    }
  }
  for (std::vector<Point>* side : {&ends_[0], &ends_[1], &half_done_}) side->resize(n_ * rows_);
}

/// Each blend makes the element agree with one pair of sides. Where sides disagree on an edge, this
/// order gives Trixi's element.
void Transfinite::build(std::span<const Point> corners, const SidePoints& sides,
                        std::span<Point> nodes) {
  std::ranges::fill(nodes, Point{});
  for (const int axis : {1, 0, 2}) {
    if (axis == dimension_) return;
    for (const int end : {0, 1}) {
      const std::vector<Point>& given = sides[2 * axis + end];
      given.empty() ? span_corners(corners, axis, end, ends_[end]) : resample(given, ends_[end]);
    }
    blend(axis, nodes);
  }
}

void Transfinite::resample(std::span<const Point> given, std::vector<Point>& side) {
  // The weights sum to 1. Taking offsets from a nearby point keeps the rounding small.
  const auto along_line = [&](const Point* from, Point* to, std::size_t step) {
    for (std::size_t i = 0; i < n_; ++i) {
      Point offset{};
      for (std::size_t j = 0; j < n_; ++j) {
        offset += resampling_[i * n_ + j] * (from[j * step] - from[i * step]);
      }
      to[i * step] = from[i * step] + offset;
    }
  };
  if (dimension_ == 2) return along_line(given.data(), side.data(), 1);
  for (std::size_t row = 0; row < n_; ++row) along_line(&given[row * n_], &half_done_[row * n_], 1);
  for (std::size_t i = 0; i < n_; ++i) along_line(&half_done_[i], &side[i], n_);
}

void Transfinite::span_corners(std::span<const Point> corners, int axis, int end,
                               std::vector<Point>& side) {
  const std::size_t first = end << axis;
  const std::size_t along = 1 << axes_across[axis][0];
  const std::size_t up = dimension_ == 3 ? 1 << axes_across[axis][1] : 0;
  for (std::size_t row = 0; row < rows_; ++row) {
    const Point a = between(corners[first], corners[first + up], lobatto_[row]);
    const Point b = between(corners[first + along], corners[first + along + up], lobatto_[row]);
    for (std::size_t i = 0; i < n_; ++i) side[row * n_ + i] = between(a, b, lobatto_[i]);
  }
}

/// Adds the linear blend of what the element lacks on the two sides in ends_.
void Transfinite::blend(int axis, std::span<Point> nodes) const {
  const std::array<std::size_t, 3> steps{1, n_, n_ * n_};
  const std::size_t step = steps[axis];
  for (std::size_t row = 0; row < rows_; ++row) {
    for (std::size_t i = 0; i < n_; ++i) {
      Point* line = &nodes[i * steps[axes_across[axis][0]] + row * steps[axes_across[axis][1]]];
      const Point low = ends_[0][row * n_ + i] - line[0];
      const Point high = ends_[1][row * n_ + i] - line[(n_ - 1) * step];
      for (std::size_t k = 0; k < n_; ++k) line[k * step] += between(low, high, lobatto_[k]);
    }
  }
}

}  // namespace meshcheck::hohqmesh
