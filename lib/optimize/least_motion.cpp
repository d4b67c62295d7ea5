#include "lib/optimize/least_motion.hpp"

#include <Eigen/SparseCore>
#include <algorithm>
#include <numeric>

#include "lib/support/parallel.hpp"

namespace meshcheck::opt {
namespace {

constexpr std::size_t elements_per_task = 8;

/// How much less readily a node moves than an interior one.
double reluctance(Freedom::Kind kind) {
  switch (kind) {
    case Freedom::Kind::interior: return 1;
    case Freedom::Kind::sliding: return 1.5;
    case Freedom::Kind::released: return 5;
  }
  return 1;
}

/// Residuals and their derivatives, in compressed rows.
struct Linearisation {
  std::vector<double> residuals{};
  std::vector<int> starts{0};
  std::vector<int> columns{};
  std::vector<double> entries{};

  void add(double residual, const LeastMotion::Row& row) {
    residuals.push_back(residual);
    for (const auto& [column, entry] : row) {
      columns.push_back(column);
      entries.push_back(entry);
    }
    starts.push_back(static_cast<int>(columns.size()));
  }
};

/// Solves (diag(own) + weight A^T A) s = -pull - weight A^T r roughly, by conjugate gradients.
Eigen::VectorXd solve_normal_equations(const Linearisation& linear, double weight,
                                       const Eigen::VectorXd& own, const Eigen::VectorXd& pull) {
  const Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor>> a(
      std::ssize(linear.residuals), own.size(), std::ssize(linear.entries), linear.starts.data(),
      linear.columns.data(), linear.entries.data());
  const Eigen::Map<const Eigen::VectorXd> r(linear.residuals.data(), a.rows());
  Eigen::VectorXd diagonal = own;
  for (std::size_t i = 0; i < linear.entries.size(); ++i) {
    diagonal[linear.columns[i]] += weight * linear.entries[i] * linear.entries[i];
  }

  Eigen::VectorXd step = Eigen::VectorXd::Zero(own.size());
  Eigen::VectorXd rest = -pull - weight * (a.transpose() * r);
  Eigen::VectorXd search = rest.cwiseQuotient(diagonal);
  double size = rest.dot(search);
  const double enough = 1e-4 * size;
  for (int iteration = 0; iteration < 60 && size > enough; ++iteration) {
    const Eigen::VectorXd image =
        own.cwiseProduct(search) + weight * (a.transpose() * (a * search));
    const double length = size / search.dot(image);
    step += length * search;
    rest -= length * image;
    const double previous = std::exchange(size, rest.dot(rest.cwiseQuotient(diagonal)));
    search = rest.cwiseQuotient(diagonal) + size / previous * search;
  }
  return step;
}

}  // namespace

LeastMotion::LeastMotion(const Patch& patch, const Freedom& freedom,
                         const std::vector<Demand>& demands)
    : patch_(patch), freedom_(freedom), demands_(demands) {
  for (const auto& [kind, size] : freedom.unknowns()) units_.push_back(size / reluctance(kind));
}

LeastMotion::State LeastMotion::evaluate(std::vector<double> x) const {
  State state{std::move(x)};
  std::vector<double> values(units_.size());
  std::ranges::transform(state.x, units_, values.begin(), std::multiplies{});
  state.motion = freedom_.motion(values);
  state.shortfalls.resize(demands_.size());
  parallel_for(demands_.size(), elements_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t e = begin; e < end; ++e) {
      state.shortfalls[e] = shortfall(demands_[e], patch_.nodes_of(e, state.motion));
    }
  });
  state.distance = std::inner_product(state.x.begin(), state.x.end(), state.x.begin(), 0.0);
  for (const Shortfall& own : state.shortfalls) state.squares += own.squares;
  return state;
}

LeastMotion::Row LeastMotion::det_slopes(std::size_t element, std::size_t sample,
                                         std::span<const Point> nodes) const {
  const Samples& samples = demands_[element].samples;
  const Columns by_column = cofactors(samples.jacobian(sample, nodes));
  const std::span<const Point> gradients = samples.gradients(sample);
  Row row;
  row.reserve(3 * nodes.size() + 1);
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    if (dot(gradients[n], gradients[n]) < 1e-20) continue;
    const Point by_node = by_column * gradients[n];
    for (const auto& [unknown, along] : freedom_.terms(patch_.elements()[element].first + n)) {
      row.emplace_back(unknown, units_[unknown] * dot(along, by_node));
    }
  }
  return row;
}

std::vector<double> LeastMotion::direction(const State& state, double weight,
                                           double damping) const {
  // Each element's level is one more column, after those of x.
  const auto count = std::ssize(state.x);
  std::vector<std::vector<Row>> rows(demands_.size());
  parallel_for(demands_.size(), elements_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t e = begin; e < end; ++e) {
      const std::vector<Point> nodes = patch_.nodes_of(e, state.motion);
      for (const Shortfall::Residual& residual : state.shortfalls[e].residuals) {
        Row& row = rows[e].emplace_back(det_slopes(e, residual.sample, nodes));
        for (auto& [column, entry] : row) entry *= residual.by_det;
        row.emplace_back(count + e, residual.by_level);
      }
    }
  });
  Linearisation linear;
  for (std::size_t e = 0; e < rows.size(); ++e) {
    for (std::size_t i = 0; i < rows[e].size(); ++i) {
      linear.add(state.shortfalls[e].residuals[i].value, rows[e][i]);
    }
  }

  Eigen::VectorXd own = Eigen::VectorXd::Constant(count + std::ssize(rows), 1e-6);
  Eigen::VectorXd pull = Eigen::VectorXd::Zero(own.size());
  own.head(count).setConstant(1 + damping);
  std::ranges::copy(state.x, pull.data());
  const Eigen::VectorXd step = solve_normal_equations(linear, weight, own, pull);
  return {step.data(), step.data() + count};
}

LeastMotion::State LeastMotion::minimise(std::vector<double> x, double weight) const {
  State state = evaluate(std::move(x));
  double damping = 0;  // Levenberg's: a step is blind to the inequalities that hold at its start
  for (int iteration = 0; iteration < 20; ++iteration) {
    const std::vector<double> step = direction(state, weight, damping);
    const double before = state.cost(weight);
    double length = 1;
    for (; length > 1e-4; length /= 3) {
      std::vector<double> tried = state.x;
      for (std::size_t i = 0; i < tried.size(); ++i) tried[i] += length * step[i];
      State next = evaluate(std::move(tried));
      if (next.cost(weight) < before) {
        state = std::move(next);
        break;
      }
    }
    damping = length == 1 ? damping / 3 : (damping + 1) / length - 1;
    if (before - state.cost(weight) < 1e-2 * length * before || state.cost(weight) == before) break;
  }
  return state;
}

}  // namespace meshcheck::opt
