#include "lib/boxes/boxes.hpp"

#include <algorithm>
#include <map>
#include <mutex>
#include <utility>

#include "lib/basis/univariate.hpp"
#include "lib/boxes/fit.hpp"
#include "lib/boxes/proof.hpp"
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
  struct Entry {
    std::once_flag made;
    Boxes boxes;
  };
  static std::mutex mutex;
  static std::map<std::pair<int, int>, Entry> cache;

  std::unique_lock lock(mutex);
  Entry& entry = cache[{n, m}];
  lock.unlock();  // other sizes need not wait for this one
  std::call_once(entry.made, [&] {
    const auto shipped = tables::lobatto();
    const auto table = std::ranges::find_if(
        shipped, [&](const tables::Table& each) { return each.n == n && each.m == m; });
    entry.boxes = table != shipped.end() ? unpack(*table) : make_on_demand(n, m);
  });
  return entry.boxes;
}

}  // namespace meshcheck
