// From a Nektar++ file to a mesh, with its boundaries and periodic pairs.
#include "formats/nektar/nektar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include "formats/containers/xml.hpp"
#include "formats/nektar/composites.hpp"
#include "formats/nektar/elements.hpp"
#include "formats/nektar/modes.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/support/parallel.hpp"
#include "lib/topology/marked_faces.hpp"

namespace meshcheck::nektar {
namespace {

/// For each member that an element of this shape lists, its place in faces(shape).
std::vector<int> sides_of_members(Shape shape) {
  const Cell& cell = cell_of(shape);
  std::vector<int> sides;
  for (std::size_t f = 0; f < faces(shape).size(); ++f) {
    if (dimension(shape) == 2) {
      sides.push_back(static_cast<int>(f));
      continue;
    }
    Part at;
    for (const int vertex : cell.faces[f]) at.push_back(cell.corners[vertex]);
    const auto matches = [&](const Side& side) {
      return std::ranges::is_permutation(side.corners, at);
    };
    sides.push_back(
        static_cast<int>(std::ranges::find_if(faces(shape), matches) - faces(shape).begin()));
  }
  return sides;
}

/// By index in the level below the elements: the first face of the mesh that is this entity, if it
/// is in a composite.
using FaceMap = std::map<std::uint32_t, Face>;

FaceMap find_faces(const Geometry& geometry, const BuiltMesh& built,
                   std::span<const std::uint32_t> regions) {
  constexpr std::size_t grain = 1 << 14;
  std::vector<std::vector<std::pair<std::uint32_t, Face>>> pieces;
  std::size_t first = 0;
  for (const Block& block : built.mesh.blocks) {
    const std::vector<int> sides = sides_of_members(block.type.shape);
    const std::size_t first_piece = pieces.size();
    pieces.resize(first_piece + block.size() / grain + 1);
    parallel_for(block.size(), grain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t element = first + begin; element < first + end; ++element) {
        const Entity& entity = geometry.elements()[built.sources[element]];
        for (std::size_t f = 0; f < sides.size(); ++f) {
          if (regions[entity.members[f]] == 0) continue;
          pieces[first_piece + begin / grain].push_back({entity.members[f], {element, sides[f]}});
        }
      }
    });
    first += block.size();
  }
  FaceMap found;
  for (const auto& piece : pieces) found.insert(piece.begin(), piece.end());
  return found;
}

/// The boundary regions that a periodic condition pairs, the lesser first.
std::map<std::array<std::uint64_t, 2>, pugi::xml_node> periodic_regions(
    const containers::XmlDocument& xml, pugi::xml_node conditions) {
  std::map<std::array<std::uint64_t, 2>, pugi::xml_node> pairs;
  for (const pugi::xml_node region : conditions.child("BOUNDARYCONDITIONS").children("REGION")) {
    for (const pugi::xml_node condition : region.children("P")) {
      std::string_view value = condition.attribute("VALUE").value();
      value.remove_prefix(std::min(value.find_first_not_of("[ "), value.size()));
      std::uint64_t other = 0;
      if (std::from_chars(value.data(), value.data() + value.size(), other).ec != std::errc{}) {
        xml.bad_attribute(condition, "VALUE");
      }
      const std::uint64_t own = xml.natural(region, "REF");
      pairs.insert({{std::min(own, other), std::max(own, other)}, condition});
    }
  }
  return pairs;
}

/// Nektar++ pairs the members of two composites in the order in which they are listed.
void add_periodicity(const containers::XmlDocument& xml, const Composites& composites,
                     const FaceMap& faces, MeshFile& result) {
  const pugi::xml_node conditions = xml.root().child("CONDITIONS");
  const auto pairs = periodic_regions(xml, conditions);
  if (pairs.empty()) return;
  std::map<std::uint64_t, std::string_view> lists;
  for (const pugi::xml_node region : conditions.child("BOUNDARYREGIONS").children("B")) {
    lists[xml.natural(region, "ID")] = xml.text(region);
  }
  std::set<const Composite*> used;
  const auto members = [&](std::uint64_t region) {
    std::vector<std::uint32_t> all;
    if (!lists.contains(region)) return all;
    for (const Composite* composite : composites.named_in(lists[region])) {
      if (composite->dimension != result.mesh.dimension() - 1 || !used.insert(composite).second)
        continue;
      all.insert(all.end(), composite->members.begin(), composite->members.end());
    }
    return all;
  };
  for (const auto& [regions, condition] : pairs) {
    const std::vector<std::uint32_t> a = members(regions[0]);
    const std::vector<std::uint32_t> b = members(regions[1]);
    if (a.size() != b.size() || a.empty() || result.is_piece) {
      result.notes.push_back(
          fmt::format("the periodic boundary regions {} and {} have {} and {} members here, and "
                      "are not compared",
                      regions[0], regions[1], a.size(), b.size()));
      continue;
    }
    std::vector<std::array<Face, 2>> linked;
    for (std::size_t i = 0; i < a.size(); ++i) {
      if (faces.contains(a[i]) && faces.contains(b[i]))
        linked.push_back({faces.at(a[i]), faces.at(b[i])});
    }
    link_periodic_faces(result.mesh, linked, 1);
  }
}

/// Neighbours of two orders share a face, but not its nodes.
void declare_mixed_orders(Mesh& mesh) {
  const auto order_of = [](const Block& block) { return order(block.type); };
  if (std::ranges::min(mesh.blocks, {}, order_of).type.degree[0] ==
      std::ranges::max(mesh.blocks, {}, order_of).type.degree[0]) {
    return;
  }
  for (Block& block : mesh.blocks) {
    if (order_of(block) > 1) block.vertices = block.nodes.select(corner_nodes(block.type));
  }
}

void take_inventory(pugi::xml_node root, const Composites& composites, int dim, Inventory& items) {
  for (const pugi::xml_node section : root.children()) {
    const std::string_view name = section.name();
    if (name != "GEOMETRY" && name != "Metadata" && !name.empty()) {
      declare(items, item::named("section", name));
    }
  }
  for (const auto& [id, composite] : composites.all()) {
    if (composite.dimension < dim - 1) {
      declare(items, composite.dimension == 0 ? item::node_groups : "groups of edges");
    }
  }
}

MeshFile read_xml(const io::Input& input, const ReadOptions& /*options*/) {
  const auto no_geometry = [&] {
    return io::NothingToCheck(input.name(),
                              "this Nektar++ file has no <GEOMETRY>; name the file "
                              "that holds the mesh");
  };
  if (input.bytes().find("<GEOMETRY") == std::string_view::npos) throw no_geometry();
  const containers::XmlDocument xml(input, "GEOMETRY");
  if (!xml.root().child("GEOMETRY")) throw no_geometry();
  const pugi::xml_node node = xml.only_child(xml.root(), "GEOMETRY");
  if (node.attribute("HDF5FILE") != nullptr) {
    xml.fail(node,
             "meshcheck does not read the .nekg file that holds this mesh; write it as XML "
             "with `NekMesh IN.xml OUT.xml`");
  }
  const std::uint64_t dim = xml.natural(node, "DIM", "3");
  const std::uint64_t space = xml.natural(node, "SPACE", "3");
  if (dim < 1 || dim > 3) xml.bad_attribute(node, "DIM");
  if (space < dim || space > 3) xml.bad_attribute(node, "SPACE");
  MeshFile result{.name = input.name(),
                  .format = Format::nektar,
                  .description = "Nektar++ XML",
                  .inputs = {input.name()},
                  .is_piece = node.attribute("PARTITION") != nullptr};
  if (dim == 1) return result;

  const Geometry geometry({input, xml.start_tag(node), xml.text(node)}, static_cast<int>(dim),
                          static_cast<int>(space));
  const Curves curves(geometry, result.notes);
  const Composites composites(geometry, result.notes);
  const std::vector<std::uint32_t> domain = composites.domain();
  if (domain.empty()) return result;

  Mesh groups;
  const std::vector<std::uint32_t> regions = composites.add_regions(geometry.dimension(), groups);
  const std::vector<std::uint32_t> face_regions =
      composites.add_regions(geometry.dimension() - 1, groups);
  const BuiltMesh built = build_elements(geometry, curves, domain, regions);
  Mesh& mesh = result.mesh = built.mesh;
  mesh.regions = std::move(groups.regions);
  mesh.group_names = std::move(groups.group_names);
  mesh.precision = geometry.precision();
  mesh.shells = dim < space;

  const FaceMap faces = find_faces(geometry, built, face_regions);
  std::vector<MarkedFace> marked;
  for (const auto& [index, face] : faces) {
    const ElementId id{geometry.level(geometry.dimension() - 1)[index].id};
    marked.push_back({face, id, face_regions[index]});
  }
  add_boundary_faces(mesh, marked);
  add_periodicity(xml, composites, faces, result);

  if (const std::size_t left_out = geometry.elements().size() - domain.size(); left_out > 0) {
    result.notes.push_back(fmt::format(
        "{} of the file's {} elements are outside its <DOMAIN>, so they are not solved on, and "
        "not checked",
        left_out, geometry.elements().size()));
    result.inventory.emplace_back("elements outside the domain");
    mesh = without_unused_nodes(mesh);
  }
  declare_mixed_orders(mesh);
  take_inventory(xml.root(), composites, geometry.dimension(), result.inventory);
  return result;
}

}  // namespace

FormatEntry entry() {
  return {.name = "Nektar++",
          .extensions = {},
          .recognises =
              [](std::string_view bytes) { return containers::has_xml_root(bytes, "NEKTAR"); },
          .format = Format::nektar,
          .read = read_xml};
}

}  // namespace meshcheck::nektar
