#include "app/mpi/ranks.hpp"

#include <algorithm>
#include <filesystem>

#include "app/check/reporter.hpp"
#include "app/cli/program.hpp"
#include "app/mpi/divided_mesh.hpp"
#include "app/mpi/messages.hpp"
#include "app/session/log.hpp"
#include "app/session/signals.hpp"
#include "lib/support/parallel.hpp"

// For each mesh or time step that it works on, a follower sends its summary, then batches of rows
// up to an empty one, and for a whole mesh the files that it read. It can be at most one message
// ahead of the leader, so no rank ever holds more than a batch of another's rows.

namespace meshcheck::app::mpi {

struct Assignment {
  Division division{};
  int rank = 0;  ///< who checks the mesh, if it is not divided
};

/// With no assignments, there is nothing to do.
struct Orders {
  CommonFlags common{};
  Plan plan{};
  std::vector<Assignment> assignments{};  ///< one for each job
};

template <>
struct Members<Orders> {
  static auto of(auto& orders) {
    auto& [common, plan, assignments] = orders;
    return std::tie(common, plan, assignments);
  }
};

namespace {

// Among many meshes, a smaller file is better given to one rank whole.
constexpr std::uintmax_t large_file_bytes = 256 << 20;

Division choose_division(const World& world, const Plan& plan, const Job& job) {
  const bool needs_whole = !job.tagged.empty() || !plan.flags.html.empty();
  const Division division =
      world.size() == 1 || !job.error.empty() ? Division{} : division_of(job.mesh);
  if (division.into == Division::Into::ranges) {
    std::error_code ignored;
    const bool worth_it = std::ssize(plan.jobs) < world.size() ||
                          std::filesystem::file_size(job.mesh, ignored) >= large_file_bytes;
    const bool through_gmsh =
        division.format == Format::gmsh && plan.flags.read.options().through_gmsh;
    // In a folder it may be an earlier run's output, which only its fields would show.
    const bool may_be_skipped = division.format == Format::vtk && job.found;
    if (!worth_it || through_gmsh || may_be_skipped) return {};
  }
  if (!division || !needs_whole) return division;
  log::warning(job.mesh + ": --tagged and --html need the whole mesh, so one rank reads all of it");
  return {};
}

std::vector<Assignment> assign(const World& world, const Plan& plan) {
  std::vector<Assignment> assignments;
  int turn = 0;
  for (const Job& job : plan.jobs) {
    Assignment& assignment = assignments.emplace_back();
    assignment.division = choose_division(world, plan, job);
    // Only the leader has standard input, and the launcher's pipes.
    std::error_code ignored;
    const bool anyone = job.mesh != "-" && std::filesystem::is_regular_file(job.mesh, ignored);
    if (!assignment.division && anyone) assignment.rank = turn++ % world.size();
  }
  return assignments;
}

void send_results(const World& world, const Plan& plan, const Inspection& inspection) {
  send(world, 0, inspection.summary);
  const report::RowStream rows = inspection.rows(plan);
  std::vector<report::Row> batch;
  while (rows(batch)) send(world, 0, batch);
  send(world, 0, std::vector<report::Row>{});
}

report::RowStream rows_from(const World& world, int rank) {
  return [&world, rank](std::vector<report::Row>& batch) {
    receive(world, rank, batch);
    return !batch.empty();
  };
}

void report_divided(const World& world, const Plan& plan, const Job& job, const Inspection& own,
                    Reporter& reporter) {
  report::Summary whole = own.summary;
  std::vector<report::RowStream> streams{own.rows(plan)};
  for (int rank = 1; rank < world.size(); ++rank) {
    report::Summary share;
    receive(world, rank, share);
    if (whole.error.empty()) whole.error = share.error;
    whole.add(share);
    streams.push_back(rows_from(world, rank));
  }
  const report::RowStream rows = report::merge(std::move(streams));
  if (!whole.error.empty()) {
    whole = {.file = job.mesh, .error = whole.error, .skipped = whole.skipped};
    for (std::vector<report::Row> dropped; rows(dropped);) {
    }
  }
  reporter.add(job, whole, rows);
}

void report_remote(const World& world, int rank, Session& session, const Job& job,
                   Reporter& reporter) {
  session.phase("check", "Waiting for " + job.mesh);
  report::Summary summary;
  do {
    receive(world, rank, summary);
    reporter.add(job, summary, rows_from(world, rank));
  } while (!summary.step.is_last());
  std::vector<std::string> inputs;
  receive(world, rank, inputs);
  for (const std::string& input : inputs) session.outputs().protect(input);
}

void lead(const World& world, Session& session, const Orders& orders, Reporter& reporter) {
  const Plan& plan = orders.plan;
  for (std::size_t i = 0; i < plan.jobs.size(); ++i) {
    const Job& job = plan.jobs[i];
    const auto [division, rank] = orders.assignments[i];
    if (division) {
      report_divided(world, plan, job, inspect_share(world, session, plan, job, division),
                     reporter);
    } else if (rank != 0) {
      report_remote(world, rank, session, job, reporter);
    } else {
      reporter.check(job);
    }
  }
}

void carry_out(const World& world, const Orders& orders) {
  Session session(orders.common);
  const Plan& plan = orders.plan;
  for (std::size_t i = 0; i < orders.assignments.size(); ++i) {
    const Job& job = plan.jobs[i];
    const auto [division, rank] = orders.assignments[i];
    if (division) {
      send_results(world, plan, inspect_share(world, session, plan, job, division));
    } else if (rank == world.rank()) {
      std::vector<std::string> inputs;
      inspect_steps(session, plan, job, [&](const Inspection& step) {
        if (step.results) std::ranges::copy(step.results->file.inputs, std::back_inserter(inputs));
        send_results(world, plan, step);
      });
      send(world, 0, inputs);
    }
  }
}

void with_own_threads(const World& world, const CommonFlags& common,
                      const std::function<void()>& work) {
  with_threads(common.threads > 0 ? common.threads : world.cores(), work);
}

}  // namespace

ExitCode Leader::check(Session& session, const CheckFlags& flags) {
  Orders orders{session.flags(), make_plan(flags)};
  Reporter reporter(session, orders.plan);
  orders.assignments = assign(*world_, orders.plan);
  followers_ = Stage::working;
  for (int rank = 1; rank < world_->size(); ++rank) send(*world_, rank, orders);
  with_own_threads(*world_, orders.common, [&] { lead(*world_, session, orders, reporter); });
  followers_ = Stage::done;
  return reporter.finish();
}

void Leader::dismiss() const {
  if (followers_ == Stage::working) world_->abort(ExitCode::error);
  if (followers_ == Stage::done) return;
  for (int rank = 1; rank < world_->size(); ++rank) send(*world_, rank, Orders{});
}

void follow(const World& world) {
  handle_signals();
  try {
    Orders orders;
    receive(world, 0, orders);
    with_own_threads(world, orders.common, [&] { carry_out(world, orders); });
  } catch (const std::exception& error) {
    log::error("rank " + std::to_string(world.rank()) + ": " + explain(error));
    world.abort(ExitCode::error);
  }
}

}  // namespace meshcheck::app::mpi
