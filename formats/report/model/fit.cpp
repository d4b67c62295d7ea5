#include "formats/report/model/fit.hpp"
#include "formats/catalogue.hpp"

#include <algorithm>

namespace meshcheck::report {
namespace {

// MFEM writes VTK files so, and so does any solver whose fields are discontinuous.
bool cells_have_own_points(const Mesh& mesh) {
  std::vector<bool> used(mesh.nodes.size());
  for (const Block& block : mesh.blocks) {
    const std::size_t nodes = block.nodes.nodes_per_element();
    for (std::size_t row = 0; row < block.size(); ++row) {
      for (std::size_t i = 0; i < nodes; ++i) {
        if (used[block.nodes(row, i)]) return false;
      }
      for (std::size_t i = 0; i < nodes; ++i) used[block.nodes(row, i)] = true;
    }
  }
  return true;
}

void add_group(const std::string& label, std::vector<std::string>& groups) {
  if (groups.size() < most_groups_listed && std::ranges::count(groups, label) == 0)
    groups.push_back(label);
}

void add_ids(const IdList& more, IdList& list) {
  std::vector<ElementId> ids;
  std::ranges::merge(list.ids, more.ids, std::back_inserter(ids));
  ids.resize(std::min(ids.size(), most_ids_listed));
  list = {std::move(ids), list.total + more.total};
}

void add_groups(const Mesh& mesh, const Region& region, int dimension,
                std::vector<std::string>& groups) {
  for (const int group : region.groups) {
    const auto named = mesh.group_names.find({dimension, group});
    const bool has_name = named != mesh.group_names.end() && !named->second.empty();
    add_group(has_name ? named->second : std::to_string(group), groups);
  }
}

// Also adds the elements' groups.
IdList list_ids(const Mesh& mesh, std::span<const Block> blocks,
                std::span<const std::size_t> elements, std::vector<std::string>& groups) {
  const ElementIndexer indexer(blocks);
  std::vector<bool> seen(mesh.regions.size());
  std::vector<ElementId> ids;
  for (const std::size_t element : elements) {
    const ElementPlace at = indexer.place(element);
    const Block& block = blocks[at.block];
    ids.push_back(block.id(at.row));
    if (block.regions.empty() || seen[block.regions[at.row]]) continue;
    seen[block.regions[at.row]] = true;
    add_groups(mesh, mesh.regions[block.regions[at.row]], dimension(block.type.shape), groups);
  }
  IdList list{std::vector<ElementId>(std::min(ids.size(), most_ids_listed)), ids.size()};
  std::ranges::partial_sort_copy(ids, list.ids);
  return list;
}

}  // namespace

std::vector<FindingKind> all_finding_kinds() {
  std::vector<FindingKind> kinds;
  for (int k = 0; k <= static_cast<int>(FindingKind::undecided); ++k)
    kinds.push_back(static_cast<FindingKind>(k));
  return kinds;
}

Severity severity_of(FindingKind kind, const FitPolicy& policy) {
  if (std::ranges::count(policy.denied, kind) > 0) return Severity::failure;
  const bool bars_proof = is_flaw(kind) || kind == FindingKind::undecided;
  // Of the notes, these two are seldom meant.
  if (!bars_proof && kind != FindingKind::no_solids && kind != FindingKind::folded_surface)
    return Severity::note;
  if (std::ranges::count(policy.allowed, kind) > 0) return Severity::allowed;
  return bars_proof && policy.strict ? Severity::failure : Severity::warning;
}

std::string FitSummary::kinds(Severity severity) const {
  std::string list;
  for (const FindingRow& finding : findings) {
    if (finding.severity == severity)
      list.append(list.empty() ? "" : ", ").append(name(finding.kind));
  }
  return list;
}

void FitSummary::add(const FitSummary& share) {
  passed = passed && share.passed;
  for (std::size_t i = 0; i < std::min(findings.size(), share.findings.size()); ++i) {
    FindingRow& row = findings[i];
    const FindingRow& more = share.findings[i];
    add_ids(more.elements, row.elements);
    add_ids(more.boundary, row.boundary);
    add_ids(more.failing_shells, row.failing_shells);
    for (const std::string& label : more.groups) add_group(label, row.groups);
  }
}

FitOptions fit_options(const MeshFile& file, FitOptions options) {
  options.piece = file.is_piece;
  options.describes_volumes = file.describes_volumes;
  const FormatEntry::Conventions& conventions = entry_of(file.format).conventions;
  options.closed_means_solid = conventions.closed_means_solid;
  options.periodic_by_faces = conventions.periodic_by_faces;
  return options;
}

bool is_pieced(const MeshFile& file) {
  const bool is_vtk = file.format == Format::vtk || file.format == Format::vtkhdf;
  return file.mesh.pieced || (is_vtk && cells_have_own_points(file.mesh));
}

FitReport check_file_fit(const MeshFile& file, const Report& validity, FitOptions options) {
  Mesh mesh = file.mesh;
  mesh.pieced = is_pieced(file);
  return check_fit(mesh, validity, fit_options(file, options));
}

FitSummary summarise_fit(const MeshFile& file, const Report& validity,
                         const std::optional<FitReport>& report, const FitPolicy& policy) {
  if (!report) return {.passed = !policy.strict};
  FitSummary summary{
      .tried = true, .fit = report->fit, .format = file.format, .joined = report->joined};
  const Mesh& mesh = file.mesh;
  for (const FitFinding& finding : report->findings) {
    FindingRow row{finding.kind, severity_of(finding.kind, policy), finding.count, finding.point};
    row.elements = list_ids(mesh, mesh.blocks, finding.elements, row.groups);
    row.boundary = list_ids(mesh, mesh.boundary, finding.boundary, row.groups);
    row.failing_shells = list_ids(mesh, mesh.boundary, finding.failing_shells, row.groups);
    summary.findings.push_back(std::move(row));
  }
  // An allowed flaw must not hide that no proof was tried, for want of valid elements.
  const bool all_valid = validity.count(Verdict::valid) == validity.verdicts.size();
  const bool settled = report->fit == Fit::proved || (report->fit != Fit::unchecked && all_valid);
  summary.passed = summary.kinds(Severity::failure).empty() && (settled || !policy.strict);
  return summary;
}

}  // namespace meshcheck::report
