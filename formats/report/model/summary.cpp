#include "formats/report/model/summary.hpp"

#include <algorithm>
#include <numeric>

namespace meshcheck::report {
namespace {

void add_counts(Counts& sum, const Counts& more) {
  std::ranges::transform(sum, more, sum.begin(), std::plus{});
}

}  // namespace

std::size_t total(const Counts& counts) { return std::reduce(counts.begin(), counts.end()); }

std::map<std::pair<Shape, int>, std::size_t> Summary::kinds() const {
  std::map<std::pair<Shape, int>, std::size_t> elements;
  for (const auto& [type, tally] : evidence.types)
    elements[{type.shape, order(type)}] += tally.elements();
  return elements;
}

void Summary::add(const Summary& piece) {
  group_names.insert(piece.group_names.begin(), piece.group_names.end());
  if (id_scopes.empty()) id_scopes = piece.id_scopes;
  if (repair_command.empty()) repair_command = piece.repair_command;
  evidence += piece.evidence;
  fit.add(piece.fit);
  boundary += piece.boundary;
  add_counts(counts, piece.counts);
  add_counts(failed, piece.failed);
  undecided += piece.undecided;
  loose += piece.loose;
  if (piece.quality) (quality ? *quality : quality.emplace()).add(*piece.quality);
  worst.insert(worst.end(), piece.worst.begin(), piece.worst.end());
  keep_worst(worst, worst_listed);
  const auto rank = [](const WorstRatio& own) { return std::pair(own.bound, own.element); };
  if (piece.worst_ratio && (!worst_ratio || rank(*piece.worst_ratio) < rank(*worst_ratio)))
    worst_ratio = piece.worst_ratio;
  if (total(failed) > 0) worst_ratio.reset();
}

}  // namespace meshcheck::report
