// The JSON report of `bounds` and `limit`.
#include <algorithm>
#include <cmath>

#include "formats/report/escape.hpp"
#include "formats/report/json/values.hpp"
#include "formats/report/model/field.hpp"
#include "formats/report/writers.hpp"

namespace meshcheck::report {
namespace {

std::string json_field_real(double value) {
  return std::isfinite(value) ? fmt::format("{}", value) : "null";
}

std::string value_members(const FieldColumns& values) {
  std::string text;
  for (std::size_t i = 0; i < values.size(); ++i) {
    text += fmt::format(R"(, "{}": {})", field_column_names[i], json_field_real(values[i]));
  }
  return text;
}

std::string component_json(const ElementFinder& finder, const ComponentRanges& of, bool gated) {
  const std::string counts =
      fmt::format(R"(, "counts": {{"inside": {}, "undecided": {}, "outside": {}}})", of.counts[0],
                  of.counts[1], of.counts[2]);
  return fmt::format(R"({{"component": {}, "min_element": {}, "max_element": {}{}{}}})",
                     of.component, finder.id(of.min_element), finder.id(of.max_element),
                     value_members(finder.columns(of.whole, of.min_element, of.max_element)),
                     gated ? counts : "");
}

std::string failure_json(const FieldResults& results, const ElementFinder& finder,
                         const ComponentRanges& of, std::size_t element) {
  const ElementType& type = results.field.parts[finder.place(element).block].type;
  const FieldRange& range = of.ranges[element];
  return fmt::format(
      R"({{"element": {}, "shape": "{}", "order": {}, "group": {}, "verdict": "{}"{}, "component": {}{}}})",
      finder.id(element), name(type.shape), order(type), escape::json(finder.group(element)),
      name(range.containment), value_members(finder.columns(range, element, element)), of.component,
      label_member("label", ElementId{finder.id(element)}, results.file.id_scopes));
}

void describe_field(JsonStream& json, const FieldResults& results) {
  const ElementFinder finder(results.file);
  const std::vector<std::size_t> elements = finder.in_order();
  json.begin_object();
  json.member("file", escape::json(results.file.name));
  describe_step(json, step_of(results.file));
  json.member("field", escape::json(results.field.name));
  json.member("elements", elements.size());
  if (results.limits) {
    json.member("within", fmt::format("[{}, {}]", json_field_real(results.limits->lower),
                                      json_field_real(results.limits->upper)));
  }
  json.array("components", results.components, [&](const ComponentRanges& of) {
    return component_json(finder, of, results.limits.has_value());
  });
  json.member("failed", results.offending().size());
  if (!results.clamped.empty()) {
    json.array("clamped", results.clamped, [](const Clamping& of) {
      return fmt::format(R"({{"component": {}, "elements": {}, "integral": {}, "change": {}}})",
                         of.component, of.elements, json_real(of.integral), json_real(of.change));
    });
  }
  if (results.lost) json.array("lost", *results.lost, escape::json);
  json.begin_array("failures");
  for (const std::size_t element : elements) {
    for (const ComponentRanges& of : results.components) {
      if (of.ranges[element].containment == Containment::inside) continue;
      json.item(failure_json(results, finder, of, element));
    }
  }
  json.end();
  json.end();
}

}  // namespace

void write_json(io::Output& out, std::span<const FieldResults> steps) {
  JsonStream json(out);
  json.member("passed", std::ranges::all_of(
                            steps, [](const auto& step) { return step.offending().empty(); }));
  json.begin_array("meshes");
  for (const FieldResults& step : steps) describe_field(json, step);
  json.end();
  json.end();
}

}  // namespace meshcheck::report
