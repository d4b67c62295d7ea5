// The curved edges and faces of a Nektar++ file, as coefficients of its basis.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "formats/nektar/entities.hpp"

namespace meshcheck::nektar {

/// What an edge adds to its chord, or a face to the blend of its edges.
struct Bulge {
  int degree = 1;
  /// Of the functions mode(k, m) along its own axes: [k] or [m][k], each up to degree - 2.
  const Point* coefficients = nullptr;
};

class Curves {
 public:
  /// Throws FileError.
  Curves(const Geometry& geometry, std::vector<std::string>& notes);

  [[nodiscard]] bool empty() const { return of_level_[1].empty() && of_level_[2].empty(); }
  /// Of an edge or a face, by its index.
  [[nodiscard]] Bulge of(int dimension, std::size_t index) const {
    const std::vector<std::uint32_t>& numbers = of_level_.at(dimension);
    return numbers.empty() ? Bulge{} : bulges_[numbers[index]];
  }

 private:
  std::array<std::vector<std::uint32_t>, 3> of_level_;  // in bulges_, whose first is flat
  std::vector<Bulge> bulges_{{}};
  Buffer<Point> coefficients_;
};

}  // namespace meshcheck::nektar
