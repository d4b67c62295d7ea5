// Tells faces by their vertices.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <vector>

#include "lib/support/matching.hpp"
#include "lib/topology/boundary.hpp"

namespace meshcheck::fit {

/// The different vertices of a face, ascending, then `no_vertex`.
using FaceKey = std::array<std::size_t, 4>;
inline constexpr std::size_t no_vertex = ~std::size_t{0};

class FaceKeys {
 public:
  explicit FaceKeys(std::span<const Block> blocks) : blocks_(blocks), indexer_(blocks) {
    for (const Block& block : blocks) vertices_.push_back(vertices(block));
  }

  [[nodiscard]] const Connectivity& of_block(std::size_t block) const { return vertices_[block]; }

  /// Side -1 is the element itself.
  [[nodiscard]] FaceKey operator()(Face face) const {
    const auto [block, row] = indexer_.place(face.element);
    FaceKey key{no_vertex, no_vertex, no_vertex, no_vertex};
    if (face.side < 0) {
      for (std::size_t c = 0; c < vertices_[block].nodes_per_element(); ++c)
        key.at(c) = vertices_[block](row, c);
    } else {
      const std::vector<int>& corners = faces(blocks_[block].type.shape)[face.side].corners;
      for (std::size_t c = 0; c < corners.size(); ++c)
        key.at(c) = vertices_[block](row, corners[c]);
    }
    for (const auto [i, j] : {std::array{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}}) {  // sorts four
      const std::size_t least = std::min(key[i], key[j]);
      key[j] ^= key[i] ^ least;
      key[i] = least;
    }
    std::fill(std::unique(key.begin(), key.end()), key.end(), no_vertex);
    return key;
  }

 private:
  std::span<const Block> blocks_;
  ElementIndexer indexer_;
  std::vector<Connectivity> vertices_;
};

/// For each key, the first that equals it.
[[nodiscard]] inline Buffer<std::size_t> first_equal(std::span<const FaceKey> keys) {
  Buffer<std::uint64_t> hashes(keys.size());
  std::ranges::transform(keys, hashes.begin(), [](const FaceKey& key) {
    return scramble(scramble(key[0] ^ std::rotl(key[1], 32)) ^ key[2] ^ std::rotl(key[3], 32));
  });
  return first_matches(hashes, [&](std::size_t a, std::size_t b) { return keys[a] == keys[b]; });
}

}  // namespace meshcheck::fit
