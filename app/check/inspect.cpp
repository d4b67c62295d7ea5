#include "app/check/inspect.hpp"

#include "app/check/viewer_files.hpp"
#include "app/cli/program.hpp"
#include "formats/node_orders.hpp"
#include "formats/report/command_line.hpp"
#include "formats/report/html/drawing.hpp"
#include "formats/report/viewer.hpp"
#include "lib/validity/certifier.hpp"

namespace meshcheck::app {

report::RowStream Inspection::rows(const Plan& plan) const {
  return results ? report::stream_rows(results, plan.needs()) : report::merge({});
}

report::Summary unchecked(const Job& job, const std::exception& error) {
  const bool names_file = dynamic_cast<const FileError*>(&error) != nullptr;
  const bool skipped = job.found && dynamic_cast<const io::NothingToCheck*>(&error) != nullptr;
  return {.file = job.mesh,
          .error = names_file ? error.what() : job.mesh + ": " + explain(error),
          .skipped = skipped ? report::Skipped::nothing_to_check : report::Skipped::no};
}

Inspection inspect(Session& session, const Plan& plan, const Job& job, MeshFile file, Facing facing,
                   const FacePool& of_shares) {
  const FacePool pool = of_shares ? of_shares : add_up;
  try {
    session.phase("check", "Checking " + job.mesh, element_count(file.mesh.blocks));
    CertifyOptions options = plan.certify_options();
    options.facing = facing;
    options.progress = [&session](std::size_t done) { session.progress().advance(done); };
    Report certified = certify(file.mesh, options, pool);
    Diagnosis diagnosis = diagnose(file.mesh, certified, other_node_orders(file.format), pool);
    std::optional<FitReport> fit;
    if (!plan.flags.fit.elements_only && !of_shares) {
      session.phase("check", "Checking the fit of " + job.mesh);
      fit = report::check_file_fit(file, certified, plan.flags.fit.options());
    }
    const auto results = std::make_shared<const report::Results>(report::Results{
        std::move(file), std::move(options), std::move(certified), std::move(diagnosis),
        std::move(fit), plan.flags.fit.policy(plan.flags.allow)});
    Inspection inspection{report::summarise(*results, plan.needs()), results};
    inspection.summary.file = job.mesh;
    if (!job.supply) {
      inspection.summary.repair_command = repair_command_line(
          job.mesh, report::output_name(job.mesh, "repaired", results->file.format),
          plan.flags.read, plan.flags.plane, inspection.summary.gates);
    }
    return inspection;
  } catch (const std::exception& error) {
    return {unchecked(job, error)};
  }
}

void inspect_steps(Session& session, const Plan& plan, const Job& job,
                   const std::function<void(const Inspection&)>& take) {
  if (!job.error.empty()) {
    const auto skipped = job.found ? report::Skipped::unread_format : report::Skipped::no;
    return take({{.file = job.mesh, .error = job.error, .skipped = skipped}});
  }
  std::vector<Step> tagged;
  std::vector<report::FindingCell> findings;
  for (StepReader reader(job.mesh, plan.flags.read.options(), job.supply); reader.has_next();) {
    MeshFile file;
    try {
      file = session.read(reader);
      if (job.found && report::is_selection(file)) {
        throw io::NothingToCheck(job.mesh, "it holds the elements that an earlier run picked out");
      }
    } catch (const UsageError&) {
      throw;  // an output would overwrite one of its pieces, so nothing may be written
    } catch (const std::exception& error) {
      return take({unchecked(job, error)});
    }
    const Facing facing = plan.flags.plane.facing(file);
    Inspection inspection = inspect(session, plan, job, std::move(file), facing);
    if (!inspection.results) return take(inspection);
    const report::Results& results = *inspection.results;
    if (!job.tagged.empty()) {
      tagged.push_back({results.file, report::tags_of(results)});
      if (!reader.has_next()) write_tagged(session, plan, job, tagged, inspection.summary);
    }
    if (!job.findings.empty()) {
      if (results.fit) report::add_finding_cells(results.file, *results.fit, findings);
      if (!reader.has_next()) write_findings(session, plan, job, findings, inspection.summary);
    }
    if (!plan.flags.html.empty()) {
      session.phase("write", "Drawing " + job.mesh);
      inspection.summary.drawing = report::draw(results, inspection.summary, plan.jobs.size());
    }
    take(inspection);
  }
}

}  // namespace meshcheck::app
