// The least ratio among the valid elements of a mesh, found by measuring few of them.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

#include "meshcheck/certify.hpp"

namespace meshcheck {

struct Kernel;

/// Each element has a proved bound that depends on it alone: the one that came with its verdict,
/// or, if that is below 1/2, one from measuring it. The result is the least of these, so it does
/// not depend on how the mesh was shared out.
class RatioTally {
 public:
  /// On a smooth mesh, telling which element is the worst would mean measuring nearly all.
  static constexpr double comfortable = 0.5;

  /// An element whose ratio is at least `bound`, and may be much more.
  void add_rough(std::size_t index, double bound) {
    if (bound >= comfortable) {
      least_rough_ = std::min(least_rough_, bound);
    } else {
      doubtful_.push_back({bound, index});
    }
  }

  void add_measured(std::size_t index, ElementId id, double bound) {
    least_measured_ = std::min(least_measured_, Measured{std::max(bound, 0.0), id, index});
  }

  void merge(const RatioTally& other);

  /// Measures the elements that may be the worst. Empty if none was added.
  [[nodiscard]] std::optional<LeastRatio> finish(const Mesh& mesh, const CertifyOptions& options,
                                                 const Kernel& kernel) &&;

 private:
  static constexpr double none = std::numeric_limits<double>::max();

  struct Doubtful {
    double bound;
    std::size_t index;
  };
  struct Measured {
    double bound = none;
    ElementId id{};
    std::size_t index = 0;

    friend auto operator<=>(const Measured&, const Measured&) = default;
  };

  [[nodiscard]] double least() const { return std::min(least_rough_, least_measured_.bound); }
  void measure(std::vector<Doubtful> elements, const Mesh& mesh, CertifyOptions options,
               const Kernel& kernel);

  double least_rough_ = none;
  Measured least_measured_;
  std::vector<Doubtful> doubtful_;
};

}  // namespace meshcheck
