#include "app/python/calls.hpp"

#include <utility>

#include "app/check/inspect.hpp"
#include "app/check/reporter.hpp"
#include "app/cli/parser.hpp"
#include "app/commands/commands.hpp"
#include "formats/report/html/drawing.hpp"
#include "lib/support/interrupt.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::python {
namespace {

using namespace app;

void run(Command command, const Call& call, Outcome& outcome) {
  CommonFlags flags;
  flags.declare(command);
  const Invocation invocation =
      parse({&command, 1}, call.arguments, "meshcheck", [] { return std::string(); });
  if (invocation.command == nullptr) throw UsageError("the arguments name nothing to do");
  const bool quiet = std::exchange(flags.quiet, false);  // it hides messages, and not the report
  with_threads(flags.threads, [&] {
    const log::Capture capture(outcome.messages);
    Session session(flags, &outcome.transcript);
    if (!invocation.config.empty()) session.outputs().protect(invocation.config);
    with_stop(*call.stop, [&] { command.run(session); });
    session.finish();
  });
  std::erase_if(outcome.messages,
                [&](const log::Message& own) { return quiet && own.level < log::Level::alert; });
}

void append(std::vector<double>& column, const Interval& bracket) {
  column.push_back(bracket.lower);
  column.push_back(bracket.upper);
}

/// The same rows, which fill `columns` as they pass.
report::RowStream recorded(report::RowStream rows, report::IdScopes scopes,
                           ElementColumns& columns) {
  return [rows = std::move(rows), scopes, &columns](std::vector<report::Row>& batch) {
    if (!rows(batch)) return false;
    for (const report::Row& row : batch) {
      columns.ids.push_back(static_cast<std::int64_t>(row.id));
      columns.verdicts.push_back(static_cast<std::uint8_t>(row.verdict));
      columns.failed.push_back(row.failed ? 1 : 0);
      columns.ratios.push_back(row.ratio);
      if (!scopes.empty()) columns.labels.push_back(report::label(row.id, scopes));
      if (!row.quality) continue;
      append(columns.scaled_jacobians, row.quality->scaled_jacobian);
      append(columns.isotropies, row.quality->isotropy);
    }
    return true;
  };
}

Plan plan_of(const CheckFlags& flags, const MeshSupply& supply) {
  Plan plan = make_plan(flags);
  if (plan.several) {
    throw UsageError(flags.meshes.front() + ": this is a directory; check its meshes one by one");
  }
  plan.all_rows = true;
  plan.jobs.front().supply = supply;
  return plan;
}

}  // namespace

std::map<std::string, std::string> option_kinds(const std::string& command) {
  Command chosen = command == "repair" ? repair_command() : check_command();
  CommonFlags flags;
  flags.declare(chosen);
  std::map<std::string, std::string> kinds{{"config", "text"}};
  for (const Option& option : chosen.options) {
    const std::size_t dashes = option.names.find("--");
    if (dashes == std::string::npos) continue;
    const std::string names = option.names.substr(dashes + 2);
    kinds[names.substr(0, names.find(','))] =
        std::holds_alternative<bool*>(option.target)                       ? "flag"
        : std::holds_alternative<std::string*>(option.target)              ? "text"
        : std::holds_alternative<std::vector<std::string>*>(option.target) ? "list"
                                                                           : "number";
  }
  return kinds;
}

Outcome check(const Call& call, const MeshSupply& supply, bool page) {
  Outcome outcome;
  CheckFlags flags;
  Command command = flags.command();
  flags.github = false;  // a job's summary is not a library's to write unasked
  command.run = [&](Session& session) {
    if (page) flags.drop_outputs();
    const Plan plan = plan_of(flags, supply);
    const Job& job = plan.jobs.front();
    Reporter reporter(session, plan);
    io::Output out("the report", page ? outcome.page : outcome.transcript.json);
    const auto writer = page ? report::html_writer(out) : report::json_writer(out);
    inspect_steps(session, plan, job, [&](const Inspection& step) {
      report::Summary summary = step.summary;
      if (page && step.results) summary.drawing = report::draw(*step.results, summary, 1);
      writer->begin_mesh(summary);
      writer->end_mesh();
      reporter.add(job, std::move(summary),
                   recorded(step.rows(plan), step.summary.id_scopes, outcome.steps.emplace_back()));
    });
    writer->finish();
    out.close();
    return reporter.finish();
  };
  run(std::move(command), call, outcome);
  return outcome;
}

Outcome repair(const Call& call) {
  Outcome outcome;
  run(repair_command(), call, outcome);
  return outcome;
}

}  // namespace meshcheck::python
