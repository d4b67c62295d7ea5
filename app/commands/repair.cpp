#include <algorithm>
#include <memory>

#include "app/commands/commands.hpp"
#include "app/commands/move_nodes.hpp"

namespace meshcheck::app {
namespace {

struct RepairFlags : AdjustFlags {
  bool no_slide = false;
  bool straighten = false;
  bool thorough = false;
};

/// The next option that allows more, as a whole command.
std::string repair_advice(const RepairFlags& flags, const report::Adjustment& done) {
  const auto all_are = [&](const auto& kind) { return std::ranges::all_of(done.leftovers, kind); };
  if (all_are(
          [](const report::Leftover& own) { return own.obstacle == Obstacle::repeated_node; })) {
    return "Store them as the shapes that they are, or check with --allow degenerate.";
  }
  const bool valid =
      all_are([](const report::Leftover& own) { return own.verdict == Verdict::valid; });
  const auto offer = [&](std::string_view what, bool thorough, bool straighten) {
    const std::string more =
        std::string(thorough ? " --thorough" : "") + (straighten ? " --straighten" : "");
    return std::string(what) + ":\n  " + flags.repair_line(more);
  };
  if (flags.no_slide) {
    return offer("Without --no-slide, nodes could also move within flat boundaries", flags.thorough,
                 flags.straighten);
  }
  if (!flags.thorough) {
    return offer(
        done.only_coordinates
            ? "--thorough may also slide nodes along curved boundaries"
            : "--thorough may also split elements, and slide nodes along curved boundaries",
        true, flags.straighten);
  }
  if (valid) return "Ask for a lower one, or mesh the region around these elements again.";
  if (!flags.straighten)
    return offer("--straighten may mend them by changing the curved boundary", true, true);
  return "Mesh the region around these elements again.";
}

ExitCode run_repair(Session& session, const RepairFlags& flags) {
  const auto run = [&](const Mesh& mesh, Restrictions restrictions,
                       const Adjuster::OnProgress& progress) {
    const bool free = !restrictions.hold_boundary;
    return repair(mesh, {.min_ratio = flags.min_ratio,
                         .slide = free && !flags.no_slide,
                         .straighten = free && flags.straighten,
                         .glide = free && flags.thorough && !flags.no_slide,
                         .split = flags.thorough && !restrictions.keep_elements,
                         .progress = progress,
                         .min_scaled_jacobian = flags.min_scaled_jacobian,
                         .min_isotropy = flags.min_isotropy});
  };
  return adjust(
      session, flags,
      {.name = "repair",
       .task = "Repairing",
       .counts_elements = true,
       .run = run,
       .advice = [&](const report::Adjustment& done) { return repair_advice(flags, done); }});
}

}  // namespace

Command repair_command() {
  const auto flags = std::make_shared<RepairFlags>();
  Command command{"repair", "Make every element valid, moving as little as possible"};
  flags->declare(command,
                 "Bring every element to this ratio, and fail otherwise. Without it, bad elements "
                 "are brought to 0.1");
  add_section(command, "Shape",
              {{.names = "--min-scaled-jacobian",
                .target = &flags->min_scaled_jacobian,
                .value = "X",
                .help = "Bring every element to this scaled Jacobian, and fail otherwise",
                .least = 0,
                .most = 1},
               {.names = "--min-isotropy",
                .target = &flags->min_isotropy,
                .value = "X",
                .help = "Bring every element to this isotropy, and fail otherwise",
                .least = 0,
                .most = 1}});
  add_section(command, "Boundary",
              {{.names = "--no-slide",
                .target = &flags->no_slide,
                .help = "Never move nodes within boundaries and interfaces"},
               {.names = "--thorough",
                .target = &flags->thorough,
                .help = "Where needed, also split elements, and slide nodes along "
                        "curved\nboundaries and on a surface mesh"},
               {.names = "--straighten",
                .target = &flags->straighten,
                .help = "As a last resort, move nodes off curved boundaries"}});
  command.examples =
      "  meshcheck repair wing.msh -o wing-valid.msh\n"
      "  meshcheck repair part.msh -o part-valid.msh --thorough --html part.html\n"
      "  meshcheck repair wing.msh -o wing-valid.msh --min-ratio 0.3 --json repair.json\n";
  command.run = [flags](Session& session) { return run_repair(session, *flags); };
  return command;
}

}  // namespace meshcheck::app
