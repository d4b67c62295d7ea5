#include "formats/cgns/cgns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/cgns/groups.hpp"
#include "formats/cgns/joins.hpp"
#include "lib/mesh/subset.hpp"

namespace meshcheck::cgns {
namespace {

/// The mesh's nodes are those of these zones, in turn.
struct Source : Origin {
  explicit Source(Node tree) : root(std::move(tree)) {}

  Node root;
  std::vector<Coordinates> zones;
};

/// Declares those of a base's or a zone's children that the mesh does not show.
void take_inventory(const Node& parent, MeshFile& file) {
  static constexpr std::array<std::string_view, 10> shown{
      "Zone_t",     "Family_t", "ZoneType_t",   "Ordinal_t",   "GridCoordinates_t",
      "Elements_t", "ZoneBC_t", "FamilyName_t", "DataClass_t", "ZoneGridConnectivity_t"};
  for (const Node& child : parent.children()) {
    if (std::ranges::count(shown, child.label()) > 0) continue;
    declare(file.inventory, item::named("CGNS nodes of type", child.label()));
    if (child.label() == "RigidGridMotion_t") {
      declare(file.notes, "RigidGridMotion is not applied: it changes no element's shape");
    }
  }
}

std::vector<Zone> read_zones(const Node& root, double version, GroupNames& names, MeshFile& file) {
  std::vector<std::pair<Node, Node>> listed;  // each zone, after its base
  bool has_grid = false;
  for (const Node& base : root.labelled("CGNSBase_t")) {
    names.add_families(base);
    take_inventory(base, file);
    for (const Node& zone : base.labelled("Zone_t")) {
      take_inventory(zone, file);
      listed.emplace_back(base, zone);
      has_grid = has_grid || !zone.labelled("GridCoordinates_t").empty();
    }
  }
  if (!has_grid) throw io::NothingToCheck(file.name, "this CGNS file holds no grid");
  std::vector<Zone> zones;
  for (const auto& [base, node] : listed) {
    const Zone& zone = zones.emplace_back(read_zone(base, node, version));
    if (zone.size() > 0 && zone.coordinates.scale != zones.front().coordinates.scale) {
      node.fail("DataConversion scales it unlike other zones, and is not applied");
    }
  }
  return zones;
}

/// Zones of lower dimension have nodes of their own, so they bound nothing.
void keep_highest_dimension(std::vector<Zone>& zones, MeshFile& file) {
  const int highest = std::ranges::max_element(zones, {}, &Zone::dimension)->dimension;
  if (highest < 2)
    throw io::NothingToCheck(file.name, "the mesh has no 2D or 3D elements to check");
  const auto is_lower = [&](const Zone& zone) { return zone.dimension < highest; };
  const auto first = std::ranges::find_if(zones, is_lower);
  if (first == zones.end()) return;
  file.notes.push_back(fmt::format("zones without {}D elements, like {}, are left out: {} of {}",
                                   highest, io::excerpt(first->node.name()),
                                   std::ranges::count_if(zones, is_lower), zones.size()));
  declare(file.inventory, "zones of lower dimension");
  std::erase_if(zones, is_lower);
}

void note_assumptions(const Zone& zone, MeshFile& file) {
  if (zone.structured && std::cmp_less(zone.dimension, zone.rank)) {
    declare(file.notes, "structured zones with one plane of nodes are taken as quadrilaterals");
  }
  if (!zone.coordinates.places.empty()) declare(file.inventory, "ghost nodes");
  std::int64_t cells = 0;
  for (const Section& section : zone.sections) {
    for (const Block& block : section.blocks) {
      if (dimension(block.type.shape) < zone.dimension) continue;
      cells += std::ssize(block);
      if (block.type.space == Space::serendipity && order(block.type) > 2) {
        declare(file.notes,
                "CGNS defines no shape for elements with nodes on their edges only; that of "
                "Gmsh's incomplete elements is taken");
      }
    }
  }
  if (const std::int64_t stated = zone.node.array().integer(1);
      !zone.structured && stated > cells) {
    file.notes.push_back(fmt::format("zone {} declares {} cells, but its sections hold {}",
                                     io::excerpt(zone.node.name()), stated, cells));
  }
}

MeshFile read_tree(const Node& root, std::string_view container) {
  MeshFile file{.name = root.container().input().name(), .format = Format::cgns};
  const Node* stated = root.find("CGNSLibraryVersion");
  if (stated == nullptr) root.fail("this is no CGNS file: it has no CGNSLibraryVersion");
  const double version = stated->array().real(0);

  GroupNames names;
  std::vector<Zone> zones = read_zones(root, version, names, file);
  keep_highest_dimension(zones, file);
  names.several_zones = zones.size() > 1;
  const bool several_bases = zones.front().base != zones.back().base;

  const auto source = std::make_shared<Source>(root);
  std::vector<Mesh> meshes;
  std::uint64_t offset = 0;
  for (Zone& zone : zones) {
    note_assumptions(zone, file);
    meshes.push_back(grouped_mesh(zone, offset, names, file));
    source->zones.push_back(zone.coordinates);
    if (names.several_zones) {
      file.id_scopes.push_back({(several_bases ? zone.base + "/" : "") + zone.node.name(), offset});
    }
    offset += zone.next_id();
  }
  file.mesh = join(meshes);
  file.mesh.pieced |= zones.front().structured;  // it cannot share nodes where it closes on itself
  read_joins(zones, file);

  file.description = fmt::format("CGNS {:.3g}, {}", version, container);
  if (names.several_zones) file.description += fmt::format(", {} zones", zones.size());
  file.inputs = root.files();
  file.origin = source;
  return file;
}

FormatEntry::Names write_moved(io::Output& out, const MeshFile& file) {
  const auto& source = dynamic_cast<const Source&>(*file.origin);
  std::vector<Container::Change> changes;
  std::set<std::string> written;
  std::size_t first = 0;
  for (const Coordinates& zone : source.zones) {
    for (const Node& axis : zone.axes) {
      const bool elsewhere = &axis.container() != &source.root.container();
      if (!elsewhere && written.insert(axis.entry().path).second) continue;
      throw FileError(out.name(), "",
                      elsewhere ? fmt::format("the coordinates are linked from {}; give that file",
                                              axis.container().input().name())
                                : fmt::format("several zones are linked to the coordinates {}",
                                              io::excerpt(axis.entry().path)));
    }
    if (first + zone.points.size() > file.mesh.nodes.size()) break;
    std::ranges::move(zone.moved_to(file.mesh.nodes.slice(first, zone.points.size())),
                      std::back_inserter(changes));
    first += zone.points.size();
  }
  if (first != file.mesh.nodes.size()) {
    throw FileError(out.name(), "", "a CGNS file is written only with the nodes that it had");
  }
  source.root.container().write_copy(out, changes);
  return {};
}

}  // namespace

FormatEntry entry() {
  using containers::Hdf5File;
  return {
      .name = "CGNS",
      .extensions = {".cgns"},
      .recognises = is_adf,
      .format = Format::cgns,
      .read = [](const io::Input& input,
                 const ReadOptions&) { return read_tree(Node(open_adf(input)), "ADF"); },
      .hdf5 = {.recognises = [](const Hdf5File& file) { return file.has("CGNSLibraryVersion"); },
               .read = [](const Hdf5File& file,
                          const ReadOptions&) { return read_tree(Node(open_hdf5(file)), "HDF5"); }},
      .write = {.extensions = {".cgns"}, .moved = write_moved},
      .conventions = {.periodic_by_faces = true}};
}

}  // namespace meshcheck::cgns
