#include "formats/report/model/row.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <tuple>
#include <utility>

#include "lib/validity/severity.hpp"

namespace meshcheck::report {
namespace {

struct MergeSource {
  RowStream stream;
  std::vector<Row> held{};
  bool ended = false;
};

// No source can still bring an id below the least of the last ids held, so up to that id every
// row is at hand.
bool next_merged(std::vector<MergeSource>& sources, std::vector<Row>& batch) {
  ElementId limit{UINT64_MAX};
  for (MergeSource& source : sources) {
    while (source.held.empty() && !source.ended) {
      source.ended = !source.stream(source.held);
      if (source.ended) source.held.clear();
    }
    if (!source.ended) limit = std::min(limit, source.held.back().id);
  }
  batch.clear();
  for (MergeSource& source : sources) {
    const auto end = std::ranges::upper_bound(source.held, limit, {}, &Row::id);
    const auto added = batch.insert(batch.end(), std::make_move_iterator(source.held.begin()),
                                    std::make_move_iterator(end));
    source.held.erase(source.held.begin(), end);
    std::ranges::inplace_merge(batch, added, {}, &Row::id);
  }
  return !batch.empty();
}

}  // namespace

bool is_tight(const Row& row, double tolerance) {
  const double scale = std::max(std::abs(row.min.lower), std::abs(row.max.upper));
  const double width = std::max(row.min.upper - row.min.lower, row.max.upper - row.max.lower);
  return std::isfinite(scale) && width <= tolerance * scale;
}

double unclamped_ratio(const Row& row) {
  return meshcheck::unclamped_ratio(row.verdict, row.ratio, row.min.upper, row.max.lower);
}

void keep_worst(std::vector<Row>& rows, std::size_t length) {
  std::ranges::sort(rows, {}, [](const Row& row) {
    return std::tuple(!row.failed, -gravity(row.verdict, row.finding.tangled),
                      row.ranking.value_or(unclamped_ratio(row)), row.id);
  });
  std::array<bool, 4> seen{};  // by Verdict
  auto others = rows.begin();
  for (auto row = rows.begin(); row != rows.end() && row->failed; ++row) {
    if (!std::exchange(seen[static_cast<std::size_t>(row->verdict)], true))
      std::rotate(others++, row, row + 1);
  }
  if (rows.size() > length) rows.resize(length);
  std::ranges::stable_sort(rows, std::greater{},
                           [](const Row& row) { return std::pair(row.failed, row.verdict); });
}

RowStream merge(std::vector<RowStream> streams) {
  std::vector<MergeSource> sources;
  sources.reserve(streams.size());
  for (RowStream& stream : streams) sources.push_back({std::move(stream)});
  return [sources = std::move(sources)](std::vector<Row>& batch) mutable {
    return next_merged(sources, batch);
  };
}

}  // namespace meshcheck::report
