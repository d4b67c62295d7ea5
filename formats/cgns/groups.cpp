#include "formats/cgns/groups.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "formats/cgns/point_set.hpp"
#include "formats/inventory.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/topology/marked_faces.hpp"

namespace meshcheck::cgns {
namespace {

using Names = std::vector<std::string>;

class Grouper {
 public:
  Grouper(Zone& zone, GroupNames& names, MeshFile& file)
      : zone_(&zone), names_(&names), file_(&file) {}

  Mesh run(std::uint64_t offset) {
    for (const Node& conditions : zone_->node.labelled("ZoneBC_t")) {
      for (const Node& condition : conditions.labelled("BC_t")) apply(condition);
    }
    mesh_.nodes = zone_->coordinates.points;
    mesh_.precision = zone_->coordinates.precision;
    for (const Section& section : zone_->sections) {
      for (Block block : section.blocks) {
        block.regions = regions_of(section, block);
        const auto raised = [&](ElementId id) { return ElementId{number(id) + offset}; };
        block.first_id = raised(block.first_id);
        block.ids = make_column<ElementId>(block.ids.size(),
                                           [&](std::size_t row) { return raised(block.ids[row]); });
        mesh_.add(std::move(block));
      }
    }
    return std::move(mesh_);
  }

 private:
  /// A position in `tags_`: the names of all the conditions on an element.
  using Tag = std::uint32_t;

  struct Tagged {
    Tag all = 0;
    std::vector<Tag> each{};  // unless they are all the same
  };

  static std::uint64_t number(ElementId id) { return static_cast<std::uint64_t>(id); }

  /// What a family stands for, or else the thing's own name.
  [[nodiscard]] Names names_for(const std::string& family, const std::string& own) const {
    const auto listed = names_->families.find({zone_->base, family});
    if (listed != names_->families.end()) return listed->second;
    if (!family.empty() && family != "Unspecified") return {family};
    return own.empty() ? Names{} : Names{own};
  }

  void apply(const Node& condition) {
    declare(file_->inventory, "the types of boundary conditions");
    current_ = names_for(condition.text_of("FamilyName", ""), condition.name());
    for (const Node& further : condition.labelled("AdditionalFamilyName_t")) {
      std::ranges::copy(names_for(further.text(), ""), std::back_inserter(current_));
    }
    with_current_.clear();
    const std::optional<PointSet> set = PointSet::of(condition, *zone_);
    if (set && !tag_members(*set)) {
      file_->notes.push_back(fmt::format("{} makes no group: it lists no faces that the zone has",
                                         io::excerpt(condition.entry().path)));
      declare(file_->inventory, item::named("boundary condition", condition.name()));
    }
  }

  bool tag_members(const PointSet& set) {
    if (zone_->structured && set.is_range()) {
      const std::optional<IndexBox> box = set.box();
      return box && box->dimension() < zone_->dimension && tag_new({zone_->cells_in(*box)});
    }
    if (set.counts_nodes()) {
      const auto nodes = set.nodes();
      return nodes && tag_faces_among(*nodes);
    }
    const auto runs = zone_->structured ? std::nullopt : set.elements();
    if (!runs) return false;
    for (const auto& [section, first, count] : *runs) tag(*section, first, count);
    return true;
  }

  /// Tags the faces whose corners are all among these nodes: the boundary elements if there are
  /// such, and else new ones for outer faces.
  bool tag_faces_among(std::span<const std::size_t> nodes) {
    zone_->node.spend(zone_->size() / 8);
    std::vector<bool> listed(zone_->size());
    for (const std::size_t node : nodes) listed[node] = true;
    bool found = false;
    for (const Section& section : zone_->sections) {
      for (const Block& block : section.blocks) {
        if (dimension(block.type.shape) != zone_->dimension - 1) continue;
        const Connectivity corners = vertices(block);
        for (std::size_t row = 0; row < block.size(); ++row) {
          std::size_t c = 0;
          while (c < corners.nodes_per_element() && listed[corners(row, c)]) ++c;
          if (c < corners.nodes_per_element()) continue;
          tag(section, number(block.id(row)), 1);
          found = true;
        }
      }
    }
    return found || tag_new(outer_faces_among(listed));
  }

  std::vector<Block> outer_faces_among(const std::vector<bool>& listed) {
    Mesh cells;
    for (const Section& section : zone_->sections) {
      for (const Block& block : section.blocks) {
        if (dimension(block.type.shape) == zone_->dimension) cells.blocks.push_back(block);
      }
    }
    if (outer_.empty()) outer_ = outer_faces(cells.blocks);
    const ElementIndexer indexer(cells.blocks);
    std::vector<Connectivity> corners;
    std::ranges::transform(cells.blocks, std::back_inserter(corners), vertices);
    std::vector<MarkedFace> among;
    for (const Face& face : outer_) {
      const ElementPlace at = indexer.place(face.element);
      if (std::ranges::all_of(faces(cells.blocks[at.block].type.shape)[face.side].corners,
                              [&](int c) { return listed[corners[at.block](at.row, c)]; })) {
        among.push_back({face, {}, 0});
      }
    }
    add_boundary_faces(cells, among);
    return std::move(cells.boundary);
  }

  bool tag_new(std::vector<Block> blocks) {
    if (blocks.empty()) return false;
    zone_->add_section(std::move(blocks));
    const Section& section = zone_->sections.back();
    tag(section, section.first, section.count);
    return true;
  }

  void tag(const Section& section, std::uint64_t first, std::size_t count) {
    Tagged& tagged = tagged_[section.first];
    if (count == section.count && tagged.each.empty()) {
      tagged.all = with_current(tagged.all);
      return;
    }
    tagged.each.resize(section.count, tagged.all);
    for (Tag& own : std::span(tagged.each).subspan(first - section.first, count)) {
      own = with_current(own);
    }
  }

  Tag with_current(Tag before) {
    const auto [after, added] = with_current_.try_emplace(before, tags_.size());
    if (added) {
      Names names = tags_[before];
      std::ranges::copy(current_, std::back_inserter(names));
      zone_->node.spend(names.size() * sizeof(std::string));
      tags_.push_back(std::move(names));
    }
    return after->second;
  }

  Column<std::uint32_t> regions_of(const Section& section, const Block& block) {
    const int own = dimension(block.type.shape);
    const Tagged& tagged = tagged_[section.first];
    if (tagged.each.empty()) {
      return Column<std::uint32_t>::repeat(region(section, own, tagged.all), block.size());
    }
    std::map<Tag, std::uint32_t> known;
    std::vector<std::uint32_t> regions(block.size());
    for (std::size_t row = 0; row < block.size(); ++row) {
      const Tag its = tagged.each[number(block.id(row)) - section.first];
      const auto [at, added] = known.try_emplace(its);
      if (added) at->second = region(section, own, its);
      regions[row] = at->second;
    }
    return regions;
  }

  /// An element without a condition goes by its section, and a cell by its zone too.
  std::uint32_t region(const Section& section, int own, Tag its) {
    Names names = tags_[its];
    if (its == 0 && own == zone_->dimension) {
      names = names_for(zone_->node.text_of("FamilyName", ""),
                        zone_->structured || names_->several_zones ? zone_->node.name() : "");
    }
    if (its == 0) {
      std::ranges::copy(names_for(section.family, section.name), std::back_inserter(names));
    }
    std::vector<int> groups;
    for (const std::string& name : names) {
      const int next = static_cast<int>(names_->numbers.size()) + 1;
      const int group = names_->numbers.try_emplace({own, name}, next).first->second;
      if (std::ranges::count(groups, group) == 0) groups.push_back(group);
      mesh_.group_names[{own, group}] = name;
    }
    const auto [at, added] = regions_.try_emplace(groups, mesh_.regions.size());
    if (added) mesh_.regions.push_back({.groups = std::move(groups)});
    return at->second;
  }

  Zone* zone_;
  GroupNames* names_;
  MeshFile* file_;
  Mesh mesh_;
  std::vector<Names> tags_{1};
  std::map<std::uint64_t, Tagged> tagged_;  // by the section's first id
  Names current_;                           // those of the condition that is being applied
  std::map<Tag, Tag> with_current_;
  std::map<std::vector<int>, std::uint32_t> regions_;
  std::vector<Face> outer_;  // found when it is first needed
};

}  // namespace

void GroupNames::add_families(const Node& base) {
  for (const Node& family : base.labelled("Family_t")) {
    for (const Node& child : family.children()) {
      if (child.label() == "ElementInterpolation_t") {
        child.fail(
            "this gives elements a node order and positions of its own (CPEX 45), which are not "
            "read; export standard elements, in Gmsh with Mesh.CgnsExportCPEX0045 = 0");
      }
      if (child.label() != "FamilyName_t") continue;
      const std::string name = child.text();
      families[{base.name(), family.name()}].push_back(name.empty() ? child.name() : name);
    }
  }
}

Mesh grouped_mesh(Zone& zone, std::uint64_t offset, GroupNames& names, MeshFile& file) {
  return Grouper(zone, names, file).run(offset);
}

}  // namespace meshcheck::cgns
