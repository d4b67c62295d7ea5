#include <fmt/core.h>

#include <algorithm>

#include "formats/report/advice.hpp"
#include "formats/report/escape.hpp"
#include "formats/report/fit_wording.hpp"
#include "formats/report/quality_wording.hpp"
#include "formats/report/terminal/terminal.hpp"

namespace meshcheck::report {
namespace {

// Select Graphic Rendition codes.
enum class Ink : std::uint8_t { bold = 1, faint = 2, red = 31, green = 32, yellow = 33 };

struct Pen {
  bool colour;

  std::string operator()(Ink ink, std::string_view text) const {
    return colour ? fmt::format("\x1b[{}m{}\x1b[0m", static_cast<int>(ink), text)
                  : std::string(text);
  }
};

std::size_t character_count(std::string_view utf8) {
  return std::ranges::count_if(utf8, [](char c) { return (c & 0xc0) != 0x80; });
}

std::string aligned(Table table, Pen pen) {
  auto& headings = *table.rows.emplace(table.rows.begin());
  for (const Table::Heading& heading : table.headings) headings.push_back(heading.text);

  std::vector<std::size_t> widths(table.headings.size());
  for (auto& row : table.rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      row[i] = escape::terminal(row[i]);
      widths[i] = std::max(widths[i], character_count(row[i]));
    }
  }
  std::string text;
  for (const auto& row : table.rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - character_count(row[i]), ' ');
      line += "  " + (table.headings[i].numeric ? padding + row[i] : row[i] + padding);
    }
    line.erase(line.find_last_not_of(' ') + 1);
    text += (text.empty() ? pen(Ink::faint, line) : line) + '\n';
  }
  return table.footnote.empty() ? text : text + "  " + table.footnote + '\n';
}

std::string counts_line(const Summary& summary, Pen pen) {
  std::string line;
  for (const Verdict verdict : all_verdicts) {
    const std::size_t elements = count(summary.counts, verdict);
    const Ink ink = elements == 0                        ? Ink::faint
                    : verdict == Verdict::valid          ? Ink::green
                    : count(summary.failed, verdict) > 0 ? Ink::red
                                                         : Ink::yellow;
    line += (line.empty() ? "  " : ", ") + pen(ink, fmt::format("{} {}", elements, name(verdict)));
  }
  return line + '\n';
}

std::string_view standing_of(const FindingRow& finding) {
  if (finding.severity == Severity::allowed) return "allowed";
  if (finding.severity == Severity::failure) return "not allowed";
  return is_flaw(finding.kind) ? "flaw" : "note";
}

std::string details_of(const Summary& summary, Pen pen) {
  std::string text;
  if (summary.quality) {
    for (const Table& table : quality_tables(*summary.quality, summary.id_scopes))
      text += '\n' + aligned(table, pen);
  }
  if (!summary.worst.empty()) text += '\n' + aligned(worst_table(summary), pen);
  if (total(summary.failed) == 0) return text;
  for (const Table& table : tally_tables(summary)) text += '\n' + aligned(table, pen);
  if (const std::string walls = describe_walls(summary); !walls.empty())
    text += fmt::format("\n  {}\n", pen(Ink::yellow, escape::terminal(walls)));
  for (const Advice& advice : advise(summary)) {
    text += fmt::format("\n  {}\n  {}\n", pen(Ink::yellow, escape::terminal(advice.finding)),
                        advice.remedy);
  }
  return text;
}

std::string verdict_line(bool passed, std::string_view outcome, Pen pen, bool warned = false) {
  return fmt::format(
      "{}: {}.\n",
      passed ? pen(warned ? Ink::yellow : Ink::green, "PASSED") : pen(Ink::red, "FAILED"), outcome);
}

}  // namespace

std::string terminal_table(const Table& table, bool colour) { return aligned(table, {colour}); }

std::string terminal_findings(const FitSummary& fit, IdScopes scopes, Severity least, bool colour) {
  constexpr std::array inks{Ink::faint, Ink::faint, Ink::yellow, Ink::red};  // by Severity
  const Pen pen{colour};
  std::string text;
  for (const FindingRow& finding : fit.findings) {
    if (finding.severity < least) continue;
    const auto [problem, place, remedy] = describe(finding, fit.format, scopes);
    const std::string kind = fmt::format("{} ({})", name(finding.kind), standing_of(finding));
    text += fmt::format("\n  {}: {}\n  {}\n",
                        pen(inks[static_cast<std::size_t>(finding.severity)], kind), problem,
                        escape::terminal(place));
    if (finding.severity != Severity::allowed) text += fmt::format("  {}\n", remedy);
  }
  return text;
}

std::string terminal_verdict(bool passed, std::string_view outcome, bool colour) {
  return verdict_line(passed, outcome, {colour});
}

std::string terminal_summary(const Summary& summary, bool colour) {
  const Pen pen{colour};
  std::string text =
      fmt::format("{} ({})\n  {}\n", pen(Ink::bold, escape::terminal(title(summary))),
                  escape::terminal(summary.description), describe_elements(summary));
  for (const std::string& choice : describe_choices(summary)) {
    text += "  " + escape::terminal(choice) + '\n';
  }
  text += counts_line(summary, pen);
  if (summary.worst_ratio) text += "  " + escape::terminal(describe_worst_ratio(summary)) + '\n';
  if (summary.undecided > 0) text += "  " + describe_undecided(summary) + '\n';
  if (summary.quality) text += "  " + describe_size(*summary.quality, summary.dimension) + '\n';
  const bool goes_without_saying = summary.fit.fit == Fit::unchecked && total(summary.failed) > 0;
  if (summary.fit.tried && !goes_without_saying) text += "  " + describe_fit(summary.fit) + '\n';
  // Notes would only distract from elements that fail.
  const Severity least = total(summary.failed) > 0 ? Severity::allowed : Severity::note;
  const std::string details =
      details_of(summary, pen) + terminal_findings(summary.fit, summary.id_scopes, least, colour);
  if (!details.empty()) text += details + '\n';
  if (summary.passed() && !summary.unwritten.empty()) return text;
  return text + verdict_line(summary.passed(), describe_outcome(summary), pen, summary.warned());
}

std::string terminal_conclusion(std::span<const Summary> summaries,
                                std::span<const Summary> skipped, bool colour) {
  const Pen pen{colour};
  std::string text;
  for (const Summary& summary : summaries) {
    const bool checked = summary.error.empty() && summary.unwritten.empty();
    if (checked && summary.passed()) continue;
    text += fmt::format("  {}  {}\n", pen(Ink::red, checked ? "failed" : "error "),
                        escape::terminal(title(summary)));
  }
  const bool passed = text.empty();
  for (const Summary& summary : summaries) {
    if (!summary.passed() || !summary.warned()) continue;
    text += fmt::format("  {}  {} ({})\n", pen(Ink::yellow, "warned"),
                        escape::terminal(title(summary)), summary.fit.kinds(Severity::warning));
  }
  std::string outcome = describe_run(summaries);
  const std::size_t unread = std::ranges::count(skipped, Skipped::unread_format, &Summary::skipped);
  if (unread > 0) outcome += fmt::format(", {} skipped in a format that is not read", unread);
  if (skipped.size() > unread) {
    outcome += fmt::format(", {} skipped with nothing to check",
                           counted(skipped.size() - unread, "file", "files"));
  }
  return text + verdict_line(passed, outcome, pen, !text.empty());
}

}  // namespace meshcheck::report
