#include "app/check/jobs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "app/check/directory.hpp"
#include "app/session/log.hpp"

namespace meshcheck::app {
namespace {

namespace fs = std::filesystem;

void add_directory(const std::string& directory, Plan& plan) {
  try {
    for (const auto& [path, refusal] : meshes_under(directory, plan.flags.exclude)) {
      plan.jobs.push_back({.mesh = path, .error = refusal, .found = true});
    }
  } catch (const FileError& error) {
    plan.jobs.push_back({directory, error.what()});
  }
}

// The mesh's name without folder or extension, numbered if an earlier mesh has it too.
std::string distinct_label(const std::string& mesh, std::set<std::string>& taken) {
  fs::path name = fs::path(mesh == "-" ? "stdin" : mesh).filename();
  if (name.extension() == ".gz" || name.extension() == ".xz") name = name.stem();
  std::string label = name.stem();
  for (int n = 2; !taken.insert(label).second; ++n) {
    label = fmt::format("{}-{}", name.stem().string(), n);
  }
  return label;
}

// "out/bad.vtu" and "wing" give "out/bad-wing.vtu".
std::string labelled(const std::string& output, const std::string& label) {
  if (output.empty() || label.empty()) return output;
  if (output == "-") {
    throw UsageError(
        "--vtu, --witnesses, --findings and --tagged write one file for each mesh, so with several "
        "meshes they need a file name and not -");
  }
  fs::path path(output);
  return path.replace_filename(path.stem().string() + '-' + label + path.extension().string());
}

void name_own_files(Plan& plan) {
  std::set<std::string> taken;
  for (Job& job : plan.jobs) {
    if (!job.error.empty()) continue;
    const std::string label = plan.several ? distinct_label(job.mesh, taken) : "";
    job.vtu = labelled(plan.flags.vtu, label);
    job.witnesses = labelled(plan.flags.witnesses, label);
    job.findings = labelled(plan.flags.findings, label);
    job.tagged = labelled(plan.flags.tagged, label);
  }
}

// A run that writes into a directory that it searches finds its own files the next time.
void drop_earlier_outputs(Plan& plan) {
  const auto identity = [](const std::string& path) {
    std::error_code absent;
    return fs::weakly_canonical(path, absent);
  };
  std::set<fs::path> outputs;
  for (const Job& job : plan.jobs) {
    for (const std::string* path : {&job.vtu, &job.witnesses, &job.findings, &job.tagged}) {
      if (!path->empty()) outputs.insert(identity(*path));
    }
  }
  if (outputs.empty()) return;
  std::erase_if(plan.jobs,
                [&](const Job& job) { return job.found && outputs.contains(identity(job.mesh)); });
}

// In `meshcheck --vtu *.vtu`, the first mesh only lends its name to the outputs.
void warn_of_mesh_taken_for_name(const Plan& plan, std::string_view option,
                                 const std::string& name) {
  std::error_code absent;
  if (!plan.several || !fs::is_regular_file(name, absent)) return;
  const auto is_it = [&](const Job& job) { return fs::equivalent(job.mesh, name, absent); };
  if (std::ranges::any_of(plan.jobs, is_it)) return;
  log::alert(fmt::format("{} is taken as the value of {}, and is not checked", name, option));
}

}  // namespace

report::Needs Plan::needs() const {
  using Rows = report::Needs::Rows;
  const bool failing = !flags.json.empty() || !flags.vtu.empty() || !flags.witnesses.empty();
  return {.rows = all_rows || !flags.csv.empty() ? Rows::all
                  : failing                      ? Rows::failing
                                                 : Rows::none,
          .geometry = !flags.vtu.empty(),
          .worst_passing = flags.tolerance.has_value()};
}

CertifyOptions Plan::certify_options() const {
  const bool shows_all = flags.quality || needs().rows == report::Needs::Rows::all ||
                         !flags.tagged.empty() || !flags.html.empty();
  const bool all = shows_all || flags.tolerance;
  return {.detail = all                                         ? Detail::all
                    : needs().rows == report::Needs::Rows::none ? Detail::worst
                                                                : Detail::failing,
          .keep_passing = shows_all,
          .listed = report::worst_listed,
          .tolerance = flags.tolerance.value_or(CertifyOptions{}.tolerance),
          .min_ratio = flags.min_ratio,
          .allow_reversed = std::ranges::count(flags.allow, "reversed") > 0,
          .allow_degenerate = std::ranges::count(flags.allow, "degenerate") > 0,
          .bounding = flags.bounding.options(),
          .quality = flags.quality,
          .min_scaled_jacobian = flags.min_scaled_jacobian,
          .min_isotropy = flags.min_isotropy,
          .find_least_ratio = flags.min_ratio.has_value()};
}

Plan make_plan(const CheckFlags& flags) {
  if (std::ranges::count(flags.meshes, "-") > 1) {
    throw UsageError("standard input holds one mesh, so give - only once");
  }
  if (flags.fit.elements_only && !(flags.fit.deny.empty() && flags.findings.empty())) {
    throw UsageError(
        "--elements-only makes no findings, so it cannot go with --deny or --findings");
  }
  Plan plan{.flags = flags, .several = flags.meshes.size() > 1};
  for (const std::string& path : flags.meshes) {
    if (std::error_code absent; path != "-" && fs::is_directory(path, absent)) {
      plan.several = true;
      add_directory(path, plan);
    } else {
      plan.jobs.push_back({path});
    }
  }
  name_own_files(plan);
  drop_earlier_outputs(plan);
  return plan;
}

void reserve_files(const Plan& plan, Outputs& outputs) {
  for (const Job& job : plan.jobs) outputs.protect(job.mesh);
  outputs.reserve({"--csv", plan.flags.csv});
  outputs.reserve({"--json", plan.flags.json});
  outputs.reserve({"--junit", plan.flags.junit});
  outputs.reserve({"--html", plan.flags.html});
  warn_of_mesh_taken_for_name(plan, "--vtu", plan.flags.vtu);
  warn_of_mesh_taken_for_name(plan, "--witnesses", plan.flags.witnesses);
  warn_of_mesh_taken_for_name(plan, "--findings", plan.flags.findings);
  warn_of_mesh_taken_for_name(plan, "--tagged", plan.flags.tagged);
  for (const Job& job : plan.jobs) {
    outputs.reserve({"--vtu", job.vtu, Content::cells, !plan.several});
    outputs.reserve({"--witnesses", job.witnesses, Content::cells, !plan.several});
    outputs.reserve({"--findings", job.findings, Content::cells, !plan.several});
    outputs.reserve({"--tagged", job.tagged, Content::tagged, !plan.several});
  }
}

}  // namespace meshcheck::app
