#include "advection.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rotation {
namespace {

// The operator's constants are found in extended precision, because their errors would leak mass
// in the same direction at every step.
using Exact = std::array<long double, points>;

// An element with no larger value becomes zero. Otherwise numerical diffusion fills the background
// with ever smaller ripples, which need limiting and end as slow subnormal numbers.
constexpr double negligible = 1e-20;

long double lagrange(const Exact& nodes, int i, long double x, int skipped = -1) {
  long double product = 1;
  for (int k = 0; k < points; ++k) {
    if (k != i) product *= (k == skipped ? 1 : x - nodes[k]) / (nodes[i] - nodes[k]);
  }
  return product;
}

long double lagrange_slope(const Exact& nodes, int i, long double x) {
  long double sum = 0;
  for (int k = 0; k < points; ++k) sum += k == i ? 0 : lagrange(nodes, i, x, k);
  return sum;
}

}  // namespace

Advection::Advection(int size) : size_(size), courant_(size) {
  const long double outer = std::sqrt((3 + 2 * std::sqrt(1.2L)) / 7) / 2;
  const long double inner = std::sqrt((3 - 2 * std::sqrt(1.2L)) / 7) / 2;
  const long double shift = std::sqrt(30.0L) / 72;
  const Exact x{0.5L - outer, 0.5L - inner, 0.5L + inner, 0.5L + outer};
  const Exact w{0.25L - shift, 0.25L + shift, 0.25L + shift, 0.25L - shift};
  std::ranges::copy(x, nodes_.begin());
  std::ranges::copy(w, weights_.begin());

  for (const int exit : {0, 1}) {
    Transport& transport = transport_[exit];
    for (int i = 0; i < points; ++i) {
      transport.trace[i] = static_cast<double>(lagrange(x, i, exit));
      transport.lift[i] = static_cast<double>(lagrange(x, i, 1 - exit) / w[i]);
      for (int k = 0; k < points; ++k) {
        const long double volume = (2 * exit - 1) * w[k] * lagrange_slope(x, i, x[k]);
        const long double outflow = lagrange(x, i, exit) * lagrange(x, k, exit);
        transport.own[k][i] = static_cast<double>((volume - outflow) / w[i]);
      }
    }
  }

  // (|c_x| + |c_y|) dt / h is at most 1/8. Stability needs 0.130, and the means need 1/6.
  steps_ = static_cast<int>(std::ceil(16 * std::numbers::pi * size));
  for (int line = 0; line < size; ++line) {
    for (int k = 0; k < points; ++k) {
      courant_[line][k] = 2 * std::numbers::pi * std::abs(line + nodes_[k] - size / 2.0) / steps_;
    }
  }
}

std::size_t Advection::offset(int row, int column) const {
  const auto wrap = [&](int k) { return k < 0 ? size_ - 1 : k == size_ ? 0 : k; };
  return (static_cast<std::size_t>(wrap(row)) * size_ + wrap(column)) * values_per_element;
}

std::span<double> Advection::row_of(Solution& u, int row) const {
  return std::span(u).subspan(offset(row, 0), size_ * values_per_element);
}

Solution Advection::interpolate(const std::function<double(double, double)>& function) const {
  Solution u;
  for (int element = 0; element < size_ * size_; ++element) {
    const auto [row, column] = std::div(element, size_);
    for (const double y : nodes_) {
      for (const double x : nodes_) u.push_back(function((column + x) / size_, (row + y) / size_));
    }
  }
  return u;
}

void Advection::stage(int row, double keep, const Solution& start, const Solution& u,
                      Solution& next) const {
  const bool rightwards = 2 * row < size_;
  const Transport& along_x = transport_[rightwards];
  for (int column = 0; column < size_; ++column) {
    const bool upwards = 2 * column >= size_;
    const Transport& along_y = transport_[upwards];
    const std::size_t here = offset(row, column);
    const double* own = &u[here];
    const double* upwind_x = &u[offset(row, rightwards ? column - 1 : column + 1)];
    const double* upwind_y = &u[offset(upwards ? row - 1 : row + 1, column)];

    Line enters_x{};
    Line enters_y{};
    for (int k = 0; k < points; ++k) {
      for (int i = 0; i < points; ++i) {
        enters_x[i] += along_x.trace[k] * upwind_x[i * points + k];
        enters_y[i] += along_y.trace[k] * upwind_y[k * points + i];
      }
    }
    std::array<double, values_per_element> result;
    double size = 0;
    for (int j = 0; j < points; ++j) {
      for (int i = 0; i < points; ++i) {
        double rate_x = along_x.lift[i] * enters_x[j];
        double rate_y = along_y.lift[j] * enters_y[i];
        for (int k = 0; k < points; ++k) {
          rate_x += along_x.own[k][i] * own[j * points + k];
          rate_y += along_y.own[k][j] * own[k * points + i];
        }
        const int at = j * points + i;
        const double euler = own[at] + (courant_[row][j] * rate_x + courant_[column][i] * rate_y);
        result[at] = euler + keep * (start[here + at] - euler);
      }
    }
    for (const double value : result) size = std::max(size, std::abs(value));
    if (size < negligible) result.fill(0);
    std::ranges::copy(result, &next[here]);
  }
}

double Advection::integral(const Solution& u) const {
  long double sum = 0;
  for (std::size_t k = 0; k < u.size(); ++k) {
    sum += weights_[k % points] * weights_[k / points % points] * u[k];
  }
  return static_cast<double>(sum) / size_ / size_;
}

}  // namespace rotation
