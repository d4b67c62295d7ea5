#include "app/commands/move_nodes.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <tuple>

#include "app/commands/neighbouring_files.hpp"
#include "app/commands/output_views.hpp"
#include "app/commands/standing.hpp"
#include "app/session/log.hpp"
#include "app/session/session.hpp"
#include "formats/formats.hpp"
#include "formats/node_orders.hpp"
#include "formats/report/advice.hpp"
#include "formats/report/fit_wording.hpp"
#include "formats/report/quality_wording.hpp"
#include "formats/report/terminal/terminal.hpp"
#include "formats/report/writers.hpp"
#include "lib/validity/facing.hpp"

namespace meshcheck::app {
namespace {

/// Moving or mirroring nodes that are only listed in the wrong order would ruin a sound mesh. An
/// order that merely mirrors elements is what repair() mends anyway.
void refuse_wrong_node_order(const MeshFile& file, const Report& report) {
  if (report.count(Verdict::invalid) == 0) return;
  const Evidence evidence = diagnose(file.mesh, report, other_node_orders(file.format)).evidence;
  for (const LikelyOrder& likely : likely_orders(evidence)) {
    const Tally& tally = evidence.types.at(likely.type);
    if (2 * std::min(likely.valid, tally.count(Verdict::invalid)) <= tally.elements()) continue;
    const report::Advice advice = report::on_node_order(likely);
    throw FileError(file.name, "",
                    fmt::format("no node was moved, since {} {}", advice.finding, advice.remedy));
  }
}

/// A 2D mesh is moved within the plane that it is seen in.
Adjusted move_nodes(Session& session, const MeshFile& file, Facing facing, const Adjuster& adjuster,
                    Restrictions restrictions) {
  session.phase(adjuster.name, adjuster.task);
  const auto progress = [&](std::size_t done, std::size_t total) {
    const std::string left = ": " + report::counted(total - done, "element", "elements") + " left";
    session.progress().start(adjuster.task + (adjuster.counts_elements ? left : ""), total);
    session.progress().advance(done);
  };
  try {
    Adjusted result = adjuster.run(projected(file.mesh, facing), restrictions, progress);
    result.mesh.nodes = unprojected(result.mesh.nodes, unmoved(file.mesh, result).nodes, facing);
    return result;
  } catch (const std::invalid_argument& reason) {
    throw FileError(file.name, "", reason.what());
  }
}

void reserve_mesh(Session& session, const std::string& path) {
  struct stat status {};
  const bool exists = stat(path.c_str(), &status) == 0;
  if (path == "-" || (exists && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode))) {
    throw UsageError("--output must name a file, since the mesh is read back to be certified");
  }
  session.outputs().reserve({"--output", path, Content::product});
}

/// The file's fields on the elements that splits have made. The ledger names any that is left out.
std::vector<Field> fields_after_splits(const MeshFile& file, const Adjusted& result) {
  std::vector<Field> fields;
  for (Field& field : readable_fields(file)) {
    if (auto followed = follow_splits(std::move(field), file.mesh, result)) {
      fields.push_back(std::move(*followed));
    }
  }
  return fields;
}

/// Leaves the moved mesh in `step`.
report::Adjustment adjust_step(Session& session, const AdjustFlags& flags, const Adjuster& adjuster,
                               bool held, Facing facing, Step& step) {
  MeshFile& file = step.file;
  report::Adjustment done{.input = file.name,
                          .output = flags.output,
                          .step = report::step_of(file),
                          .whole_energy = adjuster.whole_energy};
  done.id_scopes = file.id_scopes;
  session.phase("check", "Checking " + file.name);
  const Report before = check_briefly(file.mesh, facing, flags.gates());
  refuse_wrong_node_order(file, before);
  done.before = standing_of(file.mesh, facing, before, flags.gates());
  done.only_coordinates = takes_only_coordinates(flags.output, file);
  const bool keep_elements =
      held || file.steps.size() > 1 || file.mesh.hanging_nodes || done.only_coordinates;
  done.result = move_nodes(session, file, facing, adjuster, {held, keep_elements});
  if (done.only_coordinates && done.result.mirrored > 0) {
    done.left_mirrored = std::exchange(done.result.mirrored, 0);
    done.result.mesh.blocks = file.mesh.blocks;
  }
  done.added = element_count(done.result.mesh.blocks) - element_count(file.mesh.blocks);
  if (done.added > 0) step.tags.fields = fields_after_splits(file, done.result);
  done.movement = movement(unmoved(file.mesh, done.result), done.result.mesh);
  done.stale =
      stale_fields(file, done.movement.nodes > 0 || done.added > 0, done.result.mirrored > 0);
  if (done.movement.nodes > 0 && has_depth(file.mesh, facing)) {
    done.stale.push_back(
        fmt::format("the nodes that moved keep the {} of their old places", name(facing).back()));
  }
  file.mesh = done.result.mesh;
  return done;
}

std::string advice_for(const report::Adjustment& done, const Adjuster& adjuster, bool held,
                       const report::Gates& gates) {
  if (done.made_overlap && done.after.failing == 0) {
    return done.result.straightened > 0
               ? "--straighten moved a wall into the mesh. Refine along that wall, and mesh again."
               : "Mesh the region around the overlap again.";
  }
  if (done.leftovers.empty()) {
    return "The output's format does not hold this mesh exactly; write the input's format.";
  }
  if (done.left_mirrored > 0) {
    return fmt::format(
        "{} in mirrored order, and a copy in this format takes only new coordinates. Flip them in "
        "the mesher, or name an output that ends in {}.",
        report::counted(done.left_mirrored, "element is listed", "elements are listed"),
        writable_extensions());
  }
  const auto is_valid = [](const report::Leftover& own) { return own.verdict == Verdict::valid; };
  const std::string lead =
      std::ranges::all_of(done.leftovers, is_valid)
          ? fmt::format("Every element is valid; it is {} that was not reached. ",
                        report::gate_flags(gates, " or "))
          : "";
  return lead + (held ? "The boundary of a piece is held; the whole mesh would leave more room."
                      : adjuster.advice(done));
}

ExitCode report_steps(Session& session, const AdjustFlags& flags,
                      std::span<const report::Adjustment> steps) {
  if (!flags.json.empty()) report::write_json(session.outputs().open(flags.json), steps);
  if (Transcript* transcript = session.transcript()) {
    io::Output json("the report", transcript->json);
    report::write_json(json, steps);
    json.close();
  }
  for (const report::Adjustment& step : steps) {
    const std::string output = report::title(flags.output, step.step);
    for (const std::string& sentence : step.stale)
      log::alert(fmt::format("{}: {}", output, sentence));
    for (const std::string& sentence : step.warnings)
      log::alert(fmt::format("{}: {}", output, sentence));
    session.conclude(report::terminal_summary(step, session.colour()), step.passed());
    if (steps.size() > 1) session.print("\n");
    if (!session.quiet()) continue;
    if (step.after.failing > 0) {
      log::error(fmt::format(
          "{}: {}", output, report::counted(step.after.failing, "element fails", "elements fail")));
    } else if (const std::string but = report::fit_reservation(step.fit, true); !but.empty()) {
      (step.passed() ? log::alert
                     : log::error)(fmt::format("{}: every element is valid{}", output, but));
    }
  }
  const std::size_t passed = std::ranges::count_if(steps, &report::Adjustment::passed);
  const bool all = passed == steps.size();
  if (steps.size() > 1) {
    const std::string outcome =
        fmt::format("{} of {} time steps are certified", passed, steps.size());
    session.conclude(report::terminal_verdict(all, outcome, session.colour()), all);
  }
  return all ? ExitCode::passed : ExitCode::failed;
}

}  // namespace

ExitCode adjust(Session& session, const AdjustFlags& flags, const Adjuster& adjuster) {
  reserve_mesh(session, flags.output);
  session.outputs().reserve({"--json", flags.json});
  CheckFlags shown;
  shown.meshes = {flags.output};
  shown.min_ratio = flags.min_ratio;
  shown.min_scaled_jacobian = flags.min_scaled_jacobian;
  shown.min_isotropy = flags.min_isotropy;
  shown.read = flags.read;
  shown.plane = flags.plane;
  shown.html = flags.html;
  shown.vtu = flags.vtu;
  OutputViews views(session, shown);

  std::vector<Step> steps;
  std::vector<Facing> facings;
  std::vector<report::Adjustment> done;
  ReadOptions options = flags.read.options();
  std::vector<Mesh> inputs;
  bool held = false;
  for (StepReader reader(flags.mesh, options); reader.has_next();) {
    MeshFile file = session.read(reader);
    if (steps.empty()) {
      for (const std::string& note : file.notes) log::info(note);
      if (!takes_only_coordinates(flags.output, file)) std::ignore = output_format(flags.output);
      held = is_piece(file);
      if (held) log::info("this is one piece of a mesh, so its boundary is held where it is");
    }
    inputs.push_back(file.mesh);
    facings.push_back(flags.plane.facing(file));
    steps.push_back({std::move(file)});
    done.push_back(adjust_step(session, flags, adjuster, held, facings.back(), steps.back()));
  }

  session.phase("write", "Writing " + flags.output);
  const std::vector<std::string> lost = session.outputs().write(flags.output, steps);
  session.outputs().commit();

  // Wedges keep their handedness only from VTK to VTK.
  if (steps.front().file.format != Format::vtk) options.wedges = WedgeOrder::majority;
  StepReader written(flags.output, {.wedges = options.wedges});
  session.phase("check", "Checking " + flags.output);
  std::size_t kept = 0;  // a format without time steps keeps the first
  for (; written.has_next(); ++kept) {
    report::Adjustment& step = done.at(kept);
    const Facing facing = facings[kept];
    const MeshFile output = written.next();
    step.after = standing_of(output.mesh, facing, check_briefly(output.mesh, facing, flags.gates()),
                             flags.gates());
    check_output_fit(inputs[kept], output, facing, step);
    step.leftovers = list_leftovers(step.result, step.passed(), facing, flags.gates());
    for (report::Leftover& own : step.leftovers) {
      own.misnumbered = step.left_mirrored > 0 && !own.obstacle && own.verdict == Verdict::reversed;
    }
    step.advice = advice_for(step, adjuster, held, flags.gates());
    step.lost = lost;
    if (adjuster.warnings) step.warnings = adjuster.warnings(step);
    views.add(output, facing);
  }
  views.finish();
  done.resize(kept);
  return report_steps(session, flags, done);
}

}  // namespace meshcheck::app
