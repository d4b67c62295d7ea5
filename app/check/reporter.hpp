// Passes each mesh's results on to the screen and the reports.
#pragma once

#include <memory>
#include <vector>

#include "app/check/inspect.hpp"
#include "app/check/plan.hpp"
#include "app/session.hpp"
#include "formats/report/html/html.hpp"
#include "formats/report/writer.hpp"

namespace meshcheck::app {

class Reporter {
 public:
  /// Makes sure of every output before any work. Throws UsageError or FileError.
  Reporter(Session& session, const Plan& plan);

  /// Reports the next mesh, and drains its rows.
  void add(const Job& job, const report::Summary& summary, const report::RowStream& rows);
  /// Adds the same mesh to --html, which needs all of it.
  void draw(const Inspection& inspection);
  /// Makes the run's exit code at least this.
  void raise_to(ExitCode code);
  [[nodiscard]] ExitCode finish();

 private:
  void show(const report::Summary& summary);
  [[nodiscard]] std::vector<report::Row> write_rows(const Job& job, const report::Summary& summary,
                                                    const report::RowStream& rows);

  Session* session_;
  const Plan* plan_;
  io::Output* csv_ = nullptr;
  std::vector<std::unique_ptr<report::Writer>> writers_;
  report::HtmlPage page_;
  std::vector<report::Summary> summaries_;
  ExitCode code_ = ExitCode::passed;
};

}  // namespace meshcheck::app
