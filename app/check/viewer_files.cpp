#include "app/check/viewer_files.hpp"

#include <filesystem>

#include "app/session/log.hpp"
#include "formats/formats.hpp"
#include "formats/report/gmsh_options.hpp"

namespace meshcheck::app {
namespace {

// Gmsh saves a model's options under the same name, and those are the user's.
void write_gmsh_options(Outputs& outputs, const std::string& mesh, const Step& tagged,
                        const report::Summary& summary) {
  const std::string path = mesh + ".opt";
  if (std::error_code absent;
      std::filesystem::exists(path, absent) &&
      !(std::filesystem::is_regular_file(path, absent) &&
        io::Input::open(path).bytes().starts_with(report::gmsh_options_mark))) {
    return log::warning(path + " is kept, so Gmsh will not open on the failing elements");
  }
  outputs.reserve({"--tagged", path, Content::product});
  outputs.open(path).write(report::gmsh_options(tagged, summary));
}

std::vector<std::string> write_with_options(Outputs& outputs, const std::string& path,
                                            std::span<const Step> steps,
                                            const report::Summary& summary) {
  std::vector<std::string> lost = outputs.write(path, steps);
  if (output_format(path) == Format::gmsh)
    write_gmsh_options(outputs, path, steps.front(), summary);
  return lost;
}

// Returns what is lost.
std::vector<std::string> write_view(Session& session, const Plan& plan, const std::string& path,
                                    std::span<const Step> steps, report::Summary& summary) {
  session.phase("write", "Writing " + path);
  if (!plan.several) return write_with_options(session.outputs(), path, steps, summary);
  try {
    Outputs own;
    std::vector<std::string> lost = write_with_options(own, path, steps, summary);
    own.commit();
    log::info("wrote " + path);
    return lost;
  } catch (const FileError& error) {
    summary.unwritten.emplace_back(error.what());
    return {};
  }
}

}  // namespace

void write_failing_elements(Session& session, const Plan& plan, const Job& job,
                            std::span<const report::Row> failing, report::Summary& summary) {
  if (!job.vtu.empty())
    write_view(session, plan, job.vtu, std::array{report::element_mesh(failing)}, summary);
  if (job.witnesses.empty()) return;
  write_view(session, plan, job.witnesses, std::array{report::witness_mesh(failing)}, summary);
}

void write_tagged(Session& session, const Plan& plan, const Job& job, std::span<const Step> steps,
                  report::Summary& summary) {
  summary.lost = write_view(session, plan, job.tagged, steps, summary);
  summary.tagged = summary.unwritten.empty();
}

void write_findings(Session& session, const Plan& plan, const Job& job,
                    std::span<const report::FindingCell> cells, report::Summary& summary) {
  write_view(session, plan, job.findings, std::array{report::finding_mesh(cells)}, summary);
}

}  // namespace meshcheck::app
