// What the proof asks again and again about some faces, fetched from the mesh once.
#pragma once

#include <span>
#include <vector>

#include "lib/fit/geometry/face_patches.hpp"

namespace meshcheck::fit {

/// The faces that bound a mesh lie far apart in its memory. Here they lie together.
class FaceTable {
 public:
  /// `patches` must outlive it.
  FaceTable(const FacePatches& patches, std::vector<Face> faces);

  [[nodiscard]] const FacePatches& patches() const { return *patches_; }
  [[nodiscard]] std::size_t size() const { return faces_.size(); }
  [[nodiscard]] std::span<const Face> faces() const { return faces_; }
  [[nodiscard]] const FaceForm& form(std::size_t i) const { return *entries_[i].form; }
  [[nodiscard]] const Block& block(std::size_t i) const { return *entries_[i].block; }
  [[nodiscard]] Patch patch(std::size_t i) const;
  [[nodiscard]] double tolerance(std::size_t i) const {
    return patches_->tolerance(faces_[i], patch(i));
  }

  [[gnu::always_inline]] void prefetch(std::size_t i) const {
    __builtin_prefetch(&entries_[i]);
    __builtin_prefetch(&points_[i * points_each_]);
    __builtin_prefetch(&points_[i * points_each_ + points_each_ - 1]);
  }

  /// The mesh's node k steps along rim r, short of its end. A curve's corner r is node(i, r, 0).
  [[nodiscard]] std::size_t node(std::size_t i, std::size_t r, std::size_t k) const {
    return nodes_[(4 * i + r) * (n_ - 1) + k];
  }
  /// Equal for corners whose nodes have the same coordinates.
  [[nodiscard]] std::uint32_t corner_hash(std::size_t i, std::size_t r) const {
    return entries_[i].corner_hashes[r];
  }

 private:
  struct Entry {
    const FaceForm* form;
    const Block* block;
    double error;
    std::array<std::uint32_t, 4> corner_hashes;
  };

  void fetch(std::size_t i);

  const FacePatches* patches_;
  std::vector<Face> faces_;
  int n_;
  std::size_t points_each_ = 0;
  Buffer<Entry> entries_;
  Buffer<Point> points_;       // [face][control point]
  Buffer<std::size_t> nodes_;  // [face][rim][step]
  // Only in a mesh with weights: [face][control point], and then their error; -1 for a polynomial.
  Buffer<double> weights_;
};

}  // namespace meshcheck::fit
