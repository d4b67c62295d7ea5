#include "lib/fit/geometry/face_table.hpp"

#include <bit>

#include "lib/support/matching.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::fit {

FaceTable::FaceTable(const FacePatches& patches, std::vector<Face> faces)
    : patches_(&patches), faces_(std::move(faces)), n_(patches.frame().n), entries_(size()) {
  if (faces_.empty()) return;
  points_each_ = patches.form(faces_[0]).is_curve() ? n_ : n_ * n_;
  points_ = Buffer<Point>(size() * points_each_);
  nodes_ = Buffer<std::size_t>(size() * 4 * (n_ - 1));
  if (!patches.mesh().weights.empty()) weights_ = Buffer<double>(size() * (points_each_ + 1));
  parallel_for(size(), 512, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      patches.prefetch(std::span(faces_).subspan(i));
      fetch(i);
    }
  });
}

void FaceTable::fetch(std::size_t i) {
  const FaceForm& form = patches_->form(faces_[i]);
  const Patch patch = patches_->patch(faces_[i], form);
  entries_[i] = {&form, &patches_->block(faces_[i].element), patch.error, {}};
  std::ranges::copy(patch.points, &points_[i * points_each_]);
  if (!weights_.empty()) {
    double* const weights = &weights_[i * (points_each_ + 1)];
    std::ranges::copy(patch.weights, weights);
    weights[points_each_] = patch.weights.empty() ? -1 : patch.weight_error;
  }

  const Mesh& mesh = patches_->mesh();
  const auto [block, row] = patches_->place(faces_[i].element);
  const Connectivity& table = mesh.blocks[block].nodes;
  for (std::size_t r = 0; r < 4; ++r) {
    std::size_t* const nodes = &nodes_[(4 * i + r) * (n_ - 1)];
    const std::vector<int>& along = form.rims[r];
    nodes[0] = table(row, along.empty() ? form.rims[0].back() : along[0]);
    for (std::size_t k = 1; k + 1 < along.size(); ++k) nodes[k] = table(row, along[k]);
    std::uint64_t hash = 0;
    for (const double x : mesh.nodes[nodes[0]])  // -0 + 0 is 0
      hash = stir(hash) ^ std::bit_cast<std::uint64_t>(x + 0.0);
    entries_[i].corner_hashes[r] = scramble(hash);
  }
}

Patch FaceTable::patch(std::size_t i) const {
  Patch patch;  // with braces, the compiler would first fill all of it with zeros
  patch.n = n_;
  patch.pointed = form(i).pointed;
  patch.points.assign({&points_[i * points_each_], points_each_});
  patch.error = entries_[i].error;
  if (weights_.empty()) return patch;
  const double* const weights = &weights_[i * (points_each_ + 1)];
  if (weights[points_each_] < 0) return patch;
  patch.weights.assign(weights, weights + points_each_);
  patch.weight_error = weights[points_each_];
  return patch;
}

}  // namespace meshcheck::fit
