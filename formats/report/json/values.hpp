// The values and members that the JSON reports of several commands share.
#pragma once

#include <optional>
#include <string>

#include "formats/report/json/stream.hpp"
#include "formats/report/model/summary.hpp"

namespace meshcheck::report {

/// Null if it is not finite.
[[nodiscard]] std::string json_real(double value);
[[nodiscard]] std::string json_id(ElementId id);
[[nodiscard]] std::string json_counts(const Counts& counts);

[[nodiscard]] std::string json_list(const auto& values, const auto& render) {
  std::string text;
  for (const auto& value : values) text += (text.empty() ? "" : ", ") + render(value);
  return '[' + text + ']';
}

// Members with a comma in front. The labels are left out where the file's numbers are unique.
[[nodiscard]] std::string shape_members(const std::optional<Quality>& quality);
[[nodiscard]] std::string label_member(std::string_view key, ElementId id, IdScopes scopes);

[[nodiscard]] std::string json_labels(std::span<const ElementId> ids, IdScopes scopes);

void describe_step(JsonStream& json, const TimeStep& step);
void describe_findings(JsonStream& json, const FitSummary& fit, IdScopes scopes);

}  // namespace meshcheck::report
