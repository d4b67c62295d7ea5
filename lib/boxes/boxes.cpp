#include "lib/boxes/boxes.hpp"

#include <utility>

#include "lib/basis/univariate.hpp"
#include "lib/boxes/fit.hpp"
#include "lib/boxes/proof.hpp"
#include "lib/support/memo.hpp"
#include "tables/lobatto.hpp"

namespace meshcheck {
namespace {

Boxes unpack(const tables::Table& table) {
  const auto [n, m, numbers] = table;
  Boxes boxes{{numbers, numbers + m}, {n, m}, {n, m}};
  const double* next = numbers + m;
  for (int i = 0; 2 * i < n; ++i) {
    for (Matrix<double>* bound : {&boxes.lower, &boxes.upper}) {
      for (int j = 0; j < m; ++j) (*bound)(i, j) = (*bound)(n - 1 - i, m - 1 - j) = *next++;
    }
  }
  return boxes;
}

/// Few samples and fixed nodes, because a user is waiting.
Boxes make_on_demand(int n, int m) {
  const BasisFunctions functions(Basis::lobatto, n);
  return widen_until_proved(functions, fit_boxes(functions, lobatto_doubles(m), 8), 0.005);
}

}  // namespace

const Boxes& lobatto_boxes(int n, int m) {
  static Memo<std::pair<int, int>, Boxes> memo;
  return memo.get({n, m}, [&] {
    for (const tables::Table& table : tables::lobatto()) {
      if (table.n == n && table.m == m) return unpack(table);
    }
    return make_on_demand(n, m);
  });
}

}  // namespace meshcheck
