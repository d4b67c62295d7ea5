#include "formats/report/adjustment.hpp"

#include <fmt/core.h>

#include <cmath>

#include "formats/io/number.hpp"
#include "formats/report/escape.hpp"
#include "formats/report/wording.hpp"

namespace meshcheck::report {
namespace {

struct Explanation {
  std::string_view key;
  std::string_view words;
};

Explanation explain(const Leftover& leftover) {
  if (!leftover.obstacle)
    return {"unchecked-step", "the steps were checked at quadrature points only"};
  switch (*leftover.obstacle) {
    case Obstacle::repeated_node: return {"repeated-node", "it lists one node twice"};
    case Obstacle::all_nodes_fixed: return {"all-nodes-fixed", "all its nodes are fixed"};
    case Obstacle::fixed_fold:
      return {"fixed-fold", "it fails at a point where fixed nodes alone decide det J"};
    case Obstacle::neighbours: break;
  }
  return {"neighbours", "its neighbours and the boundary left no better place"};
}

std::string comparison_table(const Adjustment& done) {
  const auto line = [](std::string_view label, const auto& before, const auto& after) {
    return fmt::format("  {:<14}{:>12}{:>12}\n", label, before, after);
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
  if (done.whole_energy || done.movement.nodes > 0) {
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
  if (done.result.straightened > 0) {
    text += fmt::format("  Moved nodes off curved boundaries, by at most {:.3g}.\n",
                        done.result.straightened);
  }
  return text;
}

std::string describe_leftovers(std::span<const Leftover> leftovers) {
  std::string text = leftovers.empty() ? "" : "\n";
  for (const Leftover& own : leftovers.first(std::min(leftovers.size(), worst_listed))) {
    text += fmt::format("  element {} is {} with ratio {:.3g}: {}\n",
                        static_cast<std::uint64_t>(own.id), name(own.verdict), own.ratio,
                        explain(own).words);
  }
  if (leftovers.size() > worst_listed) {
    text += fmt::format("  and {} more; --json lists them all\n", leftovers.size() - worst_listed);
  }
  return text;
}

std::string closing_verdict(const Adjustment& done, bool colour) {
  const auto lead = [&](std::string_view words) {
    return colour ? fmt::format("\x1b[1;{}m{}\x1b[0m", done.passed() ? 32 : 31, words)
                  : std::string(words);
  };
  const std::string file = escape::terminal(done.output);
  if (done.passed())
    return fmt::format("{}: every element of {} is valid.\n", lead("Certified"), file);
  return fmt::format("{}: {} holds the best mesh reached, in which {}.\n{}\n",
                     lead("Not certified"), file,
                     counted(done.after.failing, "element fails", "elements fail"), done.advice);
}

std::string json_number(double value) {
  std::string text;
  io::append_real(text, value);
  return std::isfinite(value) ? text : "null";
}

std::string json_standing(const Standing& standing) {
  std::string counts;
  for (const Verdict verdict : all_verdicts) {
    counts += fmt::format("{}\"{}\": {}", counts.empty() ? "" : ", ", name(verdict),
                          count(standing.counts, verdict));
  }
  return fmt::format(R"({{"counts": {{{}}}, "failed": {}, "worst_ratio": {}}})", counts,
                     standing.failing, json_number(standing.worst_ratio));
}

}  // namespace

std::string terminal_summary(const Adjustment& adjustment, bool colour) {
  return fmt::format("{} -> {}\n\n{}\n{}{}\n{}", escape::terminal(adjustment.input),
                     escape::terminal(adjustment.output), comparison_table(adjustment),
                     describe_changes(adjustment), describe_leftovers(adjustment.leftovers),
                     closing_verdict(adjustment, colour));
}

std::string json_summary(const Adjustment& adjustment) {
  std::string text = "{\n  \"schema\": 1";
  const auto member = [&](std::string_view key, const auto& value) {
    text += fmt::format(",\n  \"{}\": {}", key, value);
  };
  member("passed", adjustment.passed());
  member("file", escape::json(adjustment.input));
  member("output", escape::json(adjustment.output));
  member("before", json_standing(adjustment.before));
  member("after", json_standing(adjustment.after));
  member("energy_before", json_number(adjustment.result.energy_before));
  member("energy_after", json_number(adjustment.result.energy_after));
  member("steps", adjustment.result.steps);
  member("renumbered", adjustment.result.mirrored);
  member("nodes_moved", adjustment.movement.nodes);
  member("largest_move", json_number(adjustment.movement.largest));
  member("total_move", json_number(adjustment.movement.total));
  member("straightened", json_number(adjustment.result.straightened));
  std::string rows;
  for (const Leftover& own : adjustment.leftovers) {
    rows += fmt::format(R"({}{{"element": {}, "verdict": "{}", "ratio": {}, "reason": "{}"}})",
                        rows.empty() ? "\n    " : ",\n    ", static_cast<std::uint64_t>(own.id),
                        name(own.verdict), json_number(own.ratio), explain(own).key);
  }
  member("remaining", rows.empty() ? "[]" : '[' + rows + "\n  ]");
  return text + "\n}\n";
}

}  // namespace meshcheck::report
