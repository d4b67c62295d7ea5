#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "formats/catalogue.hpp"
#include "formats/report/command_line.hpp"
#include "formats/report/escape.hpp"
#include "formats/report/model/field.hpp"
#include "formats/report/terminal/terminal.hpp"

namespace meshcheck::report {
namespace {

/// Seven digits. If the nearest such number lies on the wrong side of `value`, the next one.
std::string rounded_towards(double value, double direction) {
  const double nearest = std::strtod(fmt::format("{:.6e}", value).c_str(), nullptr);
  if (!(direction * nearest < direction * value)) return fmt::format("{:.7g}", value + 0.0);
  const double last_digit = std::pow(10.0, std::floor(std::log10(std::abs(value))) - 6);
  return fmt::format("{:.7g}", nearest + direction * last_digit);
}

std::string enclosure_text(Interval bracket) {
  return fmt::format("[{}, {}]", rounded_towards(bracket.lower, -1),
                     rounded_towards(bracket.upper, 1));
}

std::string limits_text(Interval limits) {
  return fmt::format("[{}, {}]", limits.lower, limits.upper);
}

std::string place_text(const ElementFinder& finder, std::size_t element, const Point& reference) {
  const auto [x, y, z] = finder.position(element, reference);
  return fmt::format("({:.6g}, {:.6g}, {:.6g})", x + 0.0, y + 0.0, z + 0.0);
}

std::string field_heading(const FieldResults& results) {
  const auto order_of = [](const Field::Part& part) { return order(part.type); };
  const int low = order_of(std::ranges::min(results.field.parts, {}, order_of));
  const int high = order_of(std::ranges::max(results.field.parts, {}, order_of));
  std::string text =
      fmt::format("{} ({})\n  field {}: {}, order {}{}, on {}\n",
                  escape::terminal(title(results.file.name, step_of(results.file))),
                  escape::terminal(results.file.description), escape::terminal(results.field.name),
                  counted(results.field.components, "component", "components"), low,
                  high > low ? fmt::format(" to {}", high) : "",
                  counted(element_count(results.file.mesh.blocks), "element", "elements"));
  if (high > 1 && results.field.parts.front().type.basis == Basis::bernstein)
    text +=
        "  In a Bernstein basis, the nodal numbers are control values, which enclose the field.\n";
  for (const std::string& note : results.file.notes) text += "  " + escape::terminal(note) + '\n';
  return text + '\n';
}

/// Each row starts with a component, which a scalar field need not show.
std::string component_table(Table table, const Field& field, bool colour) {
  if (field.components > 1) {
    table.headings.insert(table.headings.begin(), {"component", true});
  } else {
    for (auto& row : table.rows) row.erase(row.begin());
  }
  return terminal_table(table, colour);
}

Table extremes_table(const FieldResults& results, const ElementFinder& finder) {
  Table table{{{""}, {"proved to lie in"}, {"nodal", true}, {"element", true}, {"at (x, y, z)"}}};
  for (const ComponentRanges& of : results.components) {
    const auto add = [&](const char* label, Interval bracket, double nodal, std::size_t element,
                         const Point& at) {
      table.rows.push_back({std::to_string(of.component), label, enclosure_text(bracket),
                            fmt::format("{:.7g}", nodal + 0.0), finder.label(element),
                            place_text(finder, element, at)});
    };
    add("minimum", of.whole.min, of.whole.nodal.lower, of.min_element, of.whole.at_min);
    add("maximum", of.whole.max, of.whole.nodal.upper, of.max_element, of.whole.at_max);
  }
  return table;
}

/// The elements that go furthest past the limits.
Table offenders_table(const FieldResults& results, const ElementFinder& finder, Interval limits,
                      std::vector<std::size_t> elements) {
  const auto below = [&](const FieldRange& range) { return limits.lower - range.min.upper; };
  const auto above = [&](const FieldRange& range) { return range.max.lower - limits.upper; };
  const auto rank = [&](std::size_t element) {
    const FieldRange& range = results.offender(element)->ranges[element];
    const double excess = std::fmax(below(range), above(range));
    return std::pair{std::isnan(excess) ? 0 : -excess, finder.id(element)};
  };
  const std::size_t listed = std::min(elements.size(), worst_listed);
  std::ranges::partial_sort(elements, elements.begin() + listed, {}, rank);

  Table table{
      {{"element", true}, {"group"}, {"verdict"}, {"range"}, {"furthest out at (x, y, z)"}}};
  for (const std::size_t element : std::span(elements).first(listed)) {
    const ComponentRanges& of = *results.offender(element);
    const FieldRange& range = of.ranges[element];
    table.rows.push_back(
        {std::to_string(of.component), finder.label(element),
         std::string(finder.group(element).empty() ? "-" : finder.group(element)),
         std::string(name(range.containment)), enclosure_text({range.min.lower, range.max.upper}),
         place_text(finder, element, below(range) > above(range) ? range.at_min : range.at_max)});
  }
  if (listed < elements.size()) {
    table.footnote = fmt::format(
        "and {} more; `bounds` lists all with `--json report.json`, and saves them with `--vtu "
        "bad.vtu`",
        elements.size() - listed);
  }
  return table;
}

std::string limit_command(const FieldResults& results, Interval limits) {
  const MeshFile& file = results.file;
  const bool own_file = !entry_of(file.format).fields.extension.empty();
  const std::string output =
      output_name(own_file ? results.field.name : file.name, "limited", file.format);
  return fmt::format("meshcheck limit {} --field {} --within {} {} -o {}{}",
                     argument(file.name, "MESH"), argument(results.field.name, "FIELD"),
                     limits.lower, limits.upper, argument(output, "OUT"), results.options);
}

std::string clamping_text(const Clamping& of, const Field& field) {
  if (of.elements == 0) return "";
  const double share = 100 * of.change / std::abs(of.integral);
  return fmt::format(
      "  Clamped {} whose mean lay outside. That changed the integral{} by {:+.6g}{}, from "
      "{:.7g}.\n",
      counted(of.elements, "element", "elements"),
      field.components > 1 ? fmt::format(" of component {}", of.component) : "", of.change,
      std::isfinite(share) ? fmt::format(" ({:+.3g}%)", share) : "", of.integral);
}

}  // namespace

std::string terminal_summary(const FieldResults& results, bool colour) {
  const ElementFinder finder(results.file);
  std::string text = field_heading(results) +
                     component_table(extremes_table(results, finder), results.field, colour);
  if (!results.limits) return text;

  const std::string limits = limits_text(*results.limits);
  const std::vector<std::size_t> offending = results.offending();
  text += '\n';
  if (offending.empty()) {
    return text + terminal_verdict(true, "the field is proved to lie within " + limits, colour);
  }
  text += component_table(offenders_table(results, finder, *results.limits, offending),
                          results.field, colour) +
          '\n';
  const std::size_t undecided = std::ranges::count_if(offending, [&](std::size_t element) {
    return results.offender(element)->ranges[element].containment == Containment::undecided;
  });
  if (undecided > 0) {
    text += fmt::format(
        "  On {} the field touches a limit, and rounding hides on which side it stays.\n"
        "  Widen the limits a little, or run `{}`.\n\n",
        counted(undecided, "undecided element", "undecided elements"),
        limit_command(results, *results.limits));
  }
  return text + terminal_verdict(
                    false,
                    fmt::format(
                        "the field {} {} on {} of {}",
                        undecided > 0 ? "is not proved within" : "leaves", limits, offending.size(),
                        counted(element_count(results.file.mesh.blocks), "element", "elements")),
                    colour);
}

std::string terminal_summary(const Limiting& limiting, const FieldResults& after, bool colour) {
  Table ranges{{{""}, {"proved range"}, {"nodal range"}}};
  for (std::size_t i = 0; i < after.components.size(); ++i) {
    for (const ComponentRanges* of : {&limiting.before[i], &after.components[i]}) {
      ranges.rows.push_back({std::to_string(of->component),
                             of == &limiting.before[i] ? "before" : "after",
                             enclosure_text({of->whole.min.lower, of->whole.max.upper}),
                             enclosure_text(of->whole.nodal)});
    }
  }
  std::string text = field_heading(after) + component_table(ranges, after.field, colour);
  text += '\n';
  for (const Clamping& of : after.clamped) text += clamping_text(of, after.field);
  text += fmt::format("  Squeezed {}, keeping each one's mean; the others are unchanged.\n",
                      counted(limiting.squeezed, "element", "elements"));
  if (limiting.was_continuous) text += "  The field was continuous, and is now discontinuous.\n";
  text += '\n';

  const std::string limits = limits_text(limiting.limits);
  const std::string output =
      limiting.output == "-" ? "the output" : escape::terminal(limiting.output);
  const std::vector<std::size_t> offending = after.offending();
  if (offending.empty()) {
    return text + terminal_verdict(
                      true, fmt::format("{} is proved to lie within {}", output, limits), colour);
  }
  const ElementFinder finder(after.file);
  text += component_table(offenders_table(after, finder, limiting.limits, offending), after.field,
                          colour);
  if (after.clamped.empty()) {
    text +=
        "\n  --clamp would set such elements to the nearer limit, and so change the integral.\n";
  }
  return text + '\n' +
         terminal_verdict(
             false,
             fmt::format("the mean of {} lies outside {}, where no squeeze can help; {} has the "
                         "old values there",
                         counted(offending.size(), "element", "elements"), limits, output),
             colour);
}

}  // namespace meshcheck::report
