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

const Sampler& Sampler::of(const ElementType& type, int derivative, const Extents& grid) {
  static Memo<std::tuple<ElementType, int, Extents>, Sampler> memo;
  return memo.get({type, derivative, grid}, [&] { return Sampler(type, derivative, grid); });
}

Sampler::Sampler(const ElementType& type, int derivative, const Extents& grid) {
  const auto step = [](const Matrix<Ball>& matrix) {
    return Step{norm(matrix), {product_error<double>(matrix), product_error<DoubleDouble>(matrix)}};
  };
  const bool tensor = is_tensor(type);
  source_ = form_extents(type, tensor ? no_derivative : derivative);
  if (!tensor) {
    to_source_ = &bernstein_form(type, derivative).matrix;
    steps_[0] = step(*to_source_);
  }
  for (int a = 0; a < 3; ++a) {
    axes_[a] = AxisMap(axis_table(tensor ? type.basis : Basis::bernstein, source_[a],
                                  tensor && a == derivative, grid_points(grid[a])));
    steps_[a + 1] = step(axes_[a].exact);
  }
}

template <class T>
double Sampler::operator()(const Kernel& kernel, std::span<const T> nodes, Accuracy accuracy,
                           Tensor<T>& values) const {
  constexpr bool in_doubles = std::is_same_v<T, double>;
  thread_local Tensor<T> scratch;
  scratch.assign(source_, [&](int index) {
    if (to_source_ == nullptr) return nodes[index];
    const std::span<const Ball> row = to_source_->row(index);
    T sum = 0.0;
    for (std::size_t node = 0; node < row.size(); ++node)
      sum = sum + centre<T>(row[node]) * nodes[node];
    return sum;
  });
  for (int a = 0; a < 3; ++a) {
    const Tensor<T>& in = a == 1 ? values : scratch;
    Tensor<T>& out = a == 1 ? scratch : values;
    if constexpr (in_doubles) {
      kernel.contract(axes_[a], a, in, out);
    } else {
      contract_plainly(axes_[a].exact, a, in, out);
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
