#include "lib/kernel/tensor.hpp"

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

}  // namespace meshcheck
