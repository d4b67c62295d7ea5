// Sections, families and boundary conditions as groups.
#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "formats/cgns/zone.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::cgns {

/// What zones share: groups of one name and dimension are one. They are numbered from 1.
struct GroupNames {
  std::map<std::pair<int, std::string>, int> numbers{};
  /// By base and family, the names that a family lists. Gmsh puts its physical groups there.
  std::map<std::pair<std::string, std::string>, std::vector<std::string>> families{};
  bool several_zones = false;

  void add_families(const Node& base);
};

/// The zone's mesh, with its ids raised by `offset`. Faces that a boundary condition implies are
/// added to `zone`, and the notes and inventory to `file`.
[[nodiscard]] Mesh grouped_mesh(Zone& zone, std::uint64_t offset, GroupNames& names,
                                MeshFile& file);

}  // namespace meshcheck::cgns
