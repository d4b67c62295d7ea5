// Shares a mesh's elements among threads, and gathers what they find.
#include "meshcheck/certify.hpp"

#include <atomic>
#include <iterator>
#include <numeric>
#include <stdexcept>

#include "lib/mesh/evaluate.hpp"
#include "lib/support/arithmetic.hpp"
#include "lib/support/parallel.hpp"
#include "lib/validity/certifier.hpp"
#include "lib/validity/checkable.hpp"
#include "lib/validity/examiner.hpp"
#include "lib/validity/facing.hpp"
#include "lib/validity/least_ratio.hpp"
#include "lib/validity/shortlist.hpp"
#include "lib/validity/tangles.hpp"

namespace meshcheck {
namespace {

/// Some rows of one block, and what was found in them.
struct Piece {
  std::size_t block;
  std::size_t begin;
  std::size_t end;
  Shortlist worst;
  std::array<std::size_t, 4> counts{};
  std::size_t loose = 0;
  std::vector<Rank> failing{};  ///< each with its least ratio
  std::vector<Measurement> measured{};
  std::vector<std::size_t> undecided{};
  RatioTally ratios{};
};

class Certifier {
 public:
  Certifier(const Mesh& mesh, CertifyOptions options, const Kernel& kernel)
      : mesh_(mesh), options_(std::move(options)), kernel_(kernel), indexer_(mesh.blocks) {
    if (options_.bounding.method == Method::exact) require_exact(mesh, is_surface(mesh, options_));
    if (mesh.dimension() == 2) report_.facing = options_.facing;
    report_.verdicts = Buffer<Verdict>(indexer_.size());
    if (keeps_all()) report_.measured = Buffer<Measurement>(indexer_.size());
  }

  Report run(const FacePool& pool) && {
    std::vector<Piece> pieces = cut();
    parallel_for(pieces.size(), 1, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) check(pieces[i]);
    });
    if (pool) report_.tangled = find_tangled(mesh_, report_.verdicts, pool);
    if (!report_.tangled.empty()) check_again_where_tangled(pieces);

    Shortlist worst(options_.listed);
    std::vector<Rank> failing;
    std::vector<Measurement> measured;
    for (const Piece& piece : pieces) {
      for (std::size_t v = 0; v < 4; ++v) report_.counts[v] += piece.counts[v];
      report_.loose += piece.loose;
      std::ranges::copy(piece.undecided, std::back_inserter(report_.undecided));
      worst.merge(piece.worst);
      failing.insert(failing.end(), piece.failing.begin(), piece.failing.end());
      measured.insert(measured.end(), piece.measured.begin(), piece.measured.end());
    }
    if (options_.find_least_ratio && failing.empty()) {
      RatioTally ratios;
      for (const Piece& piece : pieces) ratios.merge(piece.ratios);
      report_.least_ratio = std::move(ratios).finish(mesh_, options_, kernel_);
    }
    report_.failing.reserve(failing.size());
    for (const Rank& rank : failing) report_.failing.push_back(rank.index);
    if (options_.detail == Detail::worst) measured = measure_worst(std::move(failing), worst);
    if (!keeps_all()) {
      report_.measured = Buffer<Measurement>(measured.size());
      std::ranges::copy(measured, report_.measured.begin());
    }
    report_.worst = worst.sorted();
    std::ranges::stable_sort(report_.worst, std::greater{}, [&](const Measurement& each) {
      return std::pair(std::ranges::binary_search(report_.failing, each.index),
                       report_.verdicts[each.index]);
    });
    return std::move(report_);
  }

 private:
  [[nodiscard]] bool keeps_all() const {
    return options_.detail == Detail::all && options_.keep_passing;
  }

  /// Enough elements to outweigh a task's overhead, and few enough to share out a rough mesh. In a
  /// longer piece, the few that the screen leaves fill more of their lanes.
  static std::size_t piece_rows(const Block& block) {
    const std::size_t nodes = block.nodes.nodes_per_element();
    if (nodes > 400) return 1;
    const std::size_t share = block.size() / max_lanes / 32 / thread_count();
    return max_lanes * std::clamp<std::size_t>(std::max(65536 / (nodes * nodes), share), 1, 256);
  }

  [[nodiscard]] std::vector<Piece> cut() const {
    std::vector<Piece> pieces;
    for (std::size_t b = 0; b < mesh_.blocks.size(); ++b) {
      const std::size_t size = mesh_.blocks[b].size();
      const std::size_t rows = piece_rows(mesh_.blocks[b]);
      for (std::size_t row = 0; row < size; row += rows) {
        pieces.push_back({b, row, std::min(size, row + rows), Shortlist(options_.listed)});
      }
    }
    return pieces;
  }

  /// Only now is it known that these fail, and how they rank.
  void check_again_where_tangled(std::span<Piece> pieces) {
    options_.progress = {};
    parallel_for(pieces.size(), 1, [&](std::size_t i, std::size_t) {
      Piece& piece = pieces[i];
      const std::size_t first = indexer_.index({piece.block, 0});
      const auto next = std::ranges::lower_bound(report_.tangled, first + piece.begin);
      if (next == report_.tangled.end() || *next >= first + piece.end) return;
      piece = {piece.block, piece.begin, piece.end, Shortlist(options_.listed)};
      check(piece);
    });
  }

  /// Whether a valid element that passes with this ratio can still be among the worst.
  [[nodiscard]] bool may_be_listed(const Piece& piece, std::size_t row, double ratio) const {
    return ratio <= listed_ratio_.load(std::memory_order_relaxed) &&
           piece.worst.admits(passing_rank(ratio, mesh_.blocks[piece.block].id(row),
                                           indexer_.index({piece.block, row})));
  }

  /// Tells the pieces that are yet to come what they can skip. A lost update only costs time.
  void share_news(const Piece& piece) {
    if (!piece.failing.empty()) failed_.store(true, std::memory_order_relaxed);
    if (const Rank* last = piece.worst.last()) {
      const double ratio = *last < passing_rank(-infinity, {}, 0) ? -infinity : last->ratio;
      if (ratio < listed_ratio_) listed_ratio_.store(ratio, std::memory_order_relaxed);
    }
  }

  /// Records the rows that are valid and pass without det J being formed, and removes them.
  void settle_quickly(Examiner& examiner, std::vector<std::size_t>& rows, Piece& piece) {
    const Block& block = mesh_.blocks[piece.block];
    const std::size_t first = indexer_.index({piece.block, 0});
    Verdict* verdicts = report_.verdicts.data() + first;
    const bool tallied = options_.find_least_ratio;
    if (options_.detail != Detail::all) {
      // The least ratio must not depend on the order of the work, but a failing mesh has none.
      const bool every_row = tallied && !failed_.load(std::memory_order_relaxed);
      return examiner.screen(rows, every_row, [&](std::size_t row, double ratio) {
        verdicts[row] = Verdict::valid;
        if (tallied) piece.ratios.add_rough(first + row, ratio);
      });
    }
    examiner.measure_straight(rows, [&](std::size_t row, double ratio, const Interval& det) {
      verdicts[row] = Verdict::valid;
      const auto measurement = [&] {
        return Measurement{.index = first + row, .min = det, .max = det, .ratio = 1, .witness = {}};
      };
      if (keeps_all()) report_.measured[first + row] = measurement();
      if (may_be_listed(piece, row, 1))
        piece.worst.offer(passing_rank(1, block.id(row), first + row), measurement());
      if (tallied) piece.ratios.add_measured(first + row, block.id(row), ratio);
    });
  }

  /// Whether a valid element with these brackets passes, and needs no search and no measurement to
  /// be kept. If so, its ratio is tallied.
  bool brackets_suffice(const Examiner& examiner, Piece& piece, std::size_t row,
                        const Interval& min, const Interval& max) const {
    const bool measured = options_.detail == Detail::all;
    if (measured && (keeps_all() || !examiner.are_narrow(min, max) ||
                     may_be_listed(piece, row, std::min(1.0, min.upper / max.lower))))
      return false;
    if (!options_.min_ratio && !options_.find_least_ratio) return true;
    const double ratio = least_valid_ratio(min, max);
    if (!(ratio >= options_.min_ratio.value_or(0))) return false;
    if (!options_.find_least_ratio) return true;
    const std::size_t index = indexer_.index({piece.block, row});
    measured ? piece.ratios.add_measured(index, mesh_.blocks[piece.block].id(row), ratio)
             : piece.ratios.add_rough(index, ratio);
    return true;
  }

  void check(Piece& piece) {
    const Block& block = mesh_.blocks[piece.block];
    const std::size_t first = indexer_.index({piece.block, 0});
    const bool all = options_.detail == Detail::all;
    std::vector<std::size_t> rows(piece.end - piece.begin);
    std::iota(rows.begin(), rows.end(), piece.begin);

    Examiner examiner(mesh_, piece.block, options_, kernel_);
    Verdict* verdicts = report_.verdicts.data() + first;
    settle_quickly(examiner, rows, piece);
    piece.counts[static_cast<int>(Verdict::valid)] = piece.end - piece.begin - rows.size();

    const auto suffices = [&](std::size_t row, const Interval& min, const Interval& max) {
      if (!brackets_suffice(examiner, piece, row, min, max)) return false;
      verdicts[row] = Verdict::valid;
      ++piece.counts[static_cast<int>(Verdict::valid)];
      return true;
    };
    examiner.examine(rows, suffices, [&](std::size_t row, const Outcome& outcome) {
      verdicts[row] = outcome.verdict;
      ++piece.counts[static_cast<int>(outcome.verdict)];
      if (outcome.undecided) piece.undecided.push_back(first + row);
      const bool tangled = outcome.verdict == Verdict::reversed &&
                           std::ranges::binary_search(report_.tangled, first + row);
      const bool passed = outcome.passed && !tangled;
      const bool tallied = options_.find_least_ratio && outcome.verdict == Verdict::valid;
      if (passed && !all) {
        if (tallied) piece.ratios.add_rough(first + row, examiner.least_ratio());
        return;
      }
      const Rank rank{passed, gravity(outcome.verdict, tangled), outcome.least_unclamped,
                      block.id(row), first + row};
      if (!passed) piece.failing.push_back(rank);
      if (options_.detail == Detail::worst) return;

      Measurement measurement;
      measurement.index = rank.index;
      if (!examiner.measure(measurement)) ++piece.loose;
      if (tallied) piece.ratios.add_measured(rank.index, rank.id, examiner.least_ratio());
      if (keeps_all()) {
        report_.measured[rank.index] = measurement;
      } else if (!passed) {
        piece.measured.push_back(measurement);
      }
      piece.worst.offer(measured_rank(report_, options_, measurement, rank.id, passed),
                        measurement);
    });
    share_news(piece);
    if (options_.progress) options_.progress(piece.end - piece.begin);
  }

  /// Measures failing elements, those that may be worst first, until no other can make the list
  /// or be the worst of its gravity.
  std::vector<Measurement> measure_worst(std::vector<Rank> candidates, Shortlist& worst) {
    std::vector<Measurement> measured;
    std::vector firsts(gravity(Verdict::invalid, false) + 1,
                       Shortlist(options_.listed > 0 ? 1 : 0));
    for (std::size_t round = std::max<std::size_t>(options_.listed, 1); !candidates.empty();
         round *= 2) {
      const std::size_t count = std::min(round, candidates.size());
      std::nth_element(candidates.begin(),
                       candidates.begin() + static_cast<std::ptrdiff_t>(count) - 1,
                       candidates.end());
      std::ranges::sort(std::span(candidates).first(count), {}, &Rank::index);
      std::vector<std::size_t> indices(count);
      for (std::size_t i = 0; i < count; ++i) indices[i] = candidates[i].index;
      std::vector<Measurement> fresh(count);
      std::atomic<std::size_t> loose = 0;
      examine_each(mesh_, indices, options_, kernel_,
                   [&](std::size_t i, Examiner& examiner, const Outcome&) {
                     fresh[i].index = indices[i];
                     if (!examiner.measure(fresh[i])) ++loose;
                   });
      for (std::size_t i = 0; i < count; ++i) {
        candidates[i] = measured_rank(report_, options_, fresh[i], candidates[i].id, false);
        worst.offer(candidates[i], fresh[i]);
        firsts[candidates[i].gravity].offer(candidates[i], fresh[i]);
      }
      report_.loose += loose;
      measured.insert(measured.end(), fresh.begin(), fresh.end());
      candidates.erase(candidates.begin(), candidates.begin() + static_cast<std::ptrdiff_t>(count));
      std::erase_if(candidates, [&](const Rank& rank) {
        return !worst.admits(rank) && !firsts[rank.gravity].admits(rank);
      });
    }
    std::ranges::sort(measured, {}, &Measurement::index);
    return measured;
  }

  const Mesh& mesh_;
  CertifyOptions options_;
  const Kernel& kernel_;
  ElementIndexer indexer_;
  Report report_;
  std::atomic<bool> failed_ = false;
  std::atomic<double> listed_ratio_ = infinity;  // no valid element that passes above it is listed
};

Report certify_with(const Mesh& mesh, CertifyOptions options, const Kernel& kernel,
                    const FacePool& pool) {
  const StandardArithmetic arithmetic;
  require_checkable(mesh);
  require_valid(options.bounding);
  if (!(options.tolerance > 0)) throw std::invalid_argument("the tolerance must be positive");
  if (std::isnan(options.min_scaled_jacobian.value_or(0) + options.min_isotropy.value_or(0)))
    throw std::invalid_argument("a least scaled Jacobian or isotropy must be a number");
  if (mesh.dimension() == 3) return Certifier(mesh, options, kernel).run(pool);

  if (options.facing == Facing::automatic) options.facing = facing_for(mesh);
  // But for own_normal, det J is formed from x and y alone.
  if (!is_sideways(options.facing)) return Certifier(mesh, options, kernel).run(pool);
  return Certifier(projected(mesh, options.facing), options, kernel).run(pool);
}

}  // namespace

std::string_view name(Verdict verdict) {
  constexpr std::array<std::string_view, 4> names{"valid", "degenerate", "reversed", "invalid"};
  return names.at(static_cast<std::size_t>(verdict));
}

Report certify(const Mesh& mesh, const CertifyOptions& options, const Kernel& kernel) {
  return certify_with(mesh, options, kernel, add_up);
}

Report certify(const Mesh& mesh, const CertifyOptions& options, const FacePool& pool) {
  return certify_with(mesh, options, default_kernel(), pool);
}

Report certify(const Mesh& mesh, const CertifyOptions& options) {
  return certify(mesh, options, default_kernel());
}

}  // namespace meshcheck
