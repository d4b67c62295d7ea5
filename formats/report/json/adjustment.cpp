// The JSON report of `repair` and `optimize`.
#include <algorithm>

#include "formats/report/escape.hpp"
#include "formats/report/json/values.hpp"
#include "formats/report/model/adjustment.hpp"
#include "formats/report/writers.hpp"

namespace meshcheck::report {
namespace {

std::string json_standing(const Standing& standing) {
  return fmt::format(R"({{"counts": {}, "failed": {}, "worst_ratio": {}}})",
                     json_counts(standing.counts), standing.failing,
                     json_real(standing.worst_ratio));
}

void describe_adjustment(JsonStream& json, const Adjustment& adjustment) {
  json.member("passed", adjustment.passed());
  json.member("file", escape::json(adjustment.input));
  json.member("output", escape::json(adjustment.output));
  describe_step(json, adjustment.step);
  json.member("before", json_standing(adjustment.before));
  json.member("after", json_standing(adjustment.after));
  json.member("energy_before", json_real(adjustment.result.energy_before));
  json.member("energy_after", json_real(adjustment.result.energy_after));
  json.member("steps", adjustment.result.steps);
  json.member("renumbered", adjustment.result.mirrored);
  json.member("nodes_moved", adjustment.movement.nodes);
  json.member("largest_move", json_real(adjustment.movement.largest));
  json.member("total_move", json_real(adjustment.movement.total));
  json.member("straightened", json_real(adjustment.result.straightened));
  json.member("stacks_bent", adjustment.result.stacks);
  const std::optional<Interval>& shares = adjustment.result.first_cells;
  json.member("first_cells",
              shares ? fmt::format("[{}, {}]", json_real(shares->lower), json_real(shares->upper))
                     : "null");
  json.member("elements_added", adjustment.added);
  json.member("nodes_slid", adjustment.result.slid);
  describe_findings(json, adjustment.fit, adjustment.id_scopes);
  json.member("made_overlap", adjustment.made_overlap);
  json.array("lost", adjustment.lost, escape::json);
  json.array("stale", adjustment.stale, escape::json);
  json.array("warnings", adjustment.warnings, escape::json);
  json.array("remaining", adjustment.leftovers, [&](const Leftover& own) {
    return fmt::format(
        R"({{"element": {}, "verdict": "{}", "ratio": {}, "reason": "{}", "position": [{}, {}, {}]{}}})",
        static_cast<std::uint64_t>(own.id), name(own.verdict), json_real(own.ratio),
        explain(own).key, json_real(own.position[0]), json_real(own.position[1]),
        json_real(own.position[2]),
        shape_members(own.quality) + label_member("label", own.id, adjustment.id_scopes));
  });
}

}  // namespace

void write_json(io::Output& out, std::span<const Adjustment> steps) {
  JsonStream json(out);
  const auto failed = std::ranges::find(steps, false, &Adjustment::passed);
  describe_adjustment(json, failed == steps.end() ? steps.front() : *failed);
  if (steps.size() > 1) {
    json.begin_array("time_steps");
    for (const Adjustment& step : steps) {
      json.begin_object();
      describe_adjustment(json, step);
      json.end();
    }
    json.end();
  }
  json.end();
}

}  // namespace meshcheck::report
