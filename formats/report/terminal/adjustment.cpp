#include <fmt/core.h>

#include <cmath>

#include "formats/report/escape.hpp"
#include "formats/report/fit_wording.hpp"
#include "formats/report/model/adjustment.hpp"
#include "formats/report/quality_wording.hpp"
#include "formats/report/terminal/terminal.hpp"

namespace meshcheck::report {
namespace {

std::string comparison_table(const Adjustment& done) {
  const auto line = [](std::string_view title, const auto& before, const auto& after) {
    return fmt::format("  {:<14}{:>12}{:>12}\n", title, before, after);
  };
  const auto rounded = [](double value, int digits) {
    return std::isfinite(value) ? fmt::format("{:.{}g}", value, digits) : "infinite";
  };
  std::string text = line("", "before", "after");
  for (const Verdict verdict : all_verdicts) {
    text +=
        line(name(verdict), count(done.before.counts, verdict), count(done.after.counts, verdict));
  }
  text +=
      line("worst ratio", rounded(done.before.worst_ratio, 3), rounded(done.after.worst_ratio, 3));
  if (done.whole_energy || done.result.energy_after > 0) {
    text += line(done.whole_energy ? "energy" : "patch energy",
                 rounded(done.result.energy_before, 5), rounded(done.result.energy_after, 5));
  }
  return text;
}

std::string describe_changes(const Adjustment& done) {
  std::string text =
      done.movement.nodes == 0
          ? "  No node moved.\n"
          : fmt::format("  Moved {}, by at most {:.3g}.\n",
                        counted(done.movement.nodes, "node", "nodes"), done.movement.largest);
  if (done.result.mirrored > 0) {
    text += fmt::format("  Renumbered {}.\n",
                        counted(done.result.mirrored, "mirrored element", "mirrored elements"));
  }
  if (done.result.stacks > 0) {
    text += fmt::format("  Bent the boundary layers over {}.\n",
                        counted(done.result.stacks, "wall face", "wall faces"));
  }
  if (const auto& shares = done.result.first_cells) {
    text += fmt::format("  First cells of the layers have {:.2f} to {:.2f} of their height.\n",
                        shares->lower, shares->upper);
  }
  if (done.added > 0) {
    text += fmt::format("  Split elements, which added {}.\n", done.added);
  }
  if (done.result.slid > 0) {
    text += fmt::format("  Slid {} along curved boundaries.\n",
                        counted(done.result.slid, "node", "nodes"));
  }
  const bool left_poor =
      done.leftovers.empty() && done.after.worst_ratio < default_repair_ratio - 0.002;
  if (left_poor && !done.whole_energy && done.movement.nodes > 0) {
    text +=
        fmt::format("  Some elements are poor but valid; --min-ratio {} would raise them too.\n",
                    default_repair_ratio);
  }
  if (done.result.straightened > 0) {
    text += fmt::format("  Moved nodes off curved boundaries, by at most {:.3g}.\n",
                        done.result.straightened);
  }
  return text;
}

std::string describe_leftovers(std::span<const Leftover> leftovers, IdScopes scopes) {
  std::string text = leftovers.empty() ? "" : "\n";
  for (const Leftover& own : leftovers.first(std::min(leftovers.size(), worst_listed))) {
    text += fmt::format("  element {} is {} with {}ratio {:.3g} at {}: {}\n",
                        escape::terminal(label(own.id, scopes)), name(own.verdict),
                        describe_shape(own.quality), own.ratio,
                        position_text(own.position, own.spacing), explain(own).words);
  }
  if (leftovers.size() > worst_listed) {
    text += fmt::format("  and {} more; `--json report.json` lists them all\n",
                        leftovers.size() - worst_listed);
  }
  return text;
}

std::string closing_verdict(const Adjustment& done, bool colour) {
  const auto lead = [&](std::string_view words) {
    return colour ? fmt::format("\x1b[1;{}m{}\x1b[0m", done.passed() ? 32 : 31, words)
                  : std::string(words);
  };
  const std::string file = escape::terminal(title(done.output, done.step));
  if (done.passed()) {
    return fmt::format("{}: every element of {} is valid{}.\n", lead("Certified"), file,
                       fit_reservation(done.fit, true));
  }
  if (done.after.failing == 0) {
    return fmt::format("{}: every element of {} is valid, but some now overlap.\n{}\n",
                       lead("Not certified"), file, done.advice);
  }
  return fmt::format("{}: {} holds the best mesh reached, in which {}.\n{}\n",
                     lead("Not certified"), file,
                     counted(done.after.failing, "element fails", "elements fail"), done.advice);
}

}  // namespace

std::string terminal_summary(const Adjustment& adjustment, bool colour) {
  return fmt::format(
      "{} -> {}\n\n{}\n{}{}{}\n{}", escape::terminal(title(adjustment.input, adjustment.step)),
      escape::terminal(adjustment.output), comparison_table(adjustment),
      describe_changes(adjustment), describe_leftovers(adjustment.leftovers, adjustment.id_scopes),
      terminal_findings(adjustment.fit, adjustment.id_scopes, Severity::warning, colour),
      closing_verdict(adjustment, colour));
}

}  // namespace meshcheck::report
