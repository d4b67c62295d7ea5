#include <memory>

#include "app/check/inspect.hpp"
#include "app/check/reporter.hpp"
#include "app/check/views.hpp"
#include "app/commands/commands.hpp"

namespace meshcheck::app {
namespace {

ExitCode run_check(Session& session, const CheckFlags& flags) {
  const Plan plan = make_plan(flags);
  Reporter reporter(session, plan);
  for (const Job& job : plan.jobs) {
    const Inspection inspection = inspect(session, plan, job);
    reporter.add(job, inspection.summary, inspection.rows(plan));
    reporter.raise_to(write_tagged(session, plan, job, inspection));
  }
  return reporter.finish();
}

}  // namespace

Command check_command() {
  const auto flags = std::make_shared<CheckFlags>();
  Command command = flags->command();
  command.run = [flags](Session& session) { return run_check(session, *flags); };
  return command;
}

}  // namespace meshcheck::app
