#include "formats/report/github.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/report/advice.hpp"
#include "formats/report/escape.hpp"
#include "formats/report/wording.hpp"

namespace meshcheck::report {
namespace {

constexpr std::size_t most_markdown_bytes = 900 << 10;

std::string markdown_table(const Table& table) {
  std::string text = "|";
  std::string rule = "|";
  for (const Table::Heading& heading : table.headings) {
    text += ' ' + heading.text + " |";
    rule += heading.numeric ? "--:|" : "---|";
  }
  text += '\n' + rule + '\n';
  for (const auto& row : table.rows) {
    for (const std::string& cell : row) text += "| " + escape::markdown(cell) + ' ';
    text += "|\n";
  }
  return text + '\n' + (table.footnote.empty() ? "" : table.footnote + "\n\n");
}

Table mesh_table(std::span<const Summary* const> summaries) {
  Table table{{{"mesh"}, {"result"}}};
  for (const Verdict verdict : all_verdicts) {
    table.headings.push_back({std::string(name(verdict)), true});
  }
  for (const Summary* summary : summaries) {
    const bool checked = summary->error.empty();
    auto& row = table.rows.emplace_back();
    row = {summary->file, summary->passed() ? "passed" : checked ? "FAILED" : "ERROR"};
    for (const std::size_t elements : summary->counts) {
      row.push_back(checked ? std::to_string(elements) : "");
    }
  }
  return table;
}

std::string markdown_details(const Summary& summary) {
  std::string text = fmt::format("### {}\n\nResult: {}.\n\n", escape::markdown(summary.file),
                                 escape::markdown(describe_outcome(summary)));
  if (!summary.worst.empty()) text += markdown_table(worst_table(summary));
  for (const Table& table : tally_tables(summary)) text += markdown_table(table);
  for (const Advice& advice : advise(summary.evidence))
    text += fmt::format("**{}** {}\n\n", advice.finding, advice.remedy);
  return text;
}

}  // namespace

std::string github_annotation(const Summary& summary) {
  if (summary.passed()) return {};
  std::string message = escape::terminal(describe_outcome(summary));
  for (const Row& row : summary.worst) {
    if (row.failed) message += '\n' + escape::terminal(describe_element(row));
  }
  for (const Advice& advice : advise(summary.evidence))
    message += '\n' + advice.finding + ' ' + advice.remedy;
  std::string_view file = summary.file;
  if (file.starts_with("./")) file.remove_prefix(2);
  return fmt::format("::error file={},title={}::{}\n", escape::annotation_property(file),
                     summary.error.empty() ? "Mesh failed" : "Mesh could not be checked",
                     escape::annotation(message));
}

std::string github_job_summary(std::span<const Summary> summaries) {
  std::vector<const Summary*> failing_first;
  for (const Summary& summary : summaries) failing_first.push_back(&summary);
  std::stable_partition(failing_first.begin(), failing_first.end(),
                        [](const Summary* s) { return !s->passed(); });

  std::string text = fmt::format("## meshcheck: {}\n\n", describe_run(summaries));
  text += markdown_table(mesh_table(failing_first));
  for (const Summary* summary : failing_first) {
    if (!summary->passed()) text += markdown_details(*summary);
  }
  if (text.size() <= most_markdown_bytes) return text;
  text.erase(text.rfind('\n', most_markdown_bytes));
  return text + "\n\nThe rest is in the job's log.\n\n";
}

}  // namespace meshcheck::report
