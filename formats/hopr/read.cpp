// From a HOPR file's elements to a mesh.
#include "formats/hopr/read.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "formats/hopr/hopr.hpp"
#include "formats/hopr/origin.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/topology/marked_faces.hpp"

namespace meshcheck::hopr {
namespace {

using containers::Hdf5File;
using containers::StoredArray;

/// Its name makes repair and optimize hold these faces, whose nodes have no partners.
constexpr const char* periodic_mortars_group = "periodic mortars";

struct Condition {
  std::string name;
  bool periodic = false;
  std::int64_t period = 0;  ///< n on one side of the domain, and -n on the other
};

std::vector<Condition> read_conditions(const Hdf5File& file) {
  if (!file.has("BCNames")) return {};
  const std::vector<std::string> names = file.read("BCNames").texts();
  if (names.empty()) return {};
  const Column<std::int64_t> types = file.read("BCType").expect({names.size(), 4}).integers();
  std::vector<Condition> conditions;
  conditions.reserve(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) {
    conditions.push_back({names[i], types[4 * i] == 1, types[4 * i + 3]});
  }
  return conditions;
}

class MeshMaker {
 public:
  MeshMaker(const Hdf5File& file, const ElementTable& table) : file_(file), table_(table) {}

  Mesh make(const MergedNodes& merged, double precision) && {
    mesh_.nodes = merged.nodes;
    mesh_.precision = precision;
    mesh_.pieced = true;  // the solver joins faces whether or not their nodes have one id
    mesh_.hanging_nodes = table_.has_mortars;
    table_.distinct_shapes.size() == 1 ? add_one_block(merged) : add_blocks(merged);
    add_conditions(read_conditions(file_));
    return std::move(mesh_);
  }

 private:
  [[nodiscard]] ElementId id_of(std::size_t element) const {
    return ElementId{table_.position(element) + 1};
  }

  /// Makes a region of each zone, and returns each element's.
  Column<std::uint32_t> add_zones() {
    const std::vector<int> zones(table_.distinct_zones.begin(), table_.distinct_zones.end());
    for (const int zone : zones) mesh_.regions.push_back({.groups = {zone}});
    if (zones.size() == 1) return Column<std::uint32_t>::repeat(0, table_.zones.size());
    return make_column<std::uint32_t>(table_.zones.size(), [&](std::size_t element) {
      return std::ranges::lower_bound(zones, table_.zones[element]) - zones.begin();
    });
  }

  void add_one_block(const MergedNodes& merged) {
    const ElementType type = element_type(table_.shapes[0], table_.order);
    mesh_.add({.type = type,
               .nodes = merged.in_rows_of(node_lattice(type).size()),
               .ids = make_column<ElementId>(table_.positions.size(),
                                             [&](std::size_t row) { return id_of(row); }),
               .first_id = ElementId{1},
               .regions = add_zones()});
  }

  /// Shapes are mixed along a space-filling curve. Each gets a block.
  void add_blocks(const MergedNodes& merged) {
    struct Rows {
      std::size_t each = 0;
      std::vector<std::uint32_t> elements{};
      std::vector<std::uint32_t> starts{};
    };
    std::array<Rows, 8> by_shape;
    for (const Shape shape : table_.distinct_shapes) {
      by_shape.at(static_cast<std::size_t>(shape)).each =
          node_lattice(element_type(shape, table_.order)).size();
    }
    for (std::uint32_t element = 0, start = 0; element < table_.shapes.size(); ++element) {
      Rows& rows = by_shape[static_cast<std::size_t>(table_.shapes[element])];
      rows.elements.push_back(element);
      rows.starts.push_back(start);
      start += static_cast<std::uint32_t>(rows.each);
    }
    const Column<std::uint32_t> regions = add_zones();
    indices_.resize(table_.shapes.size());
    std::uint32_t index = 0;
    for (const Shape shape : table_.distinct_shapes) {
      const Rows& rows = by_shape.at(static_cast<std::size_t>(shape));
      for (const std::uint32_t element : rows.elements) indices_[element] = index++;
      const std::size_t size = rows.elements.size();
      const auto node = [&](std::size_t row, std::size_t own) {
        return merged.numbers(rows.starts[row] + own, 0);
      };
      const auto id = [&](std::size_t row) { return id_of(rows.elements[row]); };
      const auto region = [&](std::size_t row) { return regions[rows.elements[row]]; };
      mesh_.add({.type = element_type(shape, table_.order),
                 .nodes = make_connectivity(size, rows.each, node),
                 .ids = make_column<ElementId>(size, id),
                 .regions = make_column<std::uint32_t>(size, region)});
    }
  }

  [[nodiscard]] Face face_of(std::size_t element, std::size_t side) const {
    const Shape shape = table_.shapes[element];
    return {indices_.empty() ? element : indices_[element],
            side_with(shape, sides_of(shape)[side])};
  }

  [[noreturn]] void fail(const BoundarySide& side, std::string_view cause) const {
    file_.fail("SideInfo", fmt::format("side {} {}", side.row + 1, cause));
  }

  [[nodiscard]] PeriodicFaces link_of(const BoundarySide& own) const {
    if (std::cmp_greater(own.neighbour, table_.total)) {
      fail(own, fmt::format("meets element {}, but there are {}", own.neighbour, table_.total));
    }
    const std::size_t other = table_.row_of(own.neighbour - 1);
    const std::span<const std::string_view> sides = sides_of(table_.shapes[other]);
    const auto side = static_cast<std::size_t>(own.facing / 10 - 1);
    if (side >= sides.size()) {
      fail(own, fmt::format("meets side {} of element {}, which has {}", own.facing / 10,
                            own.neighbour, sides.size()));
    }
    PeriodicFaces link{face_of(own.element, own.side), face_of(other, side)};
    // The flip is the corner of either side that meets the first corner of the other.
    if (const auto flip = static_cast<std::size_t>(own.facing % 10 - 1);
        flip < sides[side].size()) {
      const std::string_view corners = sides_of(table_.shapes[own.element])[own.side];
      link.meeting = {corners.front() - '0', sides[side][flip] - '0'};
    }
    return link;
  }

  /// A boundary element's id is its row of SideInfo, counted on from the last element.
  void add_conditions(const std::vector<Condition>& conditions) {
    std::map<std::pair<int, bool>, std::uint32_t> regions;
    const auto region_of = [&](int group, bool held) {
      const auto [found, fresh] = regions.try_emplace({group, held}, mesh_.regions.size());
      if (!fresh) return found->second;
      Region& region = mesh_.regions.emplace_back(Region{.groups = {group}});
      mesh_.group_names[{2, group}] = conditions[group - 1].name;
      if (held) {
        region.groups.push_back(static_cast<int>(conditions.size()) + 1);
        mesh_.group_names[{2, region.groups.back()}] = periodic_mortars_group;
      }
      return found->second;
    };

    std::vector<MarkedFace> boundary;
    std::map<int, std::vector<PeriodicFaces>> links;
    for (const BoundarySide& own : table_.sides) {
      if (own.condition < 0 || own.condition > std::ssize(conditions)) {
        fail(own, fmt::format("has boundary condition {}, but BCNames has {}", own.condition,
                              conditions.size()));
      }
      const int group = static_cast<int>(own.condition);
      const Condition& condition = conditions[group - 1];
      boundary.push_back({face_of(own.element, own.side), ElementId{table_.total + own.row + 1},
                          region_of(group, condition.periodic && own.mortar)});
      if (!condition.periodic || condition.period < 0 || own.mortar || own.neighbour == 0) continue;
      links[group].push_back(link_of(own));
    }
    add_boundary_faces(mesh_, boundary);
    for (const auto& [group, pairs] : links) link_periodic_nodes(mesh_, pairs, 1);
  }

  const Hdf5File& file_;
  const ElementTable& table_;
  std::vector<std::uint32_t> indices_;  // each element's, in the mesh; none if there is one block
  Mesh mesh_;
};

/// What another format would not hold. The rest of a file follows from its mesh.
Inventory take_inventory(const Hdf5File& file) {
  constexpr std::array<std::string_view, 14> derived{
      "ElemInfo",   "SideInfo",    "NodeCoords",        "GlobalNodeIDs",  "BCNames",
      "VV",         "ElemCounter", "ElemBarycenters",   "ElemWeight",     "FEMElemInfo",
      "VertexInfo", "EdgeInfo",    "VertexConnectInfo", "EdgeConnectInfo"};
  Inventory items;
  for (const Hdf5File::Child& child : file.children("")) {
    if (std::ranges::count(derived, child.name) > 0) continue;
    items.push_back(child.name == "BCType" ? "the types of the boundary conditions"
                                           : item::named("dataset", child.name));
  }
  return items;
}

}  // namespace

Connectivity usable_labels(const StoredArray& labels, std::size_t copies) {
  constexpr std::size_t most = (std::size_t{1} << 30) - 1;  // that can be viewed in place
  try {
    return labels.reshaped({StoredArray::any, 1}).connectivity({0}, 0, std::min(16 * copies, most));
  } catch (const FileError&) {
    return {};
  }
}

MeshFile make_file(const Hdf5File& file, const ElementTable& table, const MergedNodes& merged,
                   double precision) {
  MeshFile result{MeshMaker(file, table).make(merged, precision)};
  result.name = file.input().name();
  result.format = Format::hopr;
  result.description = file.text("", "PyHOPEVersion").empty() ? "HOPR" : "HOPR, from PyHOPE";
  result.inputs = {result.name};
  result.inventory = take_inventory(file);
  if (result.mesh.hanging_nodes) result.inventory.emplace_back("mortars");
  if (has_trees(file)) {
    result.notes.emplace_back(
        "the elements are checked as NodeCoords has them; FLEXI takes them from TreeCoords "
        "instead, "
        "unless interpolateFromTree is off");
  }
  return result;
}

MeshFile read(const Hdf5File& file, const ReadOptions&) {
  const ElementTable table = read_element_table(file, TablePass::plain);
  const Hdf5File::Selection rows{.rows = table.copies};
  const StoredArray coordinates = file.read("NodeCoords", rows);
  const Column<Point> copies = coordinates.expect({StoredArray::any, 3}).points();
  const MergedNodes merged =
      merge_copies(copies, file.has("GlobalNodeIDs")
                               ? usable_labels(file.read("GlobalNodeIDs", rows), table.copies)
                               : Connectivity());
  MeshFile result = make_file(file, table, merged, coordinates.precision());
  result.origin = std::make_shared<Source>(file, merged);
  return result;
}

}  // namespace meshcheck::hopr
