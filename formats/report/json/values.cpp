#include "formats/report/json/values.hpp"

#include <cmath>

#include "formats/io/number.hpp"
#include "formats/report/escape.hpp"
#include "formats/report/fit_wording.hpp"

namespace meshcheck::report {

std::string json_real(double value) {
  std::string text;
  io::append_real(text, value);
  return std::isfinite(value) ? text : "null";
}

std::string json_id(ElementId id) { return std::to_string(static_cast<std::uint64_t>(id)); }

std::string json_counts(const Counts& counts) {
  std::string text;
  for (const Verdict verdict : all_verdicts) {
    text += fmt::format("{}\"{}\": {}", text.empty() ? "{" : ", ", name(verdict),
                        count(counts, verdict));
  }
  return text + '}';
}

std::string shape_members(const std::optional<Quality>& quality) {
  if (!quality) return {};
  const std::array<double, 4> values = shape_columns(*quality);
  std::string text;
  for (std::size_t i = 0; i < values.size(); ++i)
    text += fmt::format(R"(, "{}": {})", shape_column_names[i], json_real(values[i]));
  return text;
}

std::string label_member(std::string_view key, ElementId id, IdScopes scopes) {
  return scopes.empty() ? "" : fmt::format(R"(, "{}": {})", key, escape::json(label(id, scopes)));
}

std::string json_labels(std::span<const ElementId> ids, IdScopes scopes) {
  return json_list(ids, [&](ElementId id) { return escape::json(label(id, scopes)); });
}

void describe_step(JsonStream& json, const TimeStep& step) {
  if (!step.one_of_many()) return;
  json.member("step", step.index);
  json.member("time", json_real(step.time));
}

void describe_findings(JsonStream& json, const FitSummary& fit, IdScopes scopes) {
  json.member("fit", escape::json(name(fit.fit)));
  if (fit.joined > 0) json.member("joined_faces", fit.joined);
  json.array("findings", fit.findings, [&](const FindingRow& finding) {
    const std::string labels = scopes.empty()
                                   ? ""
                                   : fmt::format(R"(, "labels": {}, "boundary_labels": {})",
                                                 json_labels(finding.elements.ids, scopes),
                                                 json_labels(finding.boundary.ids, scopes));
    return fmt::format(
        R"({{"kind": "{}", "flaw": {}, "failed": {}, "count": {}, "point": {}, "message": {}, )"
        R"("groups": {}, "involved": {}, "elements": {}, "boundary": {}, "failing_shells": {}{}}})",
        name(finding.kind), is_flaw(finding.kind), finding.severity == Severity::failure,
        finding.count, json_list(finding.point, json_real),
        escape::json(describe(finding, fit.format, scopes).whole()),
        json_list(finding.groups, escape::json), finding.elements.total,
        json_list(finding.elements.ids, json_id), json_list(finding.boundary.ids, json_id),
        json_list(finding.failing_shells.ids, json_id), labels);
  });
}

}  // namespace meshcheck::report
