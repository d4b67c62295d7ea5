// The interpolation points of each nodal basis, enclosed.
#include <numbers>
#include <stdexcept>

#include "lib/basis/univariate.hpp"
#include "lib/support/memo.hpp"

namespace meshcheck {
namespace {

/// P_n(x) as the sum of g_k g_(n-k) T_|n-2k|(x), with g_k = C(2k,k) / 4^k. The three-term
/// recurrence would grow the radius exponentially in n; this grows it like n^2.
Ball legendre_polynomial(int n, const Ball& x) {
  std::vector<Ball> chebyshev{1.0, x};
  for (int m = 2; m <= n; ++m) {
    chebyshev.push_back(chebyshev[m / 2] * chebyshev[m - m / 2] * 2.0 - chebyshev[m % 2]);
  }
  std::vector<Ball> g{1.0};
  for (int k = 1; k <= n; ++k) g.push_back(g.back() * (2.0 * k - 1) / (2.0 * k));
  Ball sum;
  for (int k = 0; k <= n; ++k) sum += g[k] * g[n - k] * chebyshev[std::abs(n - 2 * k)];
  return sum;
}

/// A polynomial whose roots are the n Gauss-Legendre or Gauss-Lobatto points of [-1,1].
struct GaussPolynomial {
  int n;
  bool lobatto;

  [[nodiscard]] Ball operator()(const Ball& x) const {
    const Ball top = legendre_polynomial(n, x);
    return lobatto ? top - legendre_polynomial(n - 2, x) : top;
  }

  /// Value and slope, in doubles.
  [[nodiscard]] std::array<double, 2> approximate(double x) const {
    std::array<double, 3> p{0, 0, 1};  // P_(k-2), P_(k-1), P_k
    for (int k = 1; k <= n; ++k) p = {p[1], p[2], ((2 * k - 1) * x * p[2] - (k - 1) * p[1]) / k};
    if (lobatto) return {p[2] - p[0], (2 * n - 1) * p[1]};
    return {p[2], n * (x * p[2] - p[1]) / (x * x - 1)};
  }

  /// Root i, counted from -1, by Newton's method from its asymptotic place.
  [[nodiscard]] DoubleDouble root(int i) const {
    double x =
        -std::cos(std::numbers::pi * (lobatto ? (i + 0.25) / (n - 0.5) : (i + 0.75) / (n + 0.5)));
    for (int step = 0; step < 8; ++step) {
      const auto [value, slope] = approximate(x);
      x -= value / slope;
    }
    const double slope = approximate(x)[1];
    const DoubleDouble closer = x - (*this)(x).mid / slope;
    return closer - (*this)(closer).mid / slope;
  }

  /// The same, with a radius over which the sign is proved to change.
  [[nodiscard]] Ball enclosed_root(int i) const {
    const DoubleDouble x = root(i);
    for (double step = 0x1p-100; step < 0x1p-60; step *= 4) {
      const Ball left = (*this)(x - step);
      const Ball right = (*this)(x + step);
      // x +- step is rounded by at most 2^-102, so 2 step covers both points.
      if ((left * right).upper() < 0) return {x, 2 * step};
    }
    throw std::logic_error("a Gauss point could not be enclosed");
  }
};

/// On [-1,1]. There are n roots, so n disjoint enclosures hold them all, in order.
const std::vector<Ball>& gauss_points(int n, bool lobatto) {
  static Memo<std::pair<int, bool>, std::vector<Ball>> memo;
  return memo.get({n, lobatto}, [&] {
    std::vector<Ball> points(n);
    for (int i = 0; i < n / 2; ++i) {
      points[i] = lobatto && i == 0 ? Ball(-1.0) : GaussPolynomial{n, lobatto}.enclosed_root(i);
      points[n - 1 - i] = -points[i];
    }
    for (int i = 1; i < n; ++i) {
      if (!(points[i - 1].upper() < points[i].lower()))
        throw std::logic_error("Gauss points overlap");
    }
    return points;
  });
}

Ball basis_point(Basis basis, int i, int p) {
  const bool end = i == 0 || i == p;
  const auto gauss = [](int n, bool lobatto, int k) {
    return (gauss_points(n, lobatto)[k] + 1.0) * 0.5;
  };
  switch (basis) {
    case Basis::legendre: return gauss(p + 1, false, i);
    case Basis::open_equispaced: return Ball(i + 1) / (p + 2);
    case Basis::midpoints: return Ball(i + 0.5) / (p + 1);
    default: break;
  }
  if (end) return i == 0 ? 0.0 : 1.0;
  if (basis == Basis::lobatto) return gauss(p + 1, true, i);
  if (basis == Basis::closed_legendre) return (gauss(p, false, i - 1) + gauss(p, false, i)) * 0.5;
  return Ball(i) / p;
}

}  // namespace

std::vector<Ball> basis_points(Basis basis, int n) {
  if (n == 1) return {0.5};
  std::vector<Ball> points(n);
  for (int i = 0; i < n; ++i) points[i] = basis_point(basis, i, n - 1);
  return points;
}

const std::vector<double>& lobatto_doubles(int n) {
  static Memo<int, std::vector<double>> memo;
  return memo.get(n, [n] {
    std::vector<double> points(n);
    for (int i = 0; i < n / 2; ++i) {
      points[i] = i == 0 ? -1 : GaussPolynomial{n, true}.root(i).hi;
      points[n - 1 - i] = -points[i];
    }
    return points;
  });
}

std::vector<Ball> grid_points(int n) {
  std::vector<Ball> points;
  for (const double x : lobatto_doubles(n)) points.emplace_back(two_sum(0.5, x / 2));
  return points;
}

}  // namespace meshcheck
