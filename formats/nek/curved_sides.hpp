// The elements that Nek5000 builds from the corners and curved sides of a .re2 file.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "formats/nek/re2_file.hpp"

namespace meshcheck::nek {

/// The solver evaluates a blend of the sides at the Gauss-Lobatto points of its order, and
/// interpolates. Along an axis that no arc or sphere follows, that is linear or quadratic whatever
/// the order, so each element gets the least type that holds it.
class CurvedSides {
 public:
  /// What decides an element's type.
  using Kind = std::uint8_t;
  static constexpr std::size_t kinds = 27;

  /// Throws FileError for a side that the solver would stop at, or that meshcheck cannot build.
  CurvedSides(const Re2File& file, int solver_order);

  [[nodiscard]] Kind kind(std::size_t element) const;
  [[nodiscard]] ElementType type(Kind kind) const;
  /// Whether elements of this kind have arcs or spheres, and so change with the solver's order.
  [[nodiscard]] static bool depends_on_order(Kind kind);

  /// Gives the nodes of an element of this type, which lie at these reference points.
  void build(std::size_t element, const ElementType& type, std::span<const Point> reference,
             std::span<Point> nodes) const;

 private:
  /// For each side, the index of its record plus 1, or 0. Of several, the solver keeps the last.
  [[nodiscard]] std::array<std::uint32_t, 12> sides_of(std::size_t element) const;

  const Re2File* file_;
  int order_;
  // Each element's records as a linked list, by index plus 1.
  std::vector<std::atomic<std::uint32_t>> heads_;
  Buffer<std::uint32_t> next_;
};

}  // namespace meshcheck::nek
