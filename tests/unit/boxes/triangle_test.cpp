// The proof here is in exact arithmetic, and shares no code with the generator's.
#include "lib/boxes/triangle.hpp"

#include <doctest/doctest.h>
#include <gmpxx.h>

#include <algorithm>
#include <map>
#include <set>

namespace meshcheck {
namespace {

using Powers = std::array<int, 3>;
/// A homogeneous polynomial in a triangle's barycentric coordinates.
using Form = std::map<Powers, mpq_class>;
using Linear = std::array<mpq_class, 3>;

Form times(const Form& form, const Linear& line) {
  Form product;
  for (const auto& [powers, coefficient] : form) {
    for (int c = 0; c < 3; ++c) {
      Powers raised = powers;
      ++raised[c];
      product[raised] += coefficient * line[c];
    }
  }
  return product;
}

/// The same polynomial on the half whose corners are 2, `kept` and the midpoint of edge 01. In that
/// order, the next cut is across another edge.
Form half(const Form& form, int kept) {
  Form result;
  for (const auto& [powers, coefficient] : form) {
    mpq_class term = coefficient / (1 << powers[1 - kept]);
    for (int k = 0; k <= powers[kept]; ++k) {  // expands (t_kept + t_midpoint / 2)^power
      result[{powers[2], powers[kept] - k, powers[1 - kept] + k}] += term;
      term = term * (powers[kept] - k) / (2 * (k + 1));
    }
  }
  return result;
}

bool is_non_negative_form(const Form& form, int depth = 0) {
  if (std::ranges::all_of(form, [](const auto& term) { return term.second >= 0; })) return true;
  return depth < 40 && is_non_negative_form(half(form, 0), depth + 1) &&
         is_non_negative_form(half(form, 1), depth + 1);
}

Form lagrange_form(const LatticePoint& node, int degree, const TriangleBoxes& boxes,
                   const std::array<int, 3>& cell) {
  Form form{{{0, 0, 0}, 1}};
  const auto coordinate = [](const LatticePoint& point, int axis, int sum) {
    return axis < 2 ? point[axis] : sum - point[0] - point[1];
  };
  for (int axis = 0; axis < 3; ++axis) {
    const int own = coordinate(node, axis, degree);
    for (int k = 0; k < own; ++k) {
      Linear line;
      for (int c = 0; c < 3; ++c) {
        const mpq_class at = coordinate(boxes.nodes[cell[c]], axis, boxes.divisions);
        line[c] = (at * degree / boxes.divisions - k) / (own - k);
      }
      form = times(form, line);
    }
  }
  return form;
}

bool encloses_lagrange(const TriangleBoxes& boxes, int degree) {
  const std::vector<LatticePoint> nodes = node_lattice(element_type(Shape::triangle, degree));
  for (int i = 0; i < std::ssize(nodes); ++i) {
    for (const auto& cell : boxes.cells) {
      const Form function = lagrange_form(nodes[i], degree, boxes, cell);
      for (const int side : {-1, 1}) {
        const auto bound = (side < 0 ? boxes.lower : boxes.upper).row(i);
        Form gap = times({{{0, 0, 0}, side}}, {bound[cell[0]], bound[cell[1]], bound[cell[2]]});
        for (int k = 1; k < degree; ++k) gap = times(gap, {1, 1, 1});
        for (const auto& [powers, coefficient] : function) gap[powers] -= side * coefficient;
        if (!is_non_negative_form(gap)) return false;
      }
    }
  }
  return true;
}

TEST_CASE("the cells of triangle boxes are all the lattice's small triangles") {
  const TriangleBoxes boxes = generate_triangle_boxes(2, 6);
  CHECK(boxes.nodes == node_lattice(element_type(Shape::triangle, 5)));
  CHECK(std::set(boxes.cells.begin(), boxes.cells.end()).size() == 25);
  for (const auto& cell : boxes.cells) {
    for (int c = 0; c < 3; ++c) {
      const int du = boxes.nodes[cell[c]][0] - boxes.nodes[cell[(c + 1) % 3]][0];
      const int dv = boxes.nodes[cell[c]][1] - boxes.nodes[cell[(c + 1) % 3]][1];
      CHECK(du * du + du * dv + dv * dv == 1);  // neighbours
    }
  }
}

TEST_CASE("triangle boxes enclose their functions on every cell") {
  for (const auto& size : {std::pair{2, 2}, {3, 5}, {4, 2}, {4, 4}, {5, 3}}) {
    const int n = size.first;
    const int m = size.second;
    CAPTURE(n);
    CAPTURE(m);
    CHECK(encloses_lagrange(generate_triangle_boxes(n, m), n - 1));
  }
}

TEST_CASE("the exact proof notices a triangle box that cuts its function") {
  TriangleBoxes boxes = generate_triangle_boxes(4, 2);
  // Function 5 is the bubble: 0 on the edges and 1 at the centre.
  for (int j = 0; j < 3; ++j) boxes.upper(5, j) = 1.0001;
  CHECK(encloses_lagrange(boxes, 3));
  for (int j = 0; j < 3; ++j) boxes.upper(5, j) = 0.9999;
  CHECK_FALSE(encloses_lagrange(boxes, 3));
}

TEST_CASE("the error of triangle boxes is of second order") {
  CHECK(generate_triangle_boxes(3, 4).error / generate_triangle_boxes(3, 7).error ==
        doctest::Approx(4).epsilon(0.02));
}

}  // namespace
}  // namespace meshcheck
