#include "formats/report/model/results.hpp"

#include <algorithm>
#include <utility>

#include "lib/mesh/evaluate.hpp"
#include "lib/support/parallel.hpp"
#include "lib/support/vectors.hpp"
#include "lib/validity/severity.hpp"
#include "lib/validity/shortlist.hpp"

namespace meshcheck::report {
namespace {

constexpr std::size_t rows_per_task = 1024;
constexpr std::size_t keys_per_task = 1 << 16;

double node_spacing(const Mesh& mesh, ElementPlace at) {
  const Connectivity& nodes = mesh.blocks[at.block].nodes;
  const Point first = mesh.nodes[nodes(at.row, 0)];
  double least = 0;
  for (std::size_t n = 1; n < nodes.nodes_per_element(); ++n) {
    const double distance = length(mesh.nodes[nodes(at.row, n)] - first);
    if (distance > 0 && (least == 0 || distance < least)) least = distance;
  }
  return least;
}

Verdict cause_of_failure(const Report& report, std::size_t index, const CertifyOptions& options) {
  const Verdict verdict = report.verdicts[index];
  if (std::ranges::binary_search(report.tangled, index)) return verdict;
  const bool allowed = (verdict == Verdict::reversed && options.allow_reversed) ||
                       (verdict == Verdict::degenerate && options.allow_degenerate);
  return allowed && (options.min_ratio || has_shape_gate(options)) ? Verdict::valid : verdict;
}

using CornerNodes = std::vector<std::pair<Point, int>>;

CornerNodes nodes_on_corners(const ElementType& type) {
  if (type.basis != Basis::equispaced && type.basis != Basis::lobatto) return {};
  CornerNodes found;
  for (const int node : corner_nodes(type)) {
    const LatticePoint corner = corners(type.shape)[found.size()];
    found.push_back({{1.0 * corner[0], 1.0 * corner[1], 1.0 * corner[2]}, node});
  }
  return found;
}

class RowMaker {
 public:
  RowMaker(const Results& results, bool geometry)
      : results_(&results), indexer_(results.file.mesh.blocks), geometry_(geometry) {
    const Mesh& mesh = results.file.mesh;
    for (const Region& region : mesh.regions) labels_.push_back(group_label(mesh, region));
    for (const Block& block : mesh.blocks) corner_nodes_.push_back(nodes_on_corners(block.type));
  }

  [[nodiscard]] ElementId id(std::size_t index) const {
    const ElementPlace at = indexer_.place(index);
    return results_->file.mesh.blocks[at.block].id(at.row);
  }

  // Null if the element passes.
  [[nodiscard]] const Finding* finding(std::size_t index) const {
    const std::vector<std::size_t>& failing = results_->report.failing;
    const auto found = std::ranges::lower_bound(failing, index);
    if (found == failing.end() || *found != index) return nullptr;
    return &results_->diagnosis.findings[found - failing.begin()];
  }

  // Overwrites a row in place, so that its memory serves batch after batch.
  void fill(const Measurement& measured, Row& row) const {
    const Mesh& mesh = results_->file.mesh;
    const ElementPlace at = indexer_.place(measured.index);
    const Block& block = mesh.blocks[at.block];
    row.id = block.id(at.row);
    row.step = results_->file.steps.empty() ? -1 : static_cast<int>(results_->file.step);
    row.shape = block.type.shape;
    row.order = order(block.type);
    row.verdict = results_->report.verdicts[measured.index];
    const Finding* found = finding(measured.index);
    row.failed = found != nullptr;
    row.finding = row.failed ? *found : Finding{};
    const Diagnosis& diagnosis = results_->diagnosis;
    row.boundary =
        row.failed ? diagnosis.walls[found - diagnosis.findings.data()] : std::string_view();
    row.group_number = first_group(mesh, at);
    row.group = block.regions.empty() ? std::string_view() : labels_[block.regions[at.row]];
    row.min = measured.min;
    row.max = measured.max;
    row.loose = !is_tight(row, results_->options.tolerance);
    row.ratio = measured.ratio;
    if (measures_shape(results_->options)) {
      row.quality = measured.quality;
      row.ranking = ranking_value(results_->options, row.verdict, measured);
    }
    row.witness = measured.witness;
    row.position = position_of(at, measured.witness);
    row.spacing = row.failed ? node_spacing(mesh, at) : 0;
    if (geometry_) row.geometry = row.failed ? geometry_of(mesh, block, at.row) : Geometry{};
  }

 private:
  // Most witnesses are corners, where a node can be looked up.
  [[nodiscard]] Point position_of(ElementPlace at, const Point& witness) const {
    const Mesh& mesh = results_->file.mesh;
    for (const auto& [corner, node] : corner_nodes_[at.block]) {
      if (corner == witness) return mesh.nodes[mesh.blocks[at.block].nodes(at.row, node)];
    }
    return position(mesh, at, witness);
  }

  const Results* results_;
  ElementIndexer indexer_;
  bool geometry_;
  std::vector<std::string> labels_;        // by region
  std::vector<CornerNodes> corner_nodes_;  // by block
};

/// The worst failing element of a verdict, if any fails. Report::worst may have no room for it,
/// but certify() measures it at any detail.
std::optional<Measurement> worst_with(const Results& results, Verdict verdict) {
  const Report& report = results.report;
  const ElementIndexer indexer(results.file.mesh.blocks);
  Shortlist worst(1);
  for (const std::size_t index : report.failing) {
    if (report.verdicts[index] != verdict) continue;
    const Measurement* found =
        std::ranges::lower_bound(report.measured, index, {}, &Measurement::index);
    if (found == report.measured.end() || found->index != index) continue;
    const ElementPlace at = indexer.place(index);
    const ElementId id = results.file.mesh.blocks[at.block].id(at.row);
    worst.offer(measured_rank(report, results.options, *found, id, false), *found);
  }
  const std::vector<Measurement> one = worst.sorted();
  return one.empty() ? std::nullopt : std::optional(one.front());
}

std::vector<Row> worst_rows(const Results& results, const Needs& needs) {
  const RowMaker maker(results, false);
  std::vector<Row> rows;
  for (const Measurement& measured : results.report.worst) {
    if (needs.worst_passing || maker.finding(measured.index) != nullptr)
      maker.fill(measured, rows.emplace_back());
  }
  const std::size_t length = rows.size();
  for (const Verdict verdict : all_verdicts) {
    if (length >= results.report.failing.size()) break;
    if (results.report.count(verdict) == 0 || std::ranges::count(rows, verdict, &Row::verdict) > 0)
      continue;
    if (const auto worst = worst_with(results, verdict)) maker.fill(*worst, rows.emplace_back());
  }
  keep_worst(rows, length);
  return rows;
}

std::optional<WorstRatio> worst_ratio_of(const Results& results) {
  const std::optional<LeastRatio>& least = results.report.least_ratio;
  if (!least) return std::nullopt;
  WorstRatio worst{least->bound};
  if (least->element) worst.element = RowMaker(results, false).id(*least->element);
  return worst;
}

/// An element's id, and its place in Report::measured.
struct RowKey {
  ElementId id;
  std::size_t measurement;

  friend auto operator<=>(const RowKey&, const RowKey&) = default;
};

// A merge sort on all threads, which costs one pass where the ids ascend already.
void sort_keys(std::span<RowKey> keys) {
  parallel_for(keys.size(), keys_per_task, [&](std::size_t begin, std::size_t end) {
    const std::span run = keys.subspan(begin, end - begin);
    if (!std::ranges::is_sorted(run)) std::ranges::sort(run);
  });
  for (std::size_t run = keys_per_task; run < keys.size(); run *= 2) {
    parallel_for(keys.size(), 2 * run, [&](std::size_t begin, std::size_t end) {
      const std::size_t middle = begin + run;
      if (middle >= end || keys[middle - 1] < keys[middle]) return;
      std::inplace_merge(keys.data() + begin, keys.data() + middle, keys.data() + end);
    });
  }
}

class RowCursor {
 public:
  RowCursor(std::shared_ptr<const Results> results, const Needs& needs)
      : results_(std::move(results)), maker_(*results_, needs.geometry) {
    const Report& report = results_->report;
    const bool all = needs.rows == Needs::Rows::all;
    keys_ = Buffer<RowKey>(all ? report.measured.size() : report.failing.size());
    parallel_for(keys_.size(), keys_per_task, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const Measurement* measured =
            all ? &report.measured[i]
                : std::ranges::lower_bound(report.measured, report.failing[i], {},
                                           &Measurement::index);
        keys_[i] = {maker_.id(measured->index),
                    static_cast<std::size_t>(measured - report.measured.data())};
      }
    });
    sort_keys(keys_);
  }

  bool next(std::vector<Row>& batch) {
    batch.resize(std::min(keys_.size() - done_, 8 * rows_per_task * thread_count()));
    parallel_for(batch.size(), rows_per_task, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        maker_.fill(results_->report.measured[keys_[done_ + i].measurement], batch[i]);
      }
    });
    done_ += batch.size();
    return !batch.empty();
  }

 private:
  std::shared_ptr<const Results> results_;
  RowMaker maker_;
  Buffer<RowKey> keys_;
  std::size_t done_ = 0;
};

}  // namespace

Geometry geometry_of(const Mesh& mesh, const Block& block, std::size_t row) {
  Geometry geometry{block.type, std::vector<Point>(block.nodes.nodes_per_element())};
  for (std::size_t i = 0; i < geometry.nodes.size(); ++i) {
    const std::size_t node = block.nodes(row, i);
    geometry.nodes[i] = mesh.nodes[node];
    if (!mesh.weights.empty()) geometry.weights.push_back(mesh.weights[node]);
  }
  const std::size_t knots = block.knots.size() / block.size();
  for (std::size_t i = 0; i < knots; ++i) geometry.knots.push_back(block.knots[row * knots + i]);
  return geometry;
}

std::string group_label(const Mesh& mesh, const Region& region) {
  std::string label;
  for (const int group : region.groups) {
    const auto named = mesh.group_names.find({mesh.dimension(), group});
    const bool has_name = named != mesh.group_names.end() && !named->second.empty();
    if (!label.empty()) label += ';';
    label += has_name ? named->second : std::to_string(group);
  }
  return label;
}

int first_group(const Mesh& mesh, ElementPlace element) {
  const Column<std::uint32_t>& regions = mesh.blocks[element.block].regions;
  if (regions.empty()) return 0;
  const std::vector<int>& groups = mesh.regions[regions[element.row]].groups;
  return groups.empty() ? 0 : groups.front();
}

Summary summarise(const Results& results, const Needs& needs) {
  const Mesh& mesh = results.file.mesh;
  const Report& report = results.report;
  Summary summary{.file = results.file.name,
                  .step = step_of(results.file),
                  .description = results.file.description,
                  .notes = results.file.notes,
                  .dimension = mesh.dimension(),
                  .facing = report.facing,
                  .id_scopes = results.file.id_scopes,
                  .boundary = element_count(mesh.boundary),
                  .gates = gates_of(results.options),
                  .counts = report.counts,
                  .undecided = report.undecided.size(),
                  .loose = report.loose,
                  .worst = worst_rows(results, needs),
                  .worst_ratio = worst_ratio_of(results),
                  .evidence = results.diagnosis.evidence,
                  .fit = summarise_fit(results.file, report, results.fit, results.policy)};
  if (results.options.quality) summary.quality = summarise_quality(mesh, report);
  for (const auto& [key, group_name] : mesh.group_names) {
    if (key.first == summary.dimension && !group_name.empty())
      summary.group_names[key.second] = group_name;
  }
  for (const std::size_t index : report.failing) {
    ++summary.failed[static_cast<std::size_t>(cause_of_failure(report, index, results.options))];
  }
  return summary;
}

RowStream stream_rows(std::shared_ptr<const Results> results, const Needs& needs) {
  if (needs.rows == Needs::Rows::none) return merge({});
  const auto cursor = std::make_shared<RowCursor>(std::move(results), needs);
  return [cursor](std::vector<Row>& batch) { return cursor->next(batch); };
}

}  // namespace meshcheck::report
