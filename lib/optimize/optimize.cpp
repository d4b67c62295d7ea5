#include "lib/optimize/optimize.hpp"

#include <algorithm>
#include <numeric>

#include "lib/optimize/energy.hpp"
#include "lib/optimize/freedom.hpp"
#include "lib/optimize/nodes.hpp"
#include "lib/optimize/quasi_newton.hpp"

namespace meshcheck::opt {
namespace {

/// The descent ends when `settling_steps` steps lower the energy by less than this share.
constexpr double settled_share = 1e-3;
constexpr std::size_t settling_steps = 20;
constexpr int most_halvings = 20;

Patch whole_patch(const Mesh& mesh) {
  std::vector<std::size_t> all(element_count(mesh.blocks));
  std::iota(all.begin(), all.end(), std::size_t{0});
  return {mesh, all};
}

/// Minimises the energy with a line search that accepts only certified steps.
///
/// Rejecting steps is not enough: the search would creep up to a flat element and stall there. So
/// each rejection also tells the barrier where the element failed, and stiffens it.
class Descent {
 public:
  Descent(const Patch& patch, const Freedom& freedom, Energy& energy,
          const OptimizeOptions& options)
      : patch_(patch),
        freedom_(freedom),
        energy_(energy),
        options_(options),
        floor_(options.min_ratio.value_or(default_optimize_ratio)),
        floors_(patch.elements().size(), floor_) {
    std::vector<double> x(freedom.unknowns().size());
    if (options.certified) raise_barriers(freedom.motion(x));
    here_ = evaluate(std::move(x));
  }

  /// Returns the number of steps taken.
  int run() {
    std::vector<double> totals;
    while (std::ssize(totals) < options_.iterations && !here_.x.empty()) {
      if (!step()) {
        if (memory_.is_fresh()) break;
        memory_.forget();
        continue;
      }
      totals.push_back(here_.shape);
      if (options_.progress) options_.progress(totals.size(), options_.iterations);
      if (totals.size() <= settling_steps) continue;
      const auto [least, most] = std::ranges::minmax(std::span(totals).last(settling_steps));
      if (most - least < settled_share * least) break;
    }
    return static_cast<int>(totals.size());
  }

  [[nodiscard]] const std::vector<Point>& motion() const { return here_.motion; }
  [[nodiscard]] double shape_energy() const { return here_.shape; }

 private:
  struct Iterate {
    std::vector<double> x{};
    std::vector<Point> motion{};
    double shape = 0;
    double total = 0;
    std::vector<double> gradient{};
    std::vector<double> diagonal{};
  };

  [[nodiscard]] Iterate evaluate(std::vector<double> x) const {
    std::vector<Point> motion = freedom_.motion(x);
    const Energy::Value value = energy_.evaluate(motion);
    return {std::move(x),
            std::move(motion),
            value.shape,
            value.total(),
            freedom_.gather(value.slopes),
            freedom_.gather_diagonal(value.stiffness)};
  }

  [[nodiscard]] Report certify_at(std::span<const Point> motion) const {
    return certify(
        patch_.moved(motion),
        {.detail = Detail::failing, .listed = 0, .min_ratio = floor_, .facing = Facing::plus_z});
  }

  /// An element that starts below the floor gets one of its own.
  void raise_barriers(std::span<const Point> motion) {
    const Report report = certify_at(motion);
    for (const Measurement& measured : report.measured) {
      floors_[measured.index] = 0.9 * proved_ratio(measured);
    }
    for (std::size_t e = 0; e < floors_.size(); ++e) {
      energy_.barrier(e).reach = std::min(
          1.0, 1.1 * floors_[e] + std::min(0.02, floor_ > floors_[e] ? 2 * floors_[e] : 1));
      energy_.barrier(e).strength = 1e-3;
    }
  }

  /// Whether the step is certified. If not, the barriers change, and the energy with them.
  bool admit(const Iterate& next) {
    if (!options_.certified) return true;
    bool admitted = true;
    const Report report = certify_at(next.motion);
    for (const Measurement& measured : report.measured) {
      const std::size_t e = measured.index;
      if (proved_ratio(measured) > floors_[e]) continue;
      admitted = false;
      Energy::Barrier& barrier = energy_.barrier(e);
      const auto [least, most] =
          std::ranges::minmax(barrier.samples.determinants(patch_.nodes_of(e, next.motion)));
      if (least > (floors_[e] + barrier.reach) / 2 * most) {
        barrier.samples.add(measured.witness);
      } else {
        barrier.strength *= 2;
      }
    }
    return admitted;
  }

  /// Backtracks until a step lowers the energy by enough (Armijo's rule) and is admitted.
  bool step() {
    std::vector<double> direction = memory_.direction(here_.gradient, here_.diagonal);
    double length = 1;
    for (int halving = 0; halving < most_halvings; ++halving, length /= 2) {
      std::vector<double> change(direction.size());
      std::vector<double> x = here_.x;
      for (std::size_t i = 0; i < x.size(); ++i) x[i] += change[i] = length * direction[i];
      const double slope =
          std::inner_product(change.begin(), change.end(), here_.gradient.begin(), 0.0);
      if (!(slope < -1e-14 * static_cast<double>(floors_.size())))
        return false;  // only rounding is left

      Iterate next = evaluate(std::move(x));
      if (!(next.total <= here_.total + 1e-4 * slope)) continue;
      if (admit(next)) {
        memory_.remember(change, here_.gradient, next.gradient);
        here_ = std::move(next);
        return true;
      }
      here_ = evaluate(std::move(here_.x));
      direction = memory_.direction(here_.gradient, here_.diagonal);
    }
    return false;
  }

  const Patch& patch_;
  const Freedom& freedom_;
  Energy& energy_;
  const OptimizeOptions& options_;
  double floor_;
  std::vector<double> floors_;  // by element
  QuasiNewton memory_;
  Iterate here_;
};

double shape_energy_of(const Mesh& mesh, Target target) {
  const Patch patch = whole_patch(mesh);
  return Energy(patch, target).evaluate(std::vector<Point>(patch.rest().size())).shape;
}

}  // namespace
}  // namespace meshcheck::opt

namespace meshcheck {

Adjusted optimize(const Mesh& mesh, const OptimizeOptions& options) {
  using namespace opt;
  require_movable(mesh);
  Adjusted result = repair(mesh, {.min_ratio = options.min_ratio, .slide = options.slide});
  result.energy_before = shape_energy_of(mesh, options.target);
  if (!result.remaining.empty() && !certify(result.mesh, {.detail = Detail::worst}).passed()) {
    result.energy_after = shape_energy_of(result.mesh, options.target);
    return result;
  }

  const Patch patch = whole_patch(result.mesh);
  const Freedom freedom(Skeleton(result.mesh), patch, {options.slide});
  Energy energy(patch, options.target);
  Descent descent(patch, freedom, energy, options);
  result.steps = descent.run();
  result.energy_after = descent.shape_energy();

  std::vector<Point> nodes = copy_nodes(mesh);
  const Column<Point> moved = patch.moved(descent.motion()).nodes;
  for (std::size_t n = 0; n < moved.size(); ++n) nodes[patch.file_nodes()[n]] = moved[n];
  result.mesh.nodes = std::move(nodes);
  return result;
}

}  // namespace meshcheck
