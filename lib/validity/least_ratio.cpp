#include "lib/validity/least_ratio.hpp"

#include "lib/validity/examiner.hpp"

namespace meshcheck {

void RatioTally::merge(const RatioTally& other) {
  least_rough_ = std::min(least_rough_, other.least_rough_);
  least_measured_ = std::min(least_measured_, other.least_measured_);
  doubtful_.insert(doubtful_.end(), other.doubtful_.begin(), other.doubtful_.end());
}

void RatioTally::measure(std::vector<Doubtful> elements, const Mesh& mesh, CertifyOptions options,
                         const Kernel& kernel) {
  std::ranges::sort(elements, {}, &Doubtful::index);
  const auto examine = [&](const Examined& found) {
    std::vector<std::size_t> indices(elements.size());
    std::ranges::transform(elements, indices.begin(), &Doubtful::index);
    examine_each(mesh, indices, options, kernel, found);
  };

  // A gate is quicker than a measurement, whose bound is at most about two tolerances low.
  if (least() < none) {
    options.min_ratio = least() + 3 * options.tolerance;
    examine([&](std::size_t i, Examiner&, const Outcome& outcome) {
      if (outcome.passed) elements[i].bound = none;
    });
    std::erase_if(elements, [](const Doubtful& each) { return each.bound == none; });
    options.min_ratio.reset();
  }
  examine([&](std::size_t i, Examiner& examiner, const Outcome&) {
    Measurement unused;
    examiner.measure(unused);
    elements[i].bound = std::max(elements[i].bound, examiner.least_ratio());
  });
  const ElementIndexer indexer(mesh.blocks);
  for (const auto& [bound, index] : elements) {
    const ElementPlace at = indexer.place(index);
    add_measured(index, mesh.blocks[at.block].id(at.row), bound);
  }
}

std::optional<LeastRatio> RatioTally::finish(const Mesh& mesh, const CertifyOptions& options,
                                             const Kernel& kernel) && {
  const CertifyOptions ungated{
      .tolerance = options.tolerance, .facing = options.facing, .bounding = options.bounding};
  for (std::ptrdiff_t round = 32; !doubtful_.empty(); round *= 4) {
    const auto end = doubtful_.begin() + std::min(round, std::ssize(doubtful_));
    std::ranges::nth_element(doubtful_, end, {}, &Doubtful::bound);
    measure({doubtful_.begin(), end}, mesh, ungated, kernel);
    doubtful_.erase(doubtful_.begin(), end);
    std::erase_if(doubtful_, [&](const Doubtful& each) { return each.bound > least(); });
  }
  if (least() == none) return std::nullopt;
  if (least_rough_ == least()) return LeastRatio{least_rough_};
  return LeastRatio{least_measured_.bound, least_measured_.index};
}

}  // namespace meshcheck
