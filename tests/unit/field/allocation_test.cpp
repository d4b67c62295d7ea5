// Counts allocations by replacing operator new, for this whole test program.
#include <doctest/doctest.h>

#include <cmath>
#include <cstdlib>
#include <new>
#include <random>

#include "lib/element/shape_functions.hpp"
#include "meshcheck/field.hpp"

namespace {
thread_local std::size_t allocations = 0;
}

[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations;
  return std::malloc(std::max<std::size_t>(size, 1));
}
[[gnu::noinline]] void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

namespace meshcheck::test {
namespace {

/// Random functions, one that touches 0 on a side, and one that is least along an oblique plane.
std::vector<double> varied_functions(const ElementType& type) {
  const std::vector<Point> nodes = reference_nodes(type);
  std::mt19937 random(2);
  std::uniform_real_distribution<double> any(-0.1, 1.1);
  std::vector<double> values(10 * nodes.size());
  for (double& value : values) value = any(random);
  for (const Point& p : nodes) values.push_back(p[0] / 2);
  for (const Point& p : nodes) values.push_back(std::pow(p[0] - 0.7 * p[1] - 0.1, 2) - 0.01);
  return values;
}

}  // namespace

TEST_CASE("once a thread has its working memory, bounding and limiting allocate nothing") {
  for (const ElementType& type :
       {element_type(Shape::quadrilateral, 3, Basis::legendre),
        element_type(Shape::hexahedron, 2, Basis::lobatto), element_type(Shape::triangle, 3)}) {
    for (const Method method : {Method::automatic, Method::boxes}) {
      const FieldBounder bounder(type, {.tolerance = 1e-6, .bounding = {method}});
      const std::vector<double> original = varied_functions(type);
      std::vector<double> values = original;
      std::vector<FieldRange> ranges(values.size() / bounder.nodes());
      const auto allocations_of_a_round = [&] {
        const std::size_t before = allocations;
        values = original;
        bounder.bound(values, ranges, Interval{0, 1});
        const SqueezeCounts counts = bounder.limit(values, {0, 1});
        const std::size_t made = allocations - before;
        CHECK(counts.squeezed > 0);
        return made;
      };
      allocations_of_a_round();
      CHECK(allocations_of_a_round() == 0);
    }
  }
  const std::size_t before = allocations;
  const Buffer<double> counted(8);
  CHECK(allocations > before);
}

}  // namespace meshcheck::test
