#include "lib/kernel/tensor.hpp"

#include "lib/kernel/single.hpp"

namespace meshcheck {

AxisMap::AxisMap(Matrix<Ball> matrix)
    : exact(std::move(matrix)),
      entries(exact.rows(), exact.columns()),
      norm(meshcheck::norm(exact)),
      error(product_error<double>(exact)) {
  const int rows = exact.rows();
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < exact.columns(); ++j) entries(i, j) = exact(i, j).value();
  }
  transposed.assign({rows, exact.columns(), 1},
                    [&](int at) { return entries(at % rows, at / rows); });
}

constexpr std::array<SingleAxis, max_single_extent + 1> single_axes =
    []<int... n>(std::integer_sequence<int, n...>) {
  return std::array{SingleAxis(n)...};
}
(std::make_integer_sequence<int, max_single_extent + 1>());

}  // namespace meshcheck
