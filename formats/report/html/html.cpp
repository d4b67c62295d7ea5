#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/report/advice.hpp"
#include "formats/report/fit_wording.hpp"
#include "formats/report/html/drawing.hpp"
#include "formats/report/html/json.hpp"
#include "formats/report/html/lines.hpp"
#include "formats/report/html/listing.hpp"
#include "formats/report/html/page.hpp"
#include "formats/report/html/sketch.hpp"
#include "formats/report/quality_wording.hpp"
#include "formats/report/wording.hpp"
#include "formats/report/writers.hpp"
#include "lib/element/sides.hpp"

namespace meshcheck::report {
namespace html {
namespace {

constexpr std::size_t page_room = 4'400'000;
constexpr std::size_t histogram_bins = 40;
constexpr std::size_t most_group_rows = 500;

std::string counts_json(const std::array<std::size_t, 4>& counts) {
  return fmt::format("[{},{},{},{}]", counts[0], counts[1], counts[2], counts[3]);
}

/// The members "worstRatio" and "histogram", which is [bin of (-1, 1]][passing, failing].
std::string ratio_members(const Report& report) {
  std::array<std::array<std::size_t, 2>, histogram_bins> bins{};
  double worst = 1;
  auto failing = report.failing.begin();
  for (const Measurement& measured : report.measured) {
    const bool fails = failing != report.failing.end() && *failing == measured.index;
    if (fails) ++failing;
    const double ratio = std::isnan(measured.ratio) ? 0 : measured.ratio;
    worst = std::min(worst, ratio);
    const double bin = std::ceil(ratio * histogram_bins / 2) + histogram_bins / 2.0 - 1;
    ++bins[static_cast<std::size_t>(std::clamp(bin, 0.0, histogram_bins - 1.0))][fails ? 1 : 0];
  }
  JsonArray histogram;
  for (const auto& bin : bins) histogram.add(fmt::format("[{},{}]", bin[0], bin[1]));
  return fmt::format(R"("worstRatio":{},"histogram":{})", json_number(worst), histogram.text());
}

/// The member "quality" with a comma in front, if the mesh has one.
std::string quality_member(const Summary& summary) {
  if (!summary.quality) return {};
  JsonArray measures;
  for (std::size_t m = 1; m < measure_names.size(); ++m) {
    const Distribution& of = summary.quality->measures[m];
    JsonArray histogram;
    for (const std::size_t count : of.histogram) histogram.add(std::to_string(count));
    measures.add(fmt::format(R"({{"least":{},"element":{},"histogram":{}}})",
                             json_text(measure_text(of.least)),
                             json_text(label(of.worst, summary.id_scopes)), histogram.text()));
  }
  return fmt::format(R"(,"quality":{{"size":{},"measures":{}}})",
                     json_text(describe_size(*summary.quality, summary.dimension)),
                     measures.text());
}

/// Those with failing elements come first, so that they are the last to be left out.
std::string groups_json(const Mesh& mesh, const Evidence& evidence, std::size_t room,
                        JsonArray& notes) {
  std::vector<std::pair<std::string, Tally>> rows;
  for (const auto& [group, tally] : evidence.groups) {
    const std::string label = group_label(mesh, {.groups = {group}});
    rows.emplace_back(label == std::to_string(group) ? "Group " + label : label, tally);
  }
  for (const auto& [entity, tally] : evidence.entities) {
    rows.emplace_back(fmt::format("{} {}", mesh.dimension() == 3 ? "Volume" : "Surface", entity),
                      tally);
  }
  std::stable_partition(rows.begin(), rows.end(),
                        [](const auto& row) { return row.second.failing > 0; });

  JsonArray groups(room);
  for (const auto& [title, tally] : rows) {
    if (groups.size() == most_group_rows ||
        !groups.add(fmt::format(R"({{"name":{},"failing":{},"counts":{}}})", json_text(title),
                                tally.failing, counts_json(tally.counts)))) {
      notes.add(fmt::format(R"("{} groups and entities are left out; --json has them all.")",
                            rows.size() - groups.size()));
      break;
    }
  }
  return groups.text();
}

/// The edges of as many of some elements of mesh.blocks as fit in `room` bytes.
std::string edges_json(const Mesh& mesh, std::span<const std::size_t> elements, const Frame& frame,
                       std::size_t room) {
  const ElementIndexer indexer(mesh.blocks);
  std::vector<SketchLine> lines;
  for (const std::size_t element : elements) {
    if (lines.size() * bytes_per_line > room) break;
    const ElementPlace at = indexer.place(element);
    const Shape shape = mesh.blocks[at.block].type.shape;
    for (const Side& edge : edges(shape)) {
      lines.push_back({at, {edge.corners[0], edge.corners[1]}});
    }
  }
  return lines_json(mesh, lines, frame, room).text();
}

std::string findings_json(const Results& results, const FitSummary& fit, const Frame& frame,
                          std::size_t room) {
  JsonArray array;
  if (!results.fit) return array.text();
  const Mesh& mesh = results.file.mesh;
  const Mesh boundary{.nodes = mesh.nodes, .weights = mesh.weights, .blocks = mesh.boundary};
  for (std::size_t i = 0; i < fit.findings.size(); ++i) {
    const FitFinding& finding = results.fit->findings[i];
    const auto [problem, place, remedy] =
        describe(fit.findings[i], fit.format, results.file.id_scopes);
    const std::size_t share = room / (2 * fit.findings.size());
    array.add(fmt::format(
        R"({{"kind":"{}","severity":{},"problem":{},"place":{},"remedy":{},"mark":[{}],"edges":{},"boundary":{}}})",
        name(finding.kind), static_cast<int>(fit.findings[i].severity), json_text(problem),
        json_text(place, 1000), json_text(remedy, 1000), frame.rounded(finding.point),
        edges_json(mesh, finding.elements, frame, share),
        edges_json(boundary, finding.boundary, frame, share)));
  }
  return array.text();
}

/// For as many of the listed elements as fit in `room` bytes, the lines of its neighbours.
std::string neighbours_json(const Mesh& mesh, const Sketch& form, const Frame& frame,
                            std::size_t room) {
  JsonArray array(room);
  for (const std::vector<SketchLine>& lines : form.neighbours) {
    if (!array.add(lines_json(mesh, lines, frame, room).text())) break;
  }
  return array.text();
}

/// The members that the pictures and the table of elements are made from.
std::string picture_members(const Results& results, const FitSummary& fit, std::size_t room) {
  const Mesh& mesh = results.file.mesh;
  const bool planar = results.report.facing == Facing::plus_z;
  const Ranking ranking = rank_elements(results);
  const std::size_t line_room = room * 2 / 5;
  const Sketch form = sketch(mesh, ranking.listed, line_room / bytes_per_line, planar);
  const double size = std::ranges::max(form.half);
  const Frame frame{form.centre, size > 1e-300 ? size / 1e6 : 1};

  const JsonArray lines = lines_json(mesh, form.lines, frame, line_room);
  const std::string neighbours = neighbours_json(mesh, form, frame, room / 10);
  const std::string findings = findings_json(results, fit, frame, room / 5);
  const std::size_t used = line_room + std::min(neighbours.size() + findings.size(), room / 3);
  const Listing listing = list_elements(results, ranking, frame, room - used);
  JsonArray left_out;
  if (lines.size() < form.all_lines) {
    left_out.add(fmt::format(R"("{} edges are not drawn; those near the worst elements are.")",
                             form.all_lines - lines.size()));
  }
  for (const std::string& sentence : listing.left_out) left_out.add(json_text(sentence));
  return fmt::format(
      R"("planar":{},"unit":{},"half":{},"lines":{},"neighbours":{},"rows":{},"marks":{},)"
      R"("leftOut":{},"findings":{})",
      planar, json_number(frame.unit, 17), json_numbers(frame.offset({}, form.half)), lines.text(),
      neighbours, listing.rows, listing.marks, left_out.text(), findings);
}

std::string mesh_json(const Results& results, const Summary& summary, std::size_t room) {
  const MeshFile& file = results.file;
  const Report& report = results.report;
  const Diagnosis& diagnosis = results.diagnosis;
  const FitSummary& fit = summary.fit;
  JsonArray advice;
  for (const Advice& item : advise(summary)) {
    advice.add(fmt::format("[{},{}]", json_text(item.finding), json_text(item.remedy, 20'000)));
  }
  JsonArray notes;
  for (const std::string& note : file.notes) {
    if (notes.size() < 20) notes.add(json_text(note, 1000));
  }
  if (report.loose > 0) {
    notes.add(
        fmt::format(R"("{} elements have brackets wider than the tolerance.")", report.loose));
  }
  const std::string groups = groups_json(file.mesh, diagnosis.evidence, room / 20, notes);
  return fmt::format(
      R"({{"file":{},"description":{},"dimension":{},"counts":{},"failing":{},"walls":{},"advice":{},)"
      R"("notes":{},"groups":{},"passed":{},"fit":{},{},{}{}}})",
      json_text(title(file.name, step_of(file)), 1000), json_text(file.description),
      file.mesh.dimension(), counts_json(report.counts), report.failing.size(),
      json_text(describe_walls(summary), 1000), advice.text(), notes.text(), groups,
      summary.passed(), json_text(describe_fit(fit)), ratio_members(report),
      picture_members(results, fit, room - room / 20), quality_member(summary));
}

std::string tab_json(const Summary& summary) {
  if (summary.error.empty()) return summary.drawing;
  return fmt::format(R"({{"file":{},"error":{}}})", json_text(summary.file, 1000),
                     json_text(summary.error, 2000));
}

std::string filled_page(const JsonArray& meshes) {
  constexpr std::string_view slot = "{data}";
  std::string page(page_template());
  return page.replace(page.find(slot), slot.size(), meshes.text());
}

class PageWriter : public Writer {
 public:
  explicit PageWriter(io::Output& out) : out_(&out) {}

  void begin_mesh(const Summary& summary) override { meshes_.add(tab_json(summary)); }
  void finish() override { out_->write(filled_page(meshes_)); }

 private:
  io::Output* out_;
  JsonArray meshes_;
};

}  // namespace
}  // namespace html

std::string draw(const Results& results, const Summary& summary, std::size_t meshes) {
  return html::mesh_json(results, summary, html::page_room / meshes / step_of(results.file).count);
}

std::string html_page(std::span<const Summary> summaries) {
  html::JsonArray meshes;
  for (const Summary& summary : summaries) meshes.add(html::tab_json(summary));
  return html::filled_page(meshes);
}

std::unique_ptr<Writer> html_writer(io::Output& out) {
  return std::make_unique<html::PageWriter>(out);
}

}  // namespace meshcheck::report
