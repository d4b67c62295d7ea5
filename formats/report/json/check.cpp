// The JSON report of `check`.
#include <cmath>

#include "formats/report/advice.hpp"
#include "formats/report/escape.hpp"
#include "formats/report/json/values.hpp"
#include "formats/report/writers.hpp"
#include "lib/validity/facing.hpp"

namespace meshcheck::report {
namespace {

void append_json_row(std::string& text, const Row& row, IdScopes scopes) {
  text +=
      fmt::format(R"({{"element": {}, "shape": "{}", "order": {}, "group": {}, "verdict": "{}")",
                  static_cast<std::uint64_t>(row.id), name(row.shape), row.order,
                  escape::json(row.group), name(row.verdict));
  const auto values = real_columns(row);
  for (std::size_t i = 0; i < values.size(); ++i) {
    text.append(", \"").append(real_column_names[i]).append("\": ").append(json_real(values[i]));
  }
  text += ", \"ratio\": " + json_real(row.loose ? NAN : row.ratio);
  if (row.verdict == Verdict::degenerate)
    text += fmt::format(", \"reaches_zero\": {}", !row.finding.undecided);
  text += shape_members(row.quality);
  if (const std::string note = describe(row.finding, row.shape); !note.empty())
    text += ", \"diagnosis\": " + escape::json(note);
  if (!row.boundary.empty()) text += ", \"boundary\": " + escape::json(row.boundary);
  text += label_member("label", row.id, scopes) + '}';
}

std::string json_tally(const Tally& tally) {
  return fmt::format(R"("elements": {}, "counts": {}, "failed": {})", tally.elements(),
                     json_counts(tally.counts), tally.failing);
}

void describe_quality(JsonStream& json, const QualitySummary& quality, IdScopes scopes) {
  json.begin_object("quality");
  json.member("extent", fmt::format("[{}, {}]", json_list(quality.extent.low, json_real),
                                    json_list(quality.extent.high, json_real)));
  json.member("volume", json_real(quality.volume.hi));
  for (std::size_t m = 0; m < measure_names.size(); ++m) {
    const Distribution& of = quality.measures[m];
    json.member(
        measure_names[m].key,
        fmt::format(R"({{"lower": {}, "upper": {}, "element": {}{}, "histogram": {}}})",
                    json_real(of.least.lower), json_real(of.least.upper), json_id(of.worst),
                    label_member("label", of.worst, scopes),
                    json_list(of.histogram, [](std::size_t n) { return std::to_string(n); })));
  }
  json.end();
}

class JsonWriter : public Writer {
 public:
  explicit JsonWriter(io::Output& out) : json_(out) { json_.begin_array("meshes"); }

  void begin_mesh(const Summary& summary) override {
    passed_ = passed_ && summary.passed();
    scopes_ = summary.id_scopes;
    checked_ = summary.error.empty();
    json_.begin_object();
    json_.member("file", escape::json(summary.file));
    describe_step(json_, summary.step);
    json_.member("passed", summary.passed());
    if (!checked_) return json_.member("error", escape::json(summary.error));
    describe_mesh(summary);
    json_.member("counts", json_counts(summary.counts));
    json_.member("undecided", summary.undecided);
    json_.member("failed", total(summary.failed));
    if (summary.quality) describe_quality(json_, *summary.quality, scopes_);
    if (summary.worst_ratio) describe_worst_ratio(*summary.worst_ratio);
    describe_evidence(summary);
    describe_findings(json_, summary.fit, scopes_);
    if (summary.tagged) json_.array("lost", summary.lost, escape::json);
    json_.array("worst", summary.worst, [](const Row& row) { return json_id(row.id); });
    if (!scopes_.empty()) {
      json_.array("worst_labels", summary.worst,
                  [&](const Row& row) { return escape::json(label(row.id, scopes_)); });
    }
    json_.begin_array("failures");
  }

  void add_rows(std::span<const Row> rows) override {
    std::vector<const Row*> failing;
    for (const Row& row : rows) {
      if (row.failed) failing.push_back(&row);
    }
    json_.items(failing.size(), [&](std::size_t i, std::string& text) {
      append_json_row(text, *failing[i], scopes_);
    });
  }

  void end_mesh() override {
    if (checked_) json_.end();
    json_.end();
  }

  void skip(const Summary& summary) override {
    skipped_.push_back(fmt::format(
        R"({{"file": {}, "kind": "{}", "reason": {}}})", escape::json(summary.file),
        summary.skipped == Skipped::unread_format ? "unread-format" : "nothing-to-check",
        escape::json(summary.error)));
  }

  void finish() override {
    json_.end();
    json_.array("skipped", skipped_, std::identity{});
    json_.member("passed", passed_);
    json_.end();
  }

 private:
  void describe_mesh(const Summary& summary) {
    json_.member("format", escape::json(summary.description));
    json_.array("notes", summary.notes, escape::json);
    if (!scopes_.empty()) {
      json_.array("id_scopes", scopes_, [](const IdScope& scope) {
        return fmt::format(R"({{"name": {}, "offset": {}}})", escape::json(scope.name),
                           scope.offset);
      });
    }
    json_.member("dimension", summary.dimension);
    if (summary.facing != Facing::automatic) {
      json_.member("facing", escape::json(name(summary.facing)));
    }
    json_.member("elements", total(summary.counts));
    json_.member("boundary_elements", summary.boundary);
    json_.array("shapes", summary.kinds(), [](const auto& kind) {
      return fmt::format(R"({{"shape": "{}", "order": {}, "elements": {}}})",
                         name(kind.first.first), kind.first.second, kind.second);
    });
  }

  void describe_worst_ratio(const WorstRatio& worst) {
    const std::string element =
        worst.element ? json_id(*worst.element) + label_member("label", *worst.element, scopes_)
                      : "null";
    json_.member("least_ratio",
                 fmt::format(R"({{"lower": {}, "element": {}}})", json_real(worst.bound), element));
  }

  void describe_evidence(const Summary& summary) {
    json_.array("groups", summary.evidence.groups, [&](const auto& group) {
      const auto named = summary.group_names.find(group.first);
      return fmt::format(R"({{"group": {}, "name": {}, {}}})", group.first,
                         named == summary.group_names.end() ? "null" : escape::json(named->second),
                         json_tally(group.second));
    });
    json_.array("entities", summary.evidence.entities, [](const auto& entity) {
      return fmt::format(R"({{"entity": {}, {}}})", entity.first, json_tally(entity.second));
    });
    json_.array("boundaries", summary.evidence.walls, [](const auto& wall) {
      return fmt::format(R"({{"name": {}, "failed": {}}})", escape::json(wall.first), wall.second);
    });
    json_.array("diagnosis", advise(summary), [](const Advice& advice) {
      return fmt::format(R"({{"kind": "{}", "finding": {}, "remedy": {}}})", advice.kind,
                         escape::json(advice.finding), escape::json(advice.remedy));
    });
  }

  JsonStream json_;
  bool passed_ = true;
  std::vector<std::string> skipped_;
  bool checked_ = false;  // this and the next: of the current mesh
  std::vector<IdScope> scopes_;
};

}  // namespace

std::unique_ptr<Writer> json_writer(io::Output& out) { return std::make_unique<JsonWriter>(out); }

}  // namespace meshcheck::report
