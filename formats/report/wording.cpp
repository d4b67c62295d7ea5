#include "formats/report/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/report/fit_wording.hpp"
#include "formats/report/quality_wording.hpp"
#include "lib/validity/facing.hpp"
#include "lib/validity/severity.hpp"

namespace meshcheck::report {
namespace {

void append_item(std::string& list, std::string_view item) {
  if (!list.empty()) list += ", ";
  list += item;
}

// To three digits, downwards for the direction -1 and upwards for 1.
double round_towards(double value, double direction) {
  const double unit = std::pow(10.0, std::floor(std::log10(std::abs(value))) - 2);
  if (!std::isnormal(unit)) return value + 0.0;
  return direction * std::ceil(direction * value / unit) * unit;
}

// A value only where the bracket pins it down to a percent.
std::string minimum_text(const Row& row) {
  const bool known = row.min.upper - row.min.lower <= 0.01 * std::abs(row.min.upper);
  return known ? fmt::format("{:.3g}", row.min.upper + 0.0) : bracket_text(row.min);
}

// As many decimals as the brackets justify.
std::string ratio_text(const Row& row) {
  for (int decimals = 3; decimals > 0; --decimals) {
    if (row.ratio == 0 || is_tight(row, 1.01 * std::pow(10.0, -decimals))) {
      return fmt::format("{:.{}f}", row.ratio + 0.0, decimals);
    }
  }
  return "?";
}

// min det J / max det J, which tells apart the invalid elements whose ratio is -1.
std::string depth_text(const Row& row) {
  if (row.verdict != Verdict::invalid) return "-";
  const double depth = unclamped_ratio(row);
  constexpr double deepest_shown = -1000;  // the default brackets give no digit beyond it
  if (depth <= deepest_shown) return fmt::format("< {}", deepest_shown);
  return fmt::format("{:.{}f}", depth, depth > -1 ? 2 : depth > -10 ? 1 : 0);
}

Table tally_table(std::string kind, const std::map<int, Tally>& tallies,
                  const std::map<int, std::string>& names) {
  std::vector<std::pair<int, Tally>> sorted(tallies.begin(), tallies.end());
  std::ranges::stable_sort(sorted, std::greater{},
                           [](const auto& entry) { return entry.second.failing; });
  Table table{{{std::move(kind)}}};
  for (const Verdict verdict : all_verdicts) {
    table.headings.push_back({std::string(name(verdict)), true});
  }
  table.headings.push_back({"failed", true});
  if (sorted.size() > worst_listed) {
    table.footnote = fmt::format("and {} more; `--json report.json` lists them all",
                                 sorted.size() - worst_listed);
    sorted.resize(worst_listed);
  }
  for (const auto& [number, tally] : sorted) {
    auto& row = table.rows.emplace_back();
    row.push_back(names.contains(number) ? names.at(number) : std::to_string(number));
    for (const std::size_t elements : tally.counts) row.push_back(std::to_string(elements));
    row.push_back(std::to_string(tally.failing));
  }
  return table;
}

std::string describe_pass(const Summary& summary) {
  const std::size_t elements = total(summary.counts);
  const std::size_t valid = count(summary.counts, Verdict::valid);
  std::string text = valid < elements
                         ? fmt::format("{} of {} elements proved valid", valid, elements)
                     : elements == 1 ? "the 1 element is proved valid"
                                     : fmt::format("all {} elements are proved valid", elements);
  for (const Verdict verdict : {Verdict::reversed, Verdict::degenerate}) {
    if (const std::size_t allowed = count(summary.counts, verdict); allowed > 0) {
      text += fmt::format(", {} {} allowed", allowed, name(verdict));
    }
  }
  if (const std::string met = describe_gates_met(summary.gates); !met.empty())
    text += ", with " + met;
  return text;
}

}  // namespace

std::string bracket_text(Interval bracket) {
  return fmt::format("[{:.3g}, {:.3g}]", round_towards(bracket.lower, -1),
                     round_towards(bracket.upper, 1));
}

std::string counted(std::size_t number, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", number, number == 1 ? one : many);
}

std::string name_for(std::size_t number, Shape shape) {
  std::string one(name(shape));
  if (number == 1) return one;
  return one.ends_with("hedron") ? one.substr(0, one.size() - 2) + 'a' : one + 's';
}

std::string title(std::string_view file, const TimeStep& step) {
  if (!step.one_of_many()) return std::string(file);
  return fmt::format("{}, step {} (time {})", file, step.index, step.time);
}

std::string describe_elements(const Summary& summary) {
  std::string text;
  for (const auto& [kind, elements] : summary.kinds()) {
    const auto [shape, order] = kind;
    append_item(text, fmt::format("{} {} of order {}", elements, name_for(elements, shape), order));
  }
  if (summary.boundary == 0) return text;
  return fmt::format("{}; {} not checked", text,
                     counted(summary.boundary, "boundary element", "boundary elements"));
}

std::vector<std::string> describe_choices(const Summary& summary) {
  std::vector<std::string> choices = summary.notes;
  if (summary.facing == Facing::own_normal) {
    choices.emplace_back(
        "Not in a plane z = constant, so each element is seen from its own normal.");
  } else if (is_sideways(summary.facing)) {
    choices.push_back(
        fmt::format("Seen from {}, the side that most of the area faces.", name(summary.facing)));
  }
  return choices;
}

std::string describe_undecided(const Summary& summary) {
  return fmt::format(
      "{} of {} {} not decided: det J is proved neither to reach zero nor to keep its sign.",
      summary.undecided,
      counted(count(summary.counts, Verdict::degenerate), "degenerate element",
              "degenerate elements"),
      summary.undecided == 1 ? "is" : "are");
}

std::string describe_walls(const Summary& summary) {
  constexpr std::size_t most_named = 5;
  constexpr std::size_t longest_name = 100;
  const auto& walls = summary.evidence.walls;
  if (walls.empty()) return {};
  std::vector<std::pair<std::string, std::size_t>> sorted(walls.begin(), walls.end());
  std::ranges::stable_sort(sorted, std::greater{}, [](const auto& wall) { return wall.second; });
  std::string list;
  for (const auto& [wall, elements] :
       std::span(sorted).first(std::min(most_named, sorted.size()))) {
    append_item(list, fmt::format("{} along `{}`",
                                  list.empty() ? counted(elements, "lies", "lie")
                                               : std::to_string(elements),
                                  wall.substr(0, longest_name)));
  }
  if (sorted.size() > most_named)
    append_item(list, fmt::format("and some along {} more", sorted.size() - most_named));
  return fmt::format("Of the failing elements, {}.", list);
}

std::string describe_worst_ratio(const Summary& summary) {
  if (!summary.worst_ratio) return {};
  const auto& [bound, element] = *summary.worst_ratio;
  const double gate = summary.gates[0].value_or(0);  // which a pass proves too
  const double rounded = round_towards(bound, -1);
  const std::string least =
      rounded > gate ? fmt::format("{:.3g}", rounded) : fmt::format("{}", gate);
  if (!element) return "the worst ratio is at least " + least;
  return fmt::format("the worst ratio is {} or just above, in element {}", least,
                     label(*element, summary.id_scopes));
}

std::string describe_outcome(const Summary& summary) {
  if (!summary.error.empty()) return summary.error;
  if (total(summary.failed) == 0)
    return describe_pass(summary) + fit_reservation(summary.fit, true);
  std::string causes;
  for (std::size_t i = all_verdicts.size(); i-- > 0;) {
    if (summary.failed[i] == 0) continue;
    append_item(causes, all_verdicts[i] == Verdict::valid
                            ? fmt::format("{} not proved to reach {}", summary.failed[i],
                                          describe_gates(summary.gates))
                            : fmt::format("{} {}", summary.failed[i], name(all_verdicts[i])));
    const std::size_t tangled = summary.evidence.count(Cause::tangle);
    if (all_verdicts[i] == Verdict::reversed && tangled > 0) {
      append_item(causes, fmt::format("{} of them tangled", tangled));
    }
  }
  return fmt::format("{} of {} failed ({}){}", total(summary.failed),
                     counted(total(summary.counts), "element", "elements"), causes,
                     fit_reservation(summary.fit, false));
}

std::string describe_run(std::span<const Summary> summaries) {
  const std::size_t passed = std::ranges::count_if(summaries, &Summary::passed);
  const std::size_t errors =
      std::ranges::count_if(summaries, [](const Summary& s) { return !s.error.empty(); });
  const std::size_t failed = summaries.size() - passed - errors;
  std::string text =
      fmt::format("{} of {} passed", passed, counted(summaries.size(), "mesh", "meshes"));
  const std::size_t warned =
      std::ranges::count_if(summaries, [](const Summary& s) { return s.passed() && s.warned(); });
  if (warned > 0) text += fmt::format(" ({} with flaws or warnings about the fit)", warned);
  if (failed > 0) append_item(text, fmt::format("{} failed", failed));
  if (errors > 0) append_item(text, fmt::format("{} could not be checked", errors));
  std::size_t unwritten = 0;
  for (const Summary& summary : summaries) unwritten += summary.unwritten.size();
  if (unwritten > 0)
    append_item(text, counted(unwritten, "file", "files") + " could not be written");
  return text;
}

std::string position_text(const Point& position, double spacing) {
  const auto coordinate = [&](double x) {
    const double step = std::min(spacing / 10, std::abs(x) < 1e10 ? 1 : spacing);
    const double digits = std::floor(std::log10(std::abs(x))) - std::floor(std::log10(step)) + 1;
    const double needed = std::isfinite(digits) ? std::clamp(digits, 6.0, 17.0) : 6;
    return fmt::format("{:.{}g}", x + 0.0, static_cast<int>(needed));
  };
  const auto [x, y, z] = position;
  return fmt::format("({}, {}, {})", coordinate(x), coordinate(y), coordinate(z));
}

std::string describe_element(const Row& row, IdScopes scopes) {
  return fmt::format("element {}{} is {}{}: {}ratio {}, min det J {} at {}", label(row.id, scopes),
                     row.group.empty() ? "" : " in group " + row.group, name(row.verdict),
                     row.finding.undecided ? " (not decided)" : "", describe_shape(row.quality),
                     ratio_text(row), minimum_text(row), position_text(row.position, row.spacing));
}

Table worst_table(const Summary& summary) {
  Table table{{{"element", true},
               {"group"},
               {"verdict"},
               {"ratio", true},
               {"min det J", true},
               {"at (x, y, z)"}}};
  for (const Row& row : summary.worst) {
    table.rows.push_back({label(row.id, summary.id_scopes), row.group.empty() ? "-" : row.group,
                          std::string(name(row.verdict)), ratio_text(row), minimum_text(row),
                          position_text(row.position, row.spacing)});
  }
  const auto insert_column = [&](int at, Table::Heading heading, std::string (*cell)(const Row&)) {
    table.headings.insert(table.headings.begin() + at, std::move(heading));
    for (std::size_t i = 0; i < table.rows.size(); ++i)
      table.rows[i].insert(table.rows[i].begin() + at, cell(summary.worst[i]));
  };
  if (std::ranges::any_of(summary.worst, [](const Row& row) { return unclamped_ratio(row) < -1; }))
    insert_column(4, {"min/max", true}, depth_text);
  if (!summary.worst.empty() && summary.worst.front().quality) {
    insert_column(3, {"isotropy", true}, [](const Row& row) {
      return measure_text(row.quality.value_or(Quality{}).isotropy);
    });
    insert_column(3, {"scaled Jacobian", true}, [](const Row& row) {
      return measure_text(row.quality.value_or(Quality{}).scaled_jacobian);
    });
  }
  if (std::ranges::any_of(summary.worst, [](const Row& row) { return !row.boundary.empty(); })) {
    insert_column(2, {"along"},
                  [](const Row& row) { return row.boundary.empty() ? "-" : row.boundary; });
  }
  if (total(summary.failed) > summary.worst.size()) {
    table.footnote = fmt::format(
        "and {} more; `--html report.html` draws them, and `--json report.json` lists them all",
        total(summary.failed) - summary.worst.size());
  }
  return table;
}

std::vector<Table> tally_tables(const Summary& summary) {
  const Evidence& evidence = summary.evidence;
  const auto divides_mesh = [&](const std::map<int, Tally>& tallies) {
    return std::ranges::any_of(tallies, [&](const auto& entry) {
      return entry.second.elements() < total(summary.counts);
    });
  };
  std::vector<Table> tables;
  if (divides_mesh(evidence.groups)) {
    tables.push_back(tally_table("group", evidence.groups, summary.group_names));
  }
  if (divides_mesh(evidence.entities)) {
    const char* kind = summary.dimension == 2 ? "surface" : "volume";
    tables.push_back(tally_table(kind, evidence.entities, {}));
  }
  return tables;
}

}  // namespace meshcheck::report
