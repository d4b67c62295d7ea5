// From the elements of one block to their verdicts and measurements.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "lib/shape/gauge.hpp"
#include "lib/validity/least_ratio.hpp"
#include "lib/validity/range.hpp"
#include "lib/validity/severity.hpp"

namespace meshcheck {

struct Outcome {
  Verdict verdict = Verdict::degenerate;
  bool passed = false;
  double least_ratio = -1;      ///< no measurement of the element has a lower ratio
  double least_unclamped = -1;  ///< or a lower unclamped_ratio()
  bool undecided = false;       ///< see Report::undecided
};

/// Whether the elements are each seen from their own normal.
[[nodiscard]] bool is_surface(const Mesh& mesh, const CertifyOptions& options);

/// For one thread. What it finds for an element depends on that element and the options alone.
class Examiner {
 public:
  Examiner(const Mesh& mesh, std::size_t block, const CertifyOptions& options,
           const Kernel& kernel);

  /// Removes the rows that the cheapest test proves to be valid and to pass, and calls
  /// passed(row, ratio) for each, with a lower bound on its ratio. Unless it is to try `every_row`,
  /// it only samples a stretch where few pass.
  template <class Passed>
  void screen(std::vector<std::size_t>& rows, bool every_row, const Passed& passed) {
    if (!takes_shortcuts() || has_shape_gate(options_)) return;
    const double gate = options_.min_ratio.value_or(0);
    const double enough = std::max(gate, options_.find_least_ratio ? RatioTally::comfortable : 0);
    std::array<double, max_lanes> ratios;
    sift(
        rows, every_row,
        [&](const BatchInput& input) { kernel_.screen(input, enough, ratios.data()); },
        [&](std::size_t row, std::size_t lane) {
          if (!(ratios[lane] > 0 && ratios[lane] >= gate)) return false;
          passed(row, ratios[lane]);
          return true;
        });
  }

  /// Likewise for rows that are affine to well within the tolerance. Calls
  /// passed(row, ratio, det), where det J lies in the interval `det` everywhere.
  template <class Passed>
  void measure_straight(std::vector<std::size_t>& rows, const Passed& passed) {
    if (!takes_shortcuts() || gauge_ || !plan_->straight.applies()) return;
    const double gate =
        std::max(options_.min_ratio.value_or(0), 1 - std::min(options_.tolerance / 8, 0x1p-13));
    BatchBrackets found;
    sift(
        rows, true, [&](const BatchInput& input) { kernel_.straight(input, found); },
        [&](std::size_t row, std::size_t lane) {
          const Interval det = found[lane];
          const double ratio = least_valid_ratio(det, det);
          if (!(det.lower > 0 && ratio >= gate)) return false;
          passed(row, ratio, det);
          return true;
        });
  }

  /// Calls found(row, outcome) for each row in turn, during which measure() refers to that row. But
  /// a row is left out if its batch proves it valid, and suffices(row, min, max) with the brackets.
  template <class Suffices, class Found>
  void examine(std::span<const std::size_t> rows, const Suffices& suffices, const Found& found) {
    const bool may_suffice = plan_ != nullptr && !gauge_;
    BatchDeterminants batch;
    for (std::size_t first = 0; first < rows.size(); first += kernel_.lanes) {
      const BatchInput input = batch_from(rows, first);
      if (plan_ != nullptr) kernel_.determinants(input, batch);
      if (gauge_) gauge_->start(input.rows, plan_ != nullptr ? &batch : nullptr);
      for (std::size_t lane = 0; lane < input.rows.size(); ++lane) {
        const std::size_t row = input.rows[lane];
        if (may_suffice && batch.min.lower[lane] > 0 &&
            suffices(row, batch.min[lane], batch.max[lane]))
          continue;
        found(row, judge(row, batch, static_cast<int>(lane)));
      }
    }
  }

  /// Whether measure() would leave these brackets of a valid element as they are.
  [[nodiscard]] bool are_narrow(const Interval& min, const Interval& max) const {
    return are_within(min, max, tolerance_ * max.lower);
  }

  /// Fills in all but the index. Returns false if a bracket is wider than the tolerance.
  bool measure(Measurement& measurement);
  /// At most min det J / max |det J|, by what is known so far.
  [[nodiscard]] double least_ratio() const;

 private:
  [[nodiscard]] bool takes_shortcuts() const {
    return plan_ != nullptr && !plan_->layout.surface &&
           options_.bounding.method == Method::automatic;
  }

  [[nodiscard]] BatchInput batch_from(std::span<const std::size_t> rows, std::size_t first) const {
    const auto lanes = static_cast<std::size_t>(kernel_.lanes);
    const auto batch_at = [&](std::size_t start) {
      start = std::min(start, rows.size());
      return rows.subspan(start, std::min(lanes, rows.size() - start));
    };
    return {plan_,           mesh_.nodes, block_.nodes,
            batch_at(first), scratch_,    batch_at(scattered_ ? first + lanes : rows.size())};
  }

  /// Calls run(batch) for each batch, and then removes its rows for which settled(row, lane) holds.
  /// But for `every_row`, more and more batches are skipped while at most a quarter is settled.
  template <class Run, class Settled>
  void sift(std::vector<std::size_t>& rows, bool every_row, const Run& run,
            const Settled& settled) const {
    std::size_t left = 0;
    std::size_t skipped = 0;
    for (std::size_t next = 0; next < rows.size();) {
      const BatchInput input = batch_from(rows, next);
      run(input);
      const std::size_t before = left;
      for (std::size_t lane = 0; lane < input.rows.size(); ++lane) {
        if (!settled(input.rows[lane], lane)) rows[left++] = input.rows[lane];
      }
      next += input.rows.size();
      if (every_row || 4 * (left - before) < 3 * input.rows.size()) {
        skipped = 0;
        continue;
      }
      for (const std::size_t end = std::min(rows.size(), next + skipped); next < end;)
        rows[left++] = rows[next++];
      skipped += input.rows.size();
    }
    rows.resize(left);
  }

  const Outcome& judge(std::size_t row, const BatchDeterminants& batch, int lane);
  void judge_closely();
  void judge_shape(ShapeGauge& gauge);
  bool measure_shape(ShapeGauge& gauge, Quality& quality) const;
  void judge_exactly();
  void judge_degenerate();
  void conclude(Verdict verdict, bool reaches_zero = false);
  void search_towards(double ratio);
  Verdict find_sign();
  const std::vector<std::vector<int>>& edge_nodes();
  [[nodiscard]] Point point(int node) const { return mesh_.nodes[block_.nodes(row_, node)]; }
  bool has_collapsed_edge();
  [[nodiscard]] bool has_no_thickness() const;
  [[nodiscard]] bool crosses_by_at_most(double depth) const;
  [[nodiscard]] bool crosses_by_a_trace() const;
  [[nodiscard]] bool only_touches_zero() const;
  void step_off_apex(Point& witness, Interval& min) const;
  bool reaches_ratio(double ratio);
  bool narrow_to(double tolerance);

  const Mesh& mesh_;
  std::size_t block_index_;
  const Block& block_;
  const CertifyOptions& options_;
  const Kernel& kernel_;
  double tolerance_;  // of the brackets that measure() starts from
  Bounder bounder_;
  JacobianRange range_;
  const BatchPlan* plan_ = nullptr;
  double* scratch_ = nullptr;
  bool scattered_ = false;
  std::optional<std::vector<std::vector<int>>> edge_nodes_;
  std::optional<ShapeGauge> gauge_;  // if shapes are measured

  std::size_t row_ = 0;
  int lane_ = 0;
  Outcome outcome_;
};

/// Told a position among the elements asked for, while the examiner is at that element.
using Examined = std::function<void(std::size_t, Examiner&, const Outcome&)>;

/// Examines the elements with these indices, which ascend, on all threads.
void examine_each(const Mesh& mesh, std::span<const std::size_t> indices,
                  const CertifyOptions& options, const Kernel& kernel, const Examined& found);

}  // namespace meshcheck
