#include "formats/nek/re2_conditions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <vector>

#include "formats/inventory.hpp"
#include "lib/topology/marked_faces.hpp"

namespace meshcheck::nek {
namespace {

constexpr std::size_t greatest_boundary_id = 1'000'000'000;
constexpr std::size_t most_periods = 26;  // a box has that many neighbours

/// Converted meshes have numbered boundaries, which the case's code gives conditions to.
std::optional<int> boundary_id(const SideRecord& condition) {
  const bool numbered =
      condition.code == "MSH" || condition.code == "EXO" || condition.code == "CGN";
  if (!numbered || !is_ordinal(condition.values[4], greatest_boundary_id)) return std::nullopt;
  return static_cast<int>(condition.values[4]);
}

/// Those of all fields, face by face.
std::vector<SideRecord> outer_conditions(const Re2File& file) {
  std::vector<SideRecord> all;
  for (const Re2File::Records& list : file.conditions()) {
    for (std::size_t i = 0; i < list.count; ++i) {
      const SideRecord condition = file.condition(list, i);
      if (!condition.code.empty() && condition.code != "E") all.push_back(condition);
    }
  }
  const auto place = [](const SideRecord& r) { return std::tuple(r.element, r.side, r.offset); };
  if (!std::ranges::is_sorted(all, {}, place)) std::ranges::sort(all, {}, place);
  return all;
}

/// A boundary id is its own group. Each other code gets a later one, and is its name.
std::map<std::string_view, int> name_groups(std::span<const SideRecord> conditions, int dimension,
                                            Mesh& mesh) {
  std::map<std::string_view, int> groups;
  int last = 0;
  for (const SideRecord& condition : conditions) {
    if (const std::optional<int> id = boundary_id(condition)) {
      last = std::max(last, *id);
    } else {
      groups[condition.code] = 0;
    }
  }
  for (auto& [code, group] : groups) {
    group = ++last;
    mesh.group_names[{dimension, group}] = io::to_utf8(code);
  }
  return groups;
}

}  // namespace

std::vector<std::size_t> elements_with_conditions(const Re2File& file) {
  std::vector<std::size_t> elements;
  for (const SideRecord& condition : outer_conditions(file)) {
    elements.push_back(condition.element);
    if (condition.code == "P" && is_ordinal(condition.values[0], file.elements()))
      elements.push_back(static_cast<std::size_t>(condition.values[0]) - 1);
  }
  return elements;
}

void add_conditions(const Re2File& file, const std::function<std::size_t(std::size_t)>& index_of,
                    MeshFile& result) {
  const auto face_of = [&](std::size_t element, int side) {
    constexpr std::array hexahedron_sides{1, 2, 3, 4, 0, 5};
    return Face{index_of(element), file.dimension() == 3 ? hexahedron_sides.at(side) : side};
  };
  Mesh& mesh = result.mesh;
  const std::vector<SideRecord> conditions = outer_conditions(file);
  const std::map<std::string_view, int> named = name_groups(conditions, file.dimension() - 1, mesh);

  std::vector<MarkedFace> marked;
  std::map<std::vector<int>, std::uint32_t> regions;
  std::vector<int> groups;
  std::vector<std::array<Face, 2>> periodic;
  std::size_t unpaired = 0;
  for (std::size_t i = 0; i < conditions.size(); ++i) {
    const SideRecord& condition = conditions[i];
    const Face face = face_of(condition.element, condition.side);
    const auto [partner, side] = std::pair(condition.values[0], condition.values[1]);
    if (condition.code == "P") {
      if (is_ordinal(partner, file.elements()) && is_ordinal(side, 2 * file.dimension())) {
        periodic.push_back(
            {face, face_of(static_cast<std::size_t>(partner) - 1, static_cast<int>(side) - 1)});
      } else {
        ++unpaired;
      }
    } else if (partner != 0 && !boundary_id(condition)) {
      declare(result.inventory, "values of boundary conditions");
    }

    const std::optional<int> id = boundary_id(condition);
    const int group = id ? *id : named.at(condition.code);
    if (std::ranges::count(groups, group) == 0) groups.push_back(group);
    if (i + 1 < conditions.size() && conditions[i + 1].element == condition.element &&
        conditions[i + 1].side == condition.side) {
      continue;
    }
    const auto [region, is_new] = regions.try_emplace(groups, mesh.regions.size());
    if (is_new) mesh.regions.push_back({.groups = groups});
    marked.push_back({face, ElementId{file.elements() + marked.size() + 1}, region->second});
    groups.clear();
  }
  add_boundary_faces(mesh, marked);
  link_periodic_faces(mesh, periodic, most_periods);
  if (unpaired > 0) {
    result.notes.push_back(fmt::format(
        "{} periodic conditions name no face as their partner, and were not compared", unpaired));
  }
}

}  // namespace meshcheck::nek
