#include "lib/boxes/generate.hpp"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>
#include <random>

#include "lib/basis/univariate.hpp"
#include "lib/boxes/fit.hpp"
#include "lib/boxes/proof.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck {
namespace {

constexpr double per_unit = 1e8;
static_assert(box_decimals == 8);

/// Makes the right half the exact mirror image of the left.
std::vector<double> symmetrised(std::vector<double> nodes) {
  const std::size_t m = nodes.size();
  for (std::size_t j = 0; j < m / 2; ++j) nodes[m - 1 - j] = -nodes[j];
  if (m % 2 == 1) nodes[m / 2] = 0;
  return nodes;
}

std::vector<double> fixed_nodes(NodeKind kind, int m) {
  if (kind == NodeKind::lobatto || m == 2) return lobatto_doubles(m);
  std::vector<double> nodes{-1};
  if (kind == NodeKind::legendre) {
    for (const Ball& x : basis_points(Basis::legendre, m - 2)) nodes.push_back(2 * x.value() - 1);
  } else {
    for (int j = 1; j < m - 1; ++j) {
      const double t = static_cast<double>(j) / (m - 1);
      nodes.push_back(kind == NodeKind::chebyshev ? -std::cos(std::numbers::pi * t) : 2 * t - 1);
    }
  }
  nodes.push_back(1);
  return nodes;
}

/// Symmetric nodes as the paper parametrises them: the first m / 2 segments have lengths in
/// proportion to exp(z), so that any z gives ascending nodes.
struct NodeSearch {
  const BasisFunctions& functions;
  int m;
  int resolution;

  [[nodiscard]] int variable(int segment) const { return std::min(segment, m - 2 - segment); }

  [[nodiscard]] std::vector<double> nodes(const double* z) const {
    std::vector<double> result{0};
    for (int j = 0; j < m - 1; ++j) result.push_back(result[j] + std::exp(z[variable(j)]));
    const double total = result.back();
    for (double& node : result) node = 2 * node / total - 1;
    return result;
  }

  /// The logarithm of the error, which needs no scaling.
  static double objective(unsigned size, const double* z, double* gradient, void* data) {
    const auto& search = *static_cast<const NodeSearch*>(data);
    const std::vector<double> x = search.nodes(z);
    const FitError error = fit_error(search.functions, x, search.resolution);
    if (gradient != nullptr) {
      std::fill_n(gradient, size, 0.0);
      for (int k = 0; k < search.m - 1; ++k) {
        for (int j = 0; j < search.m; ++j) {
          const double moves = (x[k + 1] - x[k]) * ((k < j ? 1 : 0) - (x[j] + 1) / 2);
          gradient[search.variable(k)] += moves * error.gradient[j] / error.value;
        }
      }
    }
    return std::log(error.value);
  }
};

struct NodeCandidate {
  std::vector<double> z;
  double objective = 0;
};

/// Moves to a nearby minimum. However NLopt ends, it leaves the best point that it saw.
void descend(NodeSearch search, NodeCandidate& candidate) {
  constexpr double reach = 5;  // no segment is more than e^10 times another
  for (double& z : candidate.z) z = std::clamp(z, -reach, reach);
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
      nlopt_create(NLOPT_LD_SLSQP, candidate.z.size()), nlopt_destroy);
  nlopt_set_min_objective(optimiser.get(), NodeSearch::objective, &search);
  nlopt_set_lower_bounds1(optimiser.get(), -reach);
  nlopt_set_upper_bounds1(optimiser.get(), reach);
  nlopt_set_ftol_abs(optimiser.get(), std::pow(search.resolution, -4.0));
  nlopt_set_maxeval(optimiser.get(), 60);
  nlopt_optimize(optimiser.get(), candidate.z.data(), &candidate.objective);
}

NodeCandidate best_descent(const NodeSearch& search, std::vector<NodeCandidate> starts) {
  parallel_for(starts.size(), 1, [&](std::size_t k, std::size_t) { descend(search, starts[k]); });
  return *std::ranges::min_element(starts, {}, &NodeCandidate::objective);
}

/// Basin hopping from the fixed node sets. It is seeded, and the same on any number of threads.
std::vector<double> searched_nodes(const BasisFunctions& functions, int m) {
  std::vector<NodeCandidate> starts;
  for (const NodeKind kind :
       {NodeKind::lobatto, NodeKind::legendre, NodeKind::chebyshev, NodeKind::equispaced}) {
    const std::vector<double> x = fixed_nodes(kind, m);
    auto& z = starts.emplace_back().z;
    for (int j = 0; j < m / 2; ++j) z.push_back(std::log((x[j + 1] - x[j]) * m / 2));
  }
  const NodeSearch coarse{functions, m, 16};
  NodeCandidate best = best_descent(coarse, starts);

  std::mt19937 random(1);
  const int rounds = std::min(4, 2000 / (functions.size() * std::max(m, functions.size())));
  for (int round = 0; round < rounds; ++round) {
    starts.assign(6, best);
    for (NodeCandidate& start : starts) {
      for (double& z : start.z) z += (static_cast<double>(random()) * 0x1p-31 - 1) / (round + 1);
    }
    best = std::ranges::min(best, best_descent(coarse, starts), {}, &NodeCandidate::objective);
  }
  descend({functions, m, 64}, best);
  return coarse.nodes(best.z.data());
}

std::vector<double> optimal_nodes(const BasisFunctions& functions, int m) {
  const bool has_choice = m > 3 && functions.size() > 2;  // lines fit any nodes exactly
  std::vector<double> nodes =
      has_choice ? searched_nodes(functions, m) : fixed_nodes(NodeKind::equispaced, m);
  for (double& node : nodes) node = std::round(node * per_unit) / per_unit;
  return nodes;
}

}  // namespace

double round_outwards(double bound, int side) {
  const double least = (Ball(side * bound) + box_clearance).upper();
  // The second term matters only for values too large to have that many decimals.
  const double rounded = std::max((std::floor(least * per_unit) + 1) / per_unit, least);
  return side * rounded + 0.0;  // never -0
}

Boxes generate_boxes(const BasisFunctions& functions, int m, NodeKind kind) {
  const std::vector<double> nodes =
      symmetrised(kind == NodeKind::optimal ? optimal_nodes(functions, m) : fixed_nodes(kind, m));
  const int resolution = functions.size() * std::max(m, functions.size()) <= 2000 ? 256 : 32;
  Boxes boxes = widen_until_proved(functions, fit_boxes(functions, nodes, resolution), 1e-6);
  for (int i = 0; i < functions.size(); ++i) {
    for (int j = 0; j < m; ++j) {
      boxes.lower(i, j) = round_outwards(boxes.lower(i, j), -1);
      boxes.upper(i, j) = round_outwards(boxes.upper(i, j), 1);
    }
  }
  return boxes;
}

}  // namespace meshcheck
