#include "lib/bounding/polynomial.hpp"

#include <numbers>

#include "lib/basis/univariate.hpp"

namespace meshcheck {
namespace {

struct GridAxis {
  explicit GridAxis(int n) : nodes(grid_points(n)), weights(barycentric_weights(nodes)) {
    for (const Ball& node : nodes) points.push_back(node.value());

    // By M. Riesz's lemma, a polynomial of degree below n stays above cos(n d) of its maximum
    // within an angle d of it. Samples pi / 4n apart thus miss less than 1 / cos(pi/8) = 1.083.
    std::vector<Ball> samples;
    for (int i = 0; i <= 4 * n; ++i)
      samples.emplace_back((1 - std::cos(std::numbers::pi * i / (4 * n))) / 2);
    lebesgue = n <= 2 ? 1 : 1.1 * norm(lagrange_values(nodes, samples));
  }

  std::vector<Ball> nodes;
  std::vector<Ball> weights;
  std::vector<double> points;
  double lebesgue;
};

struct GrevillePoints {
  explicit GrevillePoints(int n) {
    for (const Ball& point : basis_points(Basis::equispaced, n)) points.push_back(point.value());
  }

  std::vector<double> points;
};

struct GridToBernstein {
  explicit GridToBernstein(int n) : map(lagrange_to_bernstein(grid_points(n))) {}

  AxisMap map;
};

/// basis_values() at one point, in memory that the thread keeps.
const Matrix<Ball>& basis_row(Form form, int n, const Ball& t) {
  thread_local std::array<Matrix<Ball>, max_extent + 1> rows;
  Matrix<Ball>& row = rows.at(n);
  if (row.rows() == 0) row = Matrix<Ball>(1, n);
  const GridAxis* grid = form == Form::values ? &for_extent<GridAxis>(n) : nullptr;
  // Function i is a constant times the factors before i and the factors after i.
  Ball before = 1.0;
  for (int i = 0; i < n; ++i) {
    row(0, i) = before * (grid != nullptr ? grid->weights[i] : binomial(n - 1, i));
    before *= grid != nullptr ? t - grid->nodes[i] : t;
  }
  Ball after = 1.0;
  for (int i = n - 1; i >= 0; --i) {
    row(0, i) *= after;
    after *= grid != nullptr ? t - grid->nodes[i] : Ball(1.0) - t;
  }
  return row;
}

/// Takes values to Bernstein coefficients, and returns how far rounding moved the polynomial.
template <class T, class Contract>
double convert_axes(Tensor<T>& data, Tensor<T>& scratch, const Contract& contract) {
  Extents unconverted = data.extents();
  double moved = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const AxisMap& map = for_extent<GridToBernstein>(std::exchange(unconverted[axis], 1)).map;
    // This step's rounding is itself a polynomial, given by values on the axes still to come.
    const double error = std::is_same_v<T, double> ? map.error : product_error<T>(map.exact);
    moved += error * magnitude(data) * lebesgue_bound(Form::values, unconverted);
    contract(axis, data, scratch);
    std::swap(data, scratch);
  }
  return moved;
}

}  // namespace

double lebesgue_bound(Form form, const Extents& extents) {
  if (form == Form::bernstein) return 1;
  double product = 1;
  for (const int n : extents) product *= for_extent<GridAxis>(n).lebesgue;
  return inflate(product);
}

const std::vector<double>& entry_points(Form form, int n) {
  return form == Form::values ? for_extent<GridAxis>(n).points
                              : for_extent<GrevillePoints>(n).points;
}

Matrix<Ball> basis_values(Form form, int n, std::span<const Ball> at) {
  return form == Form::values ? lagrange_values(grid_points(n), at) : bernstein_values(n, at);
}

Interval value_at(const Kernel& kernel, const Polynomial& polynomial, const Point& at) {
  Accuracy accuracy{kernel.extremes(polynomial.data).magnitude(), 0};
  std::array<std::array<double, max_extent>, 3> weights;
  for (const int axis : {1, 2, 0}) {
    const Ball place = at[axis];
    const Matrix<Ball>& row = basis_row(polynomial.form, polynomial.data.extents()[axis], place);
    std::ranges::transform(row.row(0), weights[axis].begin(), &Ball::value);
    accuracy = accuracy.through(norm(row), product_error<double>(row));
  }
  const double value =
      kernel.weigh(polynomial.data, {weights[0].data(), weights[1].data(), weights[2].data()});
  return around(value, inflate(polynomial.radius + accuracy.error));
}

void to_bernstein(const Kernel& kernel, Polynomial& polynomial, Tensor<double>& scratch) {
  const Extents n = polynomial.data.extents();
  const auto map = [&](int axis) -> const AxisMap& {
    return for_extent<GridToBernstein>(n[axis]).map;
  };
  if (map(0).norm * map(1).norm * map(2).norm < 0x1p30) {
    const auto contract = [&](int axis, const auto& in, auto& out) {
      kernel.contract(map(axis), axis, in, out);
    };
    polynomial.radius += convert_axes(polynomial.data, scratch, contract);
  } else {
    std::array<Tensor<DoubleDouble>, 2> precise;
    precise[0].reshape(n);
    std::copy_n(polynomial.data.data(), polynomial.data.size(), precise[0].data());
    const auto contract = [&](int axis, const auto& in, auto& out) {
      contract_plainly(map(axis).exact, axis, in, out);
    };
    polynomial.radius += convert_axes(precise[0], precise[1], contract);
    for (std::size_t i = 0; i < polynomial.data.size(); ++i) polynomial.data[i] = precise[0][i].hi;
    polynomial.radius += unit_roundoff * magnitude(polynomial.data);
  }
  polynomial.radius = inflate(polynomial.radius);
  polynomial.form = Form::bernstein;
}

}  // namespace meshcheck
