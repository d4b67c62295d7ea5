#include <memory>

#include "app/check/reporter.hpp"
#include "app/commands/commands.hpp"

namespace meshcheck::app {
namespace {

ExitCode run_check(Session& session, const CheckFlags& flags) {
  const Plan plan = make_plan(flags);
  Reporter reporter(session, plan);
  for (const Job& job : plan.jobs) reporter.check(job);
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
