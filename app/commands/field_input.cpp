#include "app/commands/field_input.hpp"

#include <fmt/core.h>

#include <limits>

#include "app/session/log.hpp"
#include "formats/formats.hpp"
#include "formats/report/terminal/terminal.hpp"

namespace meshcheck::app {
namespace {

/// The field of a file that has only one.
std::string only_field(const MeshFile& file) {
  const std::vector<std::string> names = field_names(file);
  if (const auto own = entry_of(file.format).fields.extension; names.empty() && !own.empty()) {
    throw UsageError(fmt::format("name the mesh's {} file with --field", own));
  }
  if (names.size() == 1) return names.front();
  if (names.empty()) throw FileError(file.name, "", "it holds no field");
  std::string list;
  for (const std::string& name : names)
    list += fmt::format("{}'{}'", list.empty() ? "" : ", ", name);
  throw UsageError(fmt::format("{}: choose one of its fields with --field: {}", file.name, list));
}

}  // namespace

void FieldFlags::declare(Command& command, bool needs_limits) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  command.options.push_back(
      {.names = "MESH", .target = &mesh, .help = "A Gmsh, MFEM or VTK file", .required = true});
  add_section(command, "The field",
              {{"--field", &field, "F", "A .gf file, or the name of a field in the mesh file"},
               {.names = "--component",
                .target = &component,
                .value = "N",
                .help = "Only this component of a vector field, counted from 0 (default: each)",
                .least = 0},
               {.names = "--within",
                .target = &within,
                .value = "A B",
                .help = needs_limits
                            ? "The range to squeeze it into; -inf and inf are allowed"
                            : "Fail unless it is proved to lie in [A, B]; -inf and inf are allowed",
                .required = needs_limits,
                .least = -infinity,
                .most = infinity}});
}

Option FieldFlags::tolerance_option(std::string help) {
  return {.names = "--tol",
          .target = &tolerance,
          .value = "X",
          .help = std::move(help),
          .least = 1e-15,
          .most = 1};
}

std::optional<Interval> FieldFlags::limits() const {
  if (!within) return std::nullopt;
  const auto [lower, upper] = *within;
  if (lower > upper) {
    throw UsageError(fmt::format("--within {} {}: give the lower limit first", lower, upper));
  }
  return Interval{lower, upper};
}

FieldOptions FieldFlags::options(Session& session) const {
  return {.tolerance = tolerance,
          .bounding = bounding.options(),
          .progress = [&session](std::size_t done) { session.progress().advance(done); }};
}

std::vector<report::FieldResults> read_field_input(Session& session, const FieldFlags& flags) {
  const std::optional<Interval> limits = flags.limits();
  std::string options = flags.read.spelled();
  if (flags.component >= 0) options += fmt::format(" --component {}", flags.component);
  std::vector<report::FieldResults> steps;
  for (StepReader reader(flags.mesh, flags.read.options()); reader.has_next();) {
    MeshFile file = session.read(reader);
    const std::string name = flags.field.empty() ? only_field(file) : flags.field;
    for (const std::string& path : field_inputs(file, name)) session.outputs().protect(path);
    Field field = read_field(file, name);
    if (flags.component >= 0 && static_cast<std::size_t>(flags.component) >= field.components) {
      throw UsageError(fmt::format("--component {}: the last component of {} is {}",
                                   flags.component, name, field.components - 1));
    }
    steps.push_back(
        {.file = std::move(file), .field = std::move(field), .limits = limits, .options = options});
  }
  return steps;
}

std::vector<report::ComponentRanges> bound_components(Session& session, const FieldFlags& flags,
                                                      const report::FieldResults& results,
                                                      const FieldOptions& options) {
  const Mesh& mesh = results.file.mesh;
  std::vector<report::ComponentRanges> components;
  for (std::size_t c = 0; c < results.field.components; ++c) {
    if (flags.component >= 0 && c != static_cast<std::size_t>(flags.component)) continue;
    session.phase("check", "Bounding " + results.field.name, element_count(mesh.blocks));
    try {
      components.emplace_back(c, bound_field(mesh, results.field, c, results.limits, options));
    } catch (const std::invalid_argument& error) {
      throw FileError(results.file.name, "field " + results.field.name, error.what());
    }
  }
  return components;
}

ExitCode conclude_steps(Session& session, std::span<const report::FieldResults> steps,
                        const std::function<std::string(std::size_t)>& summary,
                        std::string_view failure) {
  std::size_t failed = 0;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const std::size_t offending = steps[i].offending().size();
    session.conclude(summary(i), offending == 0);
    if (steps.size() > 1) session.print("\n");
    failed += offending > 0 ? 1 : 0;
    if (offending == 0 || !session.quiet()) continue;
    const MeshFile& file = steps[i].file;
    log::error(fmt::format("{}: {} {} on {}", report::title(file.name, report::step_of(file)),
                           steps[i].field.name, failure,
                           report::counted(offending, "element", "elements")));
  }
  if (steps.size() > 1 && steps.front().limits) {
    const std::string outcome =
        fmt::format("{} of {} time steps passed", steps.size() - failed, steps.size());
    session.conclude(report::terminal_verdict(failed == 0, outcome, session.colour()), failed == 0);
  }
  return failed == 0 ? ExitCode::passed : ExitCode::failed;
}

}  // namespace meshcheck::app
