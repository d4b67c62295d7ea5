// Finds, in one quick pass, the faces that may have the same corners as some given ones.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "lib/topology/side_bits.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// Tells vertices apart only by their low bits, so it lets a few more faces through than it must.
class CornerSieve {
 public:
  /// For the corners of this many faces.
  explicit CornerSieve(std::size_t faces) : marks_(std::bit_ceil(room_per_face * faces)) {}
  /// One that tells apart all of this many vertices.
  [[nodiscard]] static CornerSieve exact(std::size_t vertices) {
    return CornerSieve(vertices / room_per_face + 1);
  }

  void mark(std::size_t vertex) { marks_[vertex & (marks_.size() - 1)] = 1; }

  /// Adds to the sides of each row those whose corners are all marked.
  void sift(const Connectivity& corners, Shape shape, std::span<SideBits> rows) const;

  /// Marks the corner nodes of the given sides, which are by element, and sifts every block.
  void close_over(std::span<const Block> blocks, std::span<SideBits> sides);

 private:
  static constexpr std::size_t room_per_face = 16;

  std::vector<std::uint8_t> marks_;
};

}  // namespace meshcheck
