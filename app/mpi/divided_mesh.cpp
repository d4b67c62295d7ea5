#include "app/mpi/divided_mesh.hpp"

#include <algorithm>

#include "app/check/viewer_files.hpp"
#include "app/mpi/common_nodes.hpp"
#include "app/mpi/divided_fit.hpp"
#include "app/mpi/messages.hpp"
#include "app/mpi/rank_pool.hpp"
#include "app/mpi/serialise.hpp"
#include "app/session/signals.hpp"
#include "formats/report/viewer.hpp"
#include "lib/support/vectors.hpp"
#include "lib/validity/facing.hpp"

namespace meshcheck::app::mpi {

template <>
struct Members<Survey> {
  static auto of(auto& survey) {
    auto& [description, notes, inputs, dimension, offsets, pieces, census] = survey;
    return std::tie(description, notes, inputs, dimension, offsets, pieces, census);
  }
};

template <>
struct Members<report::FindingCell> {
  static auto of(auto& cell) {
    auto& [id, finding, step, geometry] = cell;
    return std::tie(id, finding, step, geometry);
  }
};

namespace {

// As PlaneFlag::facing() would find for the whole mesh.
Facing common_facing(const World& world, const Mesh& mesh, int dimension, Facing axis) {
  if (dimension == 3) return Facing::automatic;
  if (axis != Facing::automatic) {
    Point area{};
    for (const Point& part : mpi::exchange(world, corner_area(mesh))) area += part;
    return side_facing(axis, area);
  }
  if (std::ranges::max(mpi::exchange(world, static_cast<int>(mesh.shells))) != 0)
    return Facing::own_normal;
  BoundingBox whole;
  for (const BoundingBox& box : exchange(world, bounding_box(mesh))) whole.merge(box);
  return facing_for(whole);
}

// The cells of all ranks, on rank 0. Those of one type are in the serial order.
std::vector<report::FindingCell> gather_finding_cells(const World& world, const MeshFile& file,
                                                      const FitReport& fit) {
  std::vector<report::FindingCell> cells;
  report::add_finding_cells(file, fit, cells);
  const auto is_point = [](const report::FindingCell& cell) {
    return dimension(cell.geometry.type.shape) == 0;
  };
  if (world.rank() != 0) std::erase_if(cells, is_point);
  cells = gather(world, std::move(cells));
  std::ranges::stable_sort(cells, {}, &report::FindingCell::finding);
  return cells;
}

void add_fit(const World& world, Session& session, const Plan& plan, const Job& job,
             const MeshShare& share, const Survey& whole, Inspection& inspection) {
  report::Summary& summary = inspection.summary;
  if (std::ranges::count(exchange(world, summary.error.size()), 0U) < world.size()) return;
  session.phase("check", "Checking the fit of " + job.mesh);
  const Report no_elements;
  const Report& validity = inspection.results ? inspection.results->report : no_elements;
  const FitReport fit = check_divided_fit(world, share, whole.pieces, validity, summary.facing,
                                          plan.flags.fit.options());
  summary.fit =
      report::summarise_fit(share.file, validity, fit, plan.flags.fit.policy(plan.flags.allow));
  if (job.findings.empty()) return;
  const std::vector<report::FindingCell> cells = gather_finding_cells(world, share.file, fit);
  if (world.rank() == 0) write_findings(session, plan, job, cells, summary);
}

}  // namespace

Inspection inspect_share(const World& world, Session& session, const Plan& plan, const Job& job,
                         Division division) {
  session.phase("read", "Reading " + job.mesh);
  set_mapped_file(job.mesh);
  const Portion portion{static_cast<std::size_t>(world.rank()),
                        static_cast<std::size_t>(world.size())};
  MeshShare share;
  report::Summary failure;  // to read this share
  const auto read = [&](const ReadOptions& options, NodeIdentity identity) {
    share = {};
    try {
      share = read_share(job.mesh, division, {portion, options, identity});
      return survey_of(share.file, division);
    } catch (const std::exception& error) {
      failure = unchecked(job, error);
      return Survey{};
    }
  };
  const ReadOptions options = plan.flags.read.options();
  const std::vector<Survey> surveys = mpi::exchange(world, read(options, NodeIdentity::label));
  const Survey whole = whole_survey(surveys, division, options);
  if (world.rank() == 0) {
    for (const std::string& input : whole.inputs) session.outputs().protect(input);
  }
  for (const report::Summary& other : mpi::exchange(world, failure)) {
    if (!other.error.empty()) return {other};
  }
  if (whole.dimension < 2) {
    return {
        unchecked(job, io::NothingToCheck(job.mesh, "the mesh has no 2D or 3D elements to check"))};
  }

  if (const auto agreed = options_to_agree(surveys[world.rank()], whole, options))
    read(*agreed, NodeIdentity::label);
  if (share.identity != NodeIdentity::number && !labels_agree(world, share)) {
    if (share.identity == NodeIdentity::label) read(options, NodeIdentity::place);
    number_by_place(world, share);
  }
  Mesh& mesh = share.file.mesh;
  if (mesh.dimension() < whole.dimension) {
    std::ranges::move(std::exchange(mesh.blocks, {}), std::back_inserter(mesh.boundary));
  }
  for (const auto& names : mpi::exchange(world, mesh.group_names))
    mesh.group_names.insert(names.begin(), names.end());
  put_in_place(share, std::span(surveys).first(world.rank()));
  if (plan.flags.fit.elements_only) share.nodes = {};
  const Facing facing = common_facing(world, mesh, whole.dimension, plan.flags.plane.axis());

  Inspection inspection{{.error = failure.error, .boundary = element_count(mesh.boundary)}};
  if (mesh.blocks.empty()) {
    inspection.summary.evidence = evidence_of_boundary(mesh, whole.dimension, face_pool(world));
  } else {
    inspection = inspect(session, plan, job, share.file, facing, face_pool(world));
  }
  leave_pool(world);
  report::Summary& summary = inspection.summary;
  summary.file = job.mesh;
  summary.description = whole.description;
  summary.notes = whole.notes;
  summary.dimension = whole.dimension;
  summary.facing = facing;
  summary.fit.passed = !plan.flags.fit.strict;
  summary.gates = report::gates_of(plan.certify_options());
  if (!plan.flags.fit.elements_only) add_fit(world, session, plan, job, share, whole, inspection);
  return inspection;
}

}  // namespace meshcheck::app::mpi
