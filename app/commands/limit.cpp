// meshcheck limit: squeezes a field into a range, keeping each element's mean.
#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "app/commands/commands.hpp"
#include "app/commands/field_input.hpp"
#include "formats/catalogue.hpp"
#include "formats/identify.hpp"
#include "formats/report/terminal/terminal.hpp"
#include "formats/report/writers.hpp"
#include "lib/mesh/convert.hpp"

namespace meshcheck::app {
namespace {

struct LimitFlags {
  FieldFlags input;
  std::string output;
  std::string json;
  bool clamp = false;
};

/// A field keeps its format, so a name that promises another would mislead.
void require_fitting_name(const std::string& output, Format format) {
  const std::string extension = extension_of(output);
  const auto is_named = [&](const FormatEntry& entry) {
    return std::ranges::count(entry.write.extensions, extension) > 0 ||
           (!extension.empty() && extension == entry.fields.extension);
  };
  // VTKHDF is not written, but a .vtu file holds the same cells and arrays.
  const FormatEntry& own = entry_of(format == Format::vtkhdf ? Format::vtk : format);
  const bool has_own_files = !own.fields.extension.empty();
  if (has_own_files ? extension == own.fields.extension : is_named(own)) return;
  if (std::ranges::none_of(catalogue(), is_named)) return;
  throw UsageError(
      fmt::format("{}: the field is written in the format that it came in; end the name in {}",
                  output, has_own_files ? own.fields.extension : own.write.extensions.front()));
}

/// Limits the components that `limiting` has ranges of, and counts the elements that change.
void squeeze_components(Session& session, const FieldOptions& options,
                        report::FieldResults& results, report::Limiting& limiting) {
  const Mesh& mesh = results.file.mesh;
  std::vector<bool> squeezed(element_count(mesh.blocks));
  for (const report::ComponentRanges& of : limiting.before) {
    session.phase("limit", "Limiting " + results.field.name, squeezed.size());
    LimitedField limited = limit_field(mesh, results.field, of.component, limiting.limits, options);
    results.field = std::move(limited.field);
    if (options.clamp) {
      results.clamped.push_back(
          {of.component, limited.counts.clamped, limited.integral, limited.integral_change});
    }
    for (std::size_t i = 0; i < squeezed.size(); ++i) {
      if (limited.outcomes[i] == Squeeze::squeezed) squeezed[i] = true;
    }
  }
  limiting.squeezed = std::count(squeezed.begin(), squeezed.end(), true);
}

/// Replaces results.field by the limited one, and bounds that.
report::Limiting limit_step(Session& session, const LimitFlags& flags,
                            report::FieldResults& results) {
  FieldOptions options = flags.input.options(session);
  options.clamp = flags.clamp;
  // The ranges that are shown, and the verdict, are those that a plain `bounds` would give.
  const FieldOptions for_showing{.progress = options.progress};

  report::Limiting limiting{.limits = results.limits.value_or(Interval{}),
                            .before = bound_components(session, flags.input, results, for_showing),
                            .was_continuous = shares_nodes(results.field),
                            .output = flags.output};
  squeeze_components(session, options, results, limiting);
  results.components = bound_components(session, flags.input, results, for_showing);
  return limiting;
}

ExitCode run_limit(Session& session, const LimitFlags& flags) {
  Outputs& outputs = session.outputs();
  outputs.reserve({"--output", flags.output, Content::product});
  outputs.reserve({"--json", flags.json});
  std::vector<report::FieldResults> steps = read_field_input(session, flags.input);
  require_fitting_name(flags.output, steps.front().file.format);
  std::vector<report::Limiting> limitings;
  std::vector<Step> limited;
  for (report::FieldResults& step : steps) {
    limitings.push_back(limit_step(session, flags, step));
    limited.push_back({.file = step.file, .field = step.field});
  }

  session.phase("write", "Writing " + flags.output);
  const std::vector<std::string> lost = outputs.write(flags.output, limited);
  for (report::FieldResults& step : steps) step.lost = lost;
  if (!flags.json.empty()) report::write_json(outputs.open(flags.json), steps);
  const auto summary = [&](std::size_t i) {
    return report::terminal_summary(limitings[i], steps[i], session.colour());
  };
  return conclude_steps(session, steps, summary, "has its mean outside the limits");
}

}  // namespace

Command limit_command() {
  const auto flags = std::make_shared<LimitFlags>();
  flags->input.tolerance = 1e-6;
  Command command{.name = "limit",
                  .summary = "Squeeze a field into a range, keeping each element's mean",
                  .examples =
                      "  meshcheck limit run.mesh --field energy.gf --within 0 inf -o limited.gf\n"
                      "  meshcheck limit flow.vtu --field fraction --within 0 1 -o limited.vtu\n",
                  .run = [flags](Session& session) { return run_limit(session, *flags); }};
  flags->input.declare(command, true);
  add_section(
      command, "Output",
      {{.names = "-o,--output",
        .target = &flags->output,
        .value = "OUT",
        .help = "The limited field, in the format that it came in",
        .required = true},
       {"--json", &flags->json, "FILE", "The limited field's range, and what the output lacks"},
       {.names = "--clamp",
        .target = &flags->clamp,
        .help = "Set an element whose mean lies outside to the nearer limit"},
       flags->input.tolerance_option(
           "Lose at most X of an element's variation needlessly (default: 1e-6)")});
  flags->input.bounding.declare(command);
  flags->input.read.declare(command);
  return command;
}

}  // namespace meshcheck::app
