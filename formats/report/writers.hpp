// Reports for programs and browsers. Each kind is one file here, for all commands.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "formats/io/output.hpp"
#include "formats/report/model/summary.hpp"

namespace meshcheck::report {

struct Adjustment;
struct FieldResults;

/// A report of `check`, which is written as the results come and holds no mesh. It is given each
/// mesh's summary followed by its rows, and finishes once. Rows may come that it has no use for.
class Writer {
 public:
  virtual ~Writer() = default;

  virtual void begin_mesh(const Summary& summary) = 0;
  virtual void add_rows(std::span<const Row> /*rows*/) {}
  virtual void end_mesh() {}
  /// In place of all three: a file that the search of a directory passed over.
  virtual void skip(const Summary& /*summary*/) {}
  virtual void finish() {}
};

/// One line per element. `name_files` adds a column, for a run over several meshes. After
/// the boundary and the label, `shapes` adds those of the shape measures, which the rows must then
/// have.
[[nodiscard]] std::unique_ptr<Writer> csv_writer(io::Output& out, bool name_files,
                                                 bool shapes = false);
/// One line for each element and component.
void write_csv(io::Output& out, std::span<const FieldResults> steps);

/// Summaries and failing elements, as docs/report.schema.json describes.
[[nodiscard]] std::unique_ptr<Writer> json_writer(io::Output& out);
/// Each component's range on the whole mesh, and the rows that are not inside the limits.
void write_json(io::Output& out, std::span<const FieldResults> steps);
void write_json(io::Output& out, std::span<const Adjustment> steps);

/// One test case per mesh.
[[nodiscard]] std::unique_ptr<Writer> junit_writer(io::Output& out);

/// One page that needs nothing else, from each Summary::drawing.
[[nodiscard]] std::unique_ptr<Writer> html_writer(io::Output& out);

/// Workflow commands that mark the files of meshes in GitHub Actions. `workspace` is the runner's.
[[nodiscard]] std::unique_ptr<Writer> annotation_writer(std::function<void(std::string_view)> print,
                                                        std::string workspace);
/// The run in Markdown, cut short to stay well within the 1 MiB that GitHub allows.
[[nodiscard]] std::string github_job_summary(std::span<const Summary> summaries);

}  // namespace meshcheck::report
