#include "lib/bounding/sampler.hpp"

#include <tuple>

#include "lib/basis/univariate.hpp"
#include "lib/element/spaces.hpp"

namespace meshcheck {
namespace {

Matrix<Ball> axis_table(Basis basis, int n, bool slopes, std::span<const Ball> at) {
  if (basis == Basis::bernstein || basis == Basis::bspline) {
    return slopes ? bernstein_slopes(n, at) : bernstein_values(n, at);
  }
  const std::vector<Ball> nodes = basis_points(basis, n);
  return slopes ? lagrange_slopes(nodes, at) : lagrange_values(nodes, at);
}

}  // namespace

template <class Table>
Sampler::Sampler(const ElementType& type, int derivative, const Table& table) {
  const auto step = [](const Matrix<Ball>& matrix) {
    return Step{meshcheck::norm(matrix),
                {product_error<double>(matrix), product_error<DoubleDouble>(matrix)}};
  };
  source_ = form_extents(type, is_tensor(type) ? no_derivative : derivative);
  if (!is_tensor(type)) {
    to_source_ = &bernstein_form(type, derivative).matrix;
    steps_[0] = step(*to_source_);
  }
  for (int a = 0; a < dimension(type.shape); ++a) {
    axes_[a] = AxisMap(table(a, source_[a]));
    if (axes_[a].exact.rows() > 0) steps_[a + 1] = step(axes_[a].exact);
  }
}

const Sampler& Sampler::of(const ElementType& type, int derivative, const Extents& grid) {
  static Memo<std::tuple<ElementType, int, Extents>, Sampler> memo;
  return memo.get({type, derivative, grid}, [&] {
    return Sampler(type, derivative, [&](int axis, int n) {
      const std::vector<Ball> points = grid_points(grid[axis]);
      return is_tensor(type) ? axis_table(type.basis, n, axis == derivative, points)
                             : bernstein_values(n, points);
    });
  });
}

const Sampler& Sampler::to_bernstein(const ElementType& type) {
  static Memo<ElementType, Sampler> memo;
  return memo.get(type, [&] {
    return Sampler(type, no_derivative, [&](int, int n) {
      const bool nodal = is_tensor(type) && type.basis != Basis::bernstein;
      return nodal ? lagrange_to_bernstein(basis_points(type.basis, n)) : Matrix<Ball>();
    });
  });
}

double Sampler::norm() const {
  double product = 1;
  for (const Step& step : steps_) product *= step.norm;
  return inflate(product);
}

template <class T>
double Sampler::operator()(const Kernel& kernel, std::span<const T> nodes, Accuracy accuracy,
                           Tensor<T>& values) const {
  constexpr bool in_doubles = std::is_same_v<T, double>;
  thread_local Tensor<T> scratch;
  values.assign(source_, [&](int index) {
    if (to_source_ == nullptr) return nodes[index];
    const std::span<const Ball> row = to_source_->row(index);
    T sum = 0.0;
    for (std::size_t node = 0; node < row.size(); ++node)
      sum = sum + centre<T>(row[node]) * nodes[node];
    return sum;
  });
  for (int a = 0; a < 3; ++a) {
    if (axes_[a].exact.rows() == 0) continue;
    std::swap(values, scratch);
    if constexpr (in_doubles) {
      kernel.contract(axes_[a], a, scratch, values);
    } else {
      contract_plainly(axes_[a].exact, a, scratch, values);
    }
  }
  for (const Step& step : steps_)
    accuracy = accuracy.through(step.norm, step.error[in_doubles ? 0 : 1]);
  return accuracy.error;
}

template double Sampler::operator()(const Kernel&, std::span<const double>, Accuracy,
                                    Tensor<double>&) const;
template double Sampler::operator()(const Kernel&, std::span<const DoubleDouble>, Accuracy,
                                    Tensor<DoubleDouble>&) const;

}  // namespace meshcheck
