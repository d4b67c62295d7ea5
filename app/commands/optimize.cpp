#include <fmt/core.h>

#include <memory>

#include "app/commands/commands.hpp"
#include "app/commands/move_nodes.hpp"

namespace meshcheck::app {
namespace {

struct OptimizeFlags : AdjustFlags {
  std::string target = "ideal";
  std::string validity = "certified";
  int iterations = OptimizeOptions{}.iterations;
  bool slide = false;
};

std::vector<std::string> what_became_worse(const report::Adjustment& done, Target target,
                                           const AdjustFlags& flags) {
  std::vector<std::string> warnings;
  if (const auto& shares = done.result.first_cells;
      shares && (shares->lower < 0.7 || shares->upper > 1.1)) {
    warnings.push_back(
        fmt::format("the first cells of the boundary layers now have {:.3g} to {:.3g} times their "
                    "height; {}`{}` keeps them",
                    shares->lower, shares->upper,
                    target == Target::ideal ? "--target straight or " : "", flags.repair_line("")));
  }
  // The ratios are known to 0.002.
  if (const double before = done.before.worst_ratio;
      done.after.worst_ratio < before - 0.002 && before > 0) {
    warnings.push_back(
        fmt::format("the worst ratio fell from {:.3g} to {:.3g}; --min-ratio {:.3g} would hold it",
                    before, done.after.worst_ratio, 0.99 * before));
  }
  return warnings;
}

ExitCode run_optimize(Session& session, const OptimizeFlags& flags) {
  const bool certified = flags.validity == "certified";
  const Target target = flags.target == "ideal" ? Target::ideal : Target::straight;
  const auto run = [&](const Mesh& mesh, Restrictions restrictions,
                       const Adjuster::OnProgress& progress) {
    return optimize(mesh, {flags.min_ratio, target, flags.slide && !restrictions.hold_boundary,
                           certified, flags.iterations, progress});
  };
  return adjust(
      session, flags,
      {.name = "optimize",
       .task = "Optimising",
       .whole_energy = true,
       .run = run,
       .advice = [&](const report::Adjustment&) -> std::string {
         if (!certified) return "Without --validity samples, every step is certified.";
         return "Repair it first, which may also move boundary nodes:\n  " +
                flags.repair_line(" --thorough");
       },
       .warnings =
           [&](const report::Adjustment& done) { return what_became_worse(done, target, flags); }});
}

}  // namespace

Command optimize_command() {
  const auto flags = std::make_shared<OptimizeFlags>();
  Command command{"optimize", "Improve the shape of the elements; every step is certified valid"};
  flags->declare(command,
                 "Keep every element at this ratio or above, and fail otherwise. Without it, the "
                 "floor is 0.01");
  add_section(
      command, "Optimisation",
      {{.names = "--target",
        .target = &flags->target,
        .value = "SHAPE",
        .help = "The shape to move towards; each element's own straight-sided one keeps boundary "
                "layers thin",
        .choices = {"ideal", "straight"}},
       {.names = "--slide",
        .target = &flags->slide,
        .help = "Let nodes move within flat boundaries and interfaces"},
       {.names = "--iterations",
        .target = &flags->iterations,
        .value = "N",
        .help = "The most steps to take",
        .least = 0},
       {.names = "--validity",
        .target = &flags->validity,
        .value = "TEST",
        .help =
            "What a step must pass; samples tests the quadrature points only, which is not safe",
        .choices = {"certified", "samples"}}});
  command.examples =
      "  meshcheck optimize blade.mesh -o blade-better.mesh\n"
      "  meshcheck optimize wing.msh -o wing-better.msh --target straight --slide --min-ratio "
      "0.2\n";
  command.run = [flags](Session& session) { return run_optimize(session, *flags); };
  return command;
}

}  // namespace meshcheck::app
