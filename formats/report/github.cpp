#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "formats/report/advice.hpp"
#include "formats/report/escape.hpp"
#include "formats/report/fit_wording.hpp"
#include "formats/report/quality_wording.hpp"
#include "formats/report/wording.hpp"
#include "formats/report/writers.hpp"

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
    row = {title(*summary), summary->passed() ? "passed" : checked ? "FAILED" : "ERROR"};
    if (summary->passed() && summary->warned())
      row[1] += ", with " + summary->fit.kinds(Severity::warning);
    for (const std::size_t elements : summary->counts) {
      row.push_back(checked ? std::to_string(elements) : "");
    }
  }
  return table;
}

std::string markdown_details(const Summary& summary) {
  std::string text = fmt::format("### {}\n\nResult: {}.\n\n", escape::markdown(title(summary)),
                                 escape::markdown(describe_outcome(summary)));
  if (summary.quality)
    text += markdown_table(quality_tables(*summary.quality, summary.id_scopes).front());
  if (!summary.worst.empty()) text += markdown_table(worst_table(summary));
  for (const Table& table : tally_tables(summary)) text += markdown_table(table);
  if (const std::string walls = describe_walls(summary); !walls.empty())
    text += fmt::format("**{}**\n\n", escape::markdown(walls));
  for (const Advice& advice : advise(summary))
    text += fmt::format("**{}** {}\n\n", escape::markdown(advice.finding), advice.remedy);
  for (const FindingRow& finding : summary.fit.findings) {
    const auto [problem, place, remedy] = describe(finding, summary.fit.format, summary.id_scopes);
    text += fmt::format("**{}: {}** {} {}\n\n", name(finding.kind), problem,
                        escape::markdown(place), remedy);
  }
  return text;
}

// The repository is the outermost in the workspace, so that a submodule's files count as its own.
// Without one, it is the workspace; outside the workspace, it is the nearest.
std::string path_in_repository(const std::string& file, const std::string& workspace) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::path given = fs::absolute(file, ignored);
  const fs::path path = fs::weakly_canonical(given.parent_path(), ignored) / given.filename();
  const fs::path top = fs::canonical(workspace, ignored);
  const bool inside = !top.empty() && std::ranges::mismatch(top, path).in1 == top.end();
  fs::path root;
  for (fs::path folder = path; folder.has_relative_path() && folder != top;) {
    folder = folder.parent_path();
    if ((inside || root.empty()) && fs::exists(folder / ".git", ignored)) root = folder;
  }
  if (root.empty() && inside) root = top;
  if (root.empty() || file == "-") return file.starts_with("./") ? file.substr(2) : file;
  return path.lexically_relative(root);
}

// The runner keeps ten annotations of a level for each step, so the tenth names all the rest.
class AnnotationWriter : public Writer {
 public:
  AnnotationWriter(std::function<void(std::string_view)> print, std::string workspace)
      : print_(std::move(print)), workspace_(std::move(workspace)) {}

  void begin_mesh(const Summary& summary) override {
    if (summary.passed() && !summary.warned()) return;
    std::string message = escape::terminal(describe_outcome(summary));
    if (summary.step.one_of_many()) message = escape::terminal(title(summary)) + ": " + message;
    if (const std::string walls = describe_walls(summary); !walls.empty())
      message += '\n' + escape::terminal(walls);
    for (const Row& row : summary.worst) {
      if (row.failed) message += '\n' + escape::terminal(describe_element(row, summary.id_scopes));
    }
    for (const Advice& advice : advise(summary))
      message += '\n' + escape::terminal(advice.finding) + ' ' + advice.remedy;
    for (const FindingRow& finding : summary.fit.findings) {
      message += fmt::format(
          "\n{}: {}", name(finding.kind),
          escape::terminal(describe(finding, summary.fit.format, summary.id_scopes).whole()));
    }
    if (summary.passed()) return add(warnings_, summary, "Mesh passed with warnings", message);
    add(errors_, summary, summary.error.empty() ? "Mesh failed" : "Mesh could not be checked",
        message);
  }

  void finish() override {
    print_last(errors_);
    print_last(warnings_);
  }

 private:
  static constexpr std::size_t kept = 10;
  static constexpr std::size_t most_named = 50;

  struct Level {
    std::string_view name;
    std::size_t count = 0;
    std::string tenth{};
    std::string later_files{};
  };

  void add(Level& level, const Summary& summary, std::string_view heading,
           std::string_view message) {
    const std::string file = path_in_repository(summary.file, workspace_);
    const std::string command =
        fmt::format("::{} file={},title={}::{}", level.name, escape::annotation_property(file),
                    heading, escape::annotation(message));
    if (++level.count < kept) return print_(command + '\n');
    if (level.count == kept) {
      level.tenth = command;
    } else if (level.count <= kept + most_named) {
      level.later_files += '\n' + escape::terminal(file);
    }
  }

  void print_last(const Level& level) const {
    if (level.count < kept) return;
    const std::string rest =
        fmt::format("\n\nGitHub shows ten annotations. The job summary has {}:{}",
                    counted(level.count - kept, "more mesh", "more meshes"), level.later_files);
    print_(level.tenth + (level.count > kept ? escape::annotation(rest) : "") + '\n');
  }

  std::function<void(std::string_view)> print_;
  std::string workspace_;
  Level errors_{"error"};
  Level warnings_{"warning"};
};

}  // namespace

std::unique_ptr<Writer> annotation_writer(std::function<void(std::string_view)> print,
                                          std::string workspace) {
  return std::make_unique<AnnotationWriter>(std::move(print), std::move(workspace));
}

std::string github_job_summary(std::span<const Summary> summaries) {
  std::vector<const Summary*> failing_first;
  for (const Summary& summary : summaries) failing_first.push_back(&summary);
  std::stable_partition(failing_first.begin(), failing_first.end(),
                        [](const Summary* s) { return !s->passed(); });

  std::string text = fmt::format("## meshcheck: {}\n\n", describe_run(summaries));
  text += markdown_table(mesh_table(failing_first));
  for (const Summary* summary : failing_first) {
    if (!summary->passed() || summary->warned()) text += markdown_details(*summary);
  }
  if (text.size() <= most_markdown_bytes) return text;
  text.erase(text.rfind('\n', most_markdown_bytes));
  return text + "\n\nThe rest is in the job's log.\n\n";
}

}  // namespace meshcheck::report
