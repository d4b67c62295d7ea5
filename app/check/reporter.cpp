#include "app/check/reporter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "app/check/inspect.hpp"
#include "app/check/viewer_files.hpp"
#include "app/session/log.hpp"
#include "app/session/terminal.hpp"
#include "formats/report/terminal/terminal.hpp"
#include "formats/report/wording.hpp"
#include "lib/validity/severity.hpp"

namespace meshcheck::app {
namespace {

// The step's other commands write to the same file, so this appends.
void append_job_summary(std::span<const report::Summary> summaries) {
  const std::string path(environment("GITHUB_STEP_SUMMARY"));
  if (path.empty()) return;
  const std::string text = report::github_job_summary(summaries);
  std::FILE* file = std::fopen(path.c_str(), "a");
  const bool written = file != nullptr && std::fputs(text.c_str(), file) >= 0;
  const bool closed = file != nullptr && std::fclose(file) == 0;
  if (!written || !closed) log::warning(path + ": the job summary could not be written");
}

void warn_of_loose_brackets(const report::Summary& summary, const CertifyOptions& options) {
  if (summary.loose == 0) return;
  log::warning(fmt::format(
      "{}: rounding or the work limit left the brackets of {} wider than {} max |det J|{}; the "
      "brackets and verdicts still hold",
      report::title(summary), report::counted(summary.loose, "element", "elements"),
      options.tolerance,
      measures_shape(options) ? fmt::format(", or than {} in a shape measure", options.tolerance)
                              : ""));
}

ExitCode exit_code(const report::Summary& summary) {
  if (!summary.error.empty() || !summary.unwritten.empty()) return ExitCode::error;
  return summary.passed() ? ExitCode::passed : ExitCode::failed;
}

}  // namespace

Reporter::Reporter(Session& session, const Plan& plan) : session_(&session), plan_(&plan) {
  Outputs& outputs = session.outputs();
  const CheckFlags& flags = plan.flags;
  reserve_files(plan, outputs);
  if (!flags.csv.empty()) {
    csv_ = &outputs.open(flags.csv);
    writers_.push_back(
        report::csv_writer(*csv_, plan.several, measures_shape(plan.certify_options())));
  }
  if (!flags.json.empty()) writers_.push_back(report::json_writer(outputs.open(flags.json)));
  if (!flags.junit.empty()) writers_.push_back(report::junit_writer(outputs.open(flags.junit)));
  if (!flags.html.empty()) writers_.push_back(report::html_writer(outputs.open(flags.html)));
  if (flags.github) {
    annotations_ =
        report::annotation_writer([&session](std::string_view text) { session.show(text); },
                                  std::string(environment("GITHUB_WORKSPACE")));
  }
}

void Reporter::check(const Job& job) {
  inspect_steps(*session_, *plan_, job,
                [&](const Inspection& step) { add(job, step.summary, step.rows(*plan_)); });
}

void Reporter::add(const Job& job, report::Summary summary, const report::RowStream& rows) {
  if (summary.skipped != report::Skipped::no) return skip(std::move(summary), rows);
  write_rows(job, summary, rows);
  if (summary.step.is_last()) {
    if (summary.error.empty()) write_failing_elements(*session_, *plan_, job, failing_, summary);
    failing_.clear();
  }
  show(summary);
  summaries_.push_back(std::move(summary));
}

void Reporter::skip(report::Summary summary, const report::RowStream& rows) {
  for (std::vector<report::Row> none; rows(none);) {
  }  // another rank's stream must be read to its end
  const bool is_mesh = summary.skipped == report::Skipped::unread_format;
  (is_mesh ? log::alert : log::info)("skipped " + summary.error);
  for (const auto& writer : writers_) writer->skip(summary);
  skipped_.push_back(std::move(summary));
}

void Reporter::write_rows(const Job& job, const report::Summary& summary,
                          const report::RowStream& rows) {
  session_->phase("write", "Writing the results of " + job.mesh,
                  report::total(csv_ != nullptr ? summary.counts : summary.failed));
  const bool keep = !job.vtu.empty() || !job.witnesses.empty();
  for (const auto& writer : writers_) writer->begin_mesh(summary);
  for (std::vector<report::Row> batch; rows(batch);) {
    for (const auto& writer : writers_) writer->add_rows(batch);
    if (keep) std::ranges::copy_if(batch, std::back_inserter(failing_), &report::Row::failed);
    session_->progress().advance(batch.size());
  }
  for (const auto& writer : writers_) writer->end_mesh();
}

void Reporter::show(const report::Summary& summary) {
  for (const std::string& error : summary.unwritten) log::error(error);
  if (!summary.error.empty()) {
    log::error(summary.error);
  } else if (session_->quiet()) {
    if (!summary.passed() || summary.warned()) {
      (summary.passed() ? log::alert : log::error)(report::title(summary) + ": " +
                                                   report::describe_outcome(summary));
    }
  } else {
    warn_of_loose_brackets(summary, plan_->certify_options());
    session_->conclude(report::terminal_summary(summary, session_->colour()), summary.passed());
    if (plan_->several || summary.step.one_of_many()) session_->print("\n");
  }
  if (annotations_) annotations_->begin_mesh(summary);
}

ExitCode Reporter::finish() {
  if (summaries_.empty()) {
    const std::string& directory = plan_->flags.meshes.front();
    add({directory}, {directory, directory + ": this directory holds no mesh that can be checked"},
        report::merge({}));
  }
  for (const auto& writer : writers_) writer->finish();
  if (annotations_) annotations_->finish();
  // A table with no mesh in it would read as a mesh with no bad element.
  const auto checked = [](const report::Summary& summary) { return summary.error.empty(); };
  if (csv_ != nullptr && std::ranges::none_of(summaries_, checked)) {
    session_->outputs().discard(*csv_);
  }
  ExitCode code = ExitCode::passed;
  for (const report::Summary& summary : summaries_) code = std::max(code, exit_code(summary));
  if (plan_->several || summaries_.size() > 1) {
    session_->conclude(report::terminal_conclusion(summaries_, skipped_, session_->colour()),
                       code == ExitCode::passed);
  }
  if (plan_->flags.github) append_job_summary(summaries_);
  return code;
}

}  // namespace meshcheck::app
