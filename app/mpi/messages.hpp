// The members of the structs that ranks exchange. They are bound by position, so a member that is
// added to a struct and not here stops the build.
#pragma once

#include <tuple>

#include "app/check/jobs.hpp"
#include "app/mpi/serialise.hpp"
#include "formats/report/model/summary.hpp"
#include "lib/support/runs.hpp"

namespace meshcheck::app::mpi {

template <>
struct Members<Runs> {
  static auto of(auto& set) {
    auto& [runs] = set;
    return std::tie(runs);
  }
};

template <>
struct Members<report::Geometry> {
  static auto of(auto& geometry) {
    auto& [type, nodes, weights, knots] = geometry;
    return std::tie(type, nodes, weights, knots);
  }
};

template <>
struct Members<report::Row> {
  static auto of(auto& row) {
    auto& [id, shape, verdict, failed, loose, order, step, group_number, group, boundary, min, max,
           ratio, witness, position, spacing, finding, geometry, quality, ranking] = row;
    return std::tie(id, shape, verdict, failed, loose, order, step, group_number, group, boundary,
                    min, max, ratio, witness, position, spacing, finding, geometry, quality,
                    ranking);
  }
};

template <>
struct Members<Evidence> {
  static auto of(auto& evidence) {
    auto& [groups, entities, types, collapsed, causes, reordered, walls, wedged] = evidence;
    return std::tie(groups, entities, types, collapsed, causes, reordered, walls, wedged);
  }
};

template <>
struct Members<report::IdList> {
  static auto of(auto& list) {
    auto& [ids, total] = list;
    return std::tie(ids, total);
  }
};

template <>
struct Members<report::FindingRow> {
  static auto of(auto& row) {
    auto& [kind, severity, count, point, elements, boundary, failing_shells, groups] = row;
    return std::tie(kind, severity, count, point, elements, boundary, failing_shells, groups);
  }
};

template <>
struct Members<report::FitSummary> {
  static auto of(auto& summary) {
    auto& [tried, fit, passed, format, joined, findings] = summary;
    return std::tie(tried, fit, passed, format, joined, findings);
  }
};

template <>
struct Members<IdScope> {
  static auto of(auto& scope) {
    auto& [name, offset] = scope;
    return std::tie(name, offset);
  }
};

template <>
struct Members<report::Summary> {
  static auto of(auto& summary) {
    auto& [file, error, skipped, step, description, notes, dimension, facing, group_names,
           id_scopes, boundary, repair_command, gates, counts, failed, undecided, loose, worst,
           worst_ratio, evidence, fit, quality, drawing, tagged, lost, unwritten] = summary;
    return std::tie(file, error, skipped, step, description, notes, dimension, facing, group_names,
                    id_scopes, boundary, repair_command, gates, counts, failed, undecided, loose,
                    worst, worst_ratio, evidence, fit, quality, drawing, tagged, lost, unwritten);
  }
};

template <>
struct Members<Job> {
  static auto of(auto& job) {
    // Only a calling program supplies a mesh, and never to ranks.
    auto& [mesh, error, vtu, witnesses, tagged, findings, found, supply] = job;
    return std::tie(mesh, error, vtu, witnesses, tagged, findings, found);
  }
};

template <>
struct Members<BoundingFlags> {
  static auto of(auto& flags) {
    auto& [method, refine, control_nodes] = flags;
    return std::tie(method, refine, control_nodes);
  }
};

template <>
struct Members<ReadFlags> {
  static auto of(auto& flags) {
    auto& [reader, wedge_order, nek_order] = flags;
    return std::tie(reader, wedge_order, nek_order);
  }
};

template <>
struct Members<PlaneFlag> {
  static auto of(auto& flag) {
    auto& [plane] = flag;
    return std::tie(plane);
  }
};

template <>
struct Members<FitFlags> {
  static auto of(auto& flags) {
    auto& [elements_only, strict, deny, axisymmetric, contact_tolerance] = flags;
    return std::tie(elements_only, strict, deny, axisymmetric, contact_tolerance);
  }
};

template <>
struct Members<CheckFlags> {
  static auto of(auto& flags) {
    auto& [meshes, exclude, tolerance, min_ratio, min_scaled_jacobian, min_isotropy, quality, allow,
           fit, bounding, read, plane, csv, json, junit, html, github, vtu, witnesses, tagged,
           findings] = flags;
    return std::tie(meshes, exclude, tolerance, min_ratio, min_scaled_jacobian, min_isotropy,
                    quality, allow, fit, bounding, read, plane, csv, json, junit, html, github, vtu,
                    witnesses, tagged, findings);
  }
};

template <>
struct Members<Plan> {
  static auto of(auto& plan) {
    auto& [flags, jobs, several, all_rows] = plan;
    return std::tie(flags, jobs, several, all_rows);
  }
};

}  // namespace meshcheck::app::mpi
