#include "formats/abaqus/groups.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "formats/abaqus/element_types.hpp"
#include "formats/abaqus/memberships.hpp"
#include "formats/gmsh/node_tags.hpp"
#include "formats/inventory.hpp"
#include "lib/topology/marked_faces.hpp"

namespace meshcheck::abaqus {
namespace {

/// An element's position among all the ids.
using Rank = std::uint32_t;

struct ElementSet {
  /// An element's groups come in this order, since some formats keep only the first.
  enum class Use : std::uint8_t { section, listed, table, internal };

  std::string name{};
  Use use = Use::internal;
  std::vector<Rank> members{};  // in any order, perhaps repeated
};

msh::NodeTags ids_of(const Mesh& mesh) {
  std::vector<Column<std::uint64_t>> columns;
  for (const std::vector<Block>* blocks : {&mesh.blocks, &mesh.boundary}) {
    for (const Block& block : *blocks) {
      columns.emplace_back(block.ids.address(0), block.size(), block.ids.stride());
    }
  }
  return msh::NodeTags(columns);
}

class GroupReader {
 public:
  GroupReader(std::span<const Instance> instances, std::uint64_t stride, MeshFile& file)
      : instances_(instances), stride_(stride), file_(file), ids_(ids_of(file.mesh)) {
    for (const Instance& instance : instances) by_name_[squeezed(instance.name)] = &instance;
  }

  void read(const ElementTables& tables) {
    Mesh& mesh = file_.mesh;
    const std::size_t elements = element_count(mesh.blocks) + element_count(mesh.boundary);
    if (ids_.size() < elements) {
      file_.notes.push_back(
          fmt::format("elements that repeat another's number: {}", elements - ids_.size()));
    }
    for (const Instance& instance : instances_) {
      for (const Keyword* keyword : instance.keywords) {
        if (keyword->name == "ELSET") read_set(*keyword, instance);
        if (keyword->name == "ELEMENT" && !keyword->value("ELSET").empty()) {
          const auto table = tables.find(keyword);
          read_table_set(*keyword, instance, table == tables.end() ? nullptr : &table->second);
        }
      }
    }
    for (const Instance& instance : instances_) {
      for (const Keyword* keyword : instance.keywords) {
        if (keyword->name == "SURFACE") read_surface(*keyword, instance);
        if (!keyword->name.ends_with("SECTION")) continue;
        if (ElementSet* set = find_set(keyword->value("ELSET"), instance)) {
          set->use = ElementSet::Use::section;
        }
      }
    }
    group_elements();
    group_faces();
    for (auto& [group, name] : mesh.group_names) name = names_[group.second - 1];
    if (undefined_ > 0) {
      file_.notes.push_back(
          fmt::format("names in sets and surfaces that are not defined: {}", undefined_));
    }
  }

 private:
  static std::string full_name(std::string_view name, const Instance& instance) {
    return (instance.name.empty() ? "" : instance.name + ".") + io::to_utf8(name);
  }

  ElementSet* find_set(std::string_view name, const Instance& instance) {
    const auto found = set_indices_.find(squeezed(full_name(name, instance)));
    return found == set_indices_.end() ? nullptr : &sets_[found->second];
  }

  /// A name that comes again adds to its set.
  void add_to_set(const Keyword& keyword, const Instance& instance, ElementSet::Use use,
                  std::vector<Rank> members) {
    const std::string name = full_name(keyword.value("ELSET"), instance);
    const auto [found, is_new] = set_indices_.try_emplace(squeezed(name), sets_.size());
    if (is_new) return sets_.push_back({name, use, std::move(members)});
    ElementSet& set = sets_[found->second];
    set.use = std::min(set.use, use);
    set.members.insert(set.members.end(), members.begin(), members.end());
  }

  /// Ranges, and sets of sets, could otherwise make a short file fill all memory.
  void spend(std::size_t members, const Fields& line) {
    spent_ += members;
    if (spent_ > (std::size_t{1} << 23) + 256 * ids_.size()) {
      line.fail("the sets list their elements too many times over");
    }
  }

  /// Elements that are not checked are not in the mesh, so a missing one is no error.
  void add_label(std::uint64_t label, const Instance& instance, std::vector<Rank>& members) const {
    const std::size_t rank = ids_.find(instance.offset + label);
    if (label < stride_ && rank < ids_.size()) members.push_back(rank);
  }

  /// The next field is a label or a set, either of which may follow an instance's name and a dot.
  void add_named(Fields& line, const Instance& instance, std::vector<Rank>& members) {
    const std::string_view field = line.text();
    if (field.empty()) return;
    if (const auto label = as_label(field)) return add_label(*label, instance, members);
    if (const ElementSet* set = find_set(field, instance)) {
      spend(set->members.size(), line);
      members.insert(members.end(), set->members.begin(), set->members.end());
      return;
    }
    const std::size_t dot = field.rfind('.');
    const auto owner = by_name_.find(squeezed(io::to_utf8(field.substr(0, dot))));
    const auto label = as_label(field.substr(dot + 1));
    if (label && owner != by_name_.end()) return add_label(*label, *owner->second, members);
    ++undefined_;
  }

  void add_range(Fields& line, const Instance& instance, std::vector<Rank>& members) {
    const std::uint64_t first = instance.offset + line.label("the first element of a range");
    const std::uint64_t end =
        instance.offset +
        std::min(stride_, line.label("the last element of a range") + std::uint64_t{1});
    const std::uint32_t step = std::max(as_label(line.text()).value_or(1), 1U);
    if (first >= end) return;
    const std::size_t end_rank = ids_.rank(end);
    spend(std::min((end - first) / step, end_rank - ids_.rank(first)), line);
    for (std::size_t rank = ids_.rank(first); rank < end_rank;) {
      const std::uint64_t past = step == 1 ? 0 : (ids_.tag(rank) - first) % step;
      if (past == 0) members.push_back(rank);
      rank = step == 1 ? rank + 1 : ids_.rank(ids_.tag(rank) - past + step);
    }
  }

  void read_set(const Keyword& keyword, const Instance& instance) {
    const Instance* owner = &instance;
    if (keyword.has("INSTANCE")) {
      const auto found = by_name_.find(squeezed(io::to_utf8(keyword.value("INSTANCE"))));
      if (found == by_name_.end()) {
        keyword.fail("no instance is named " + io::excerpt(keyword.value("INSTANCE")));
      }
      owner = found->second;
    }
    std::vector<Rank> members;
    const bool generates = keyword.has("GENERATE");
    keyword.for_each_line([&](Fields line) {
      if (generates) return add_range(line, *owner, members);
      while (!line.empty()) add_named(line, *owner, members);
    });
    add_to_set(keyword, instance,
               keyword.has("INTERNAL") ? ElementSet::Use::internal : ElementSet::Use::listed,
               std::move(members));
  }

  void read_table_set(const Keyword& keyword, const Instance& instance, const ElementRows* table) {
    std::vector<Rank> members;
    if (table != nullptr) {
      members.reserve(table->size());
      for (std::size_t i = 0; i < table->size(); ++i) add_label(*table->row(i), instance, members);
    }
    add_to_set(keyword, instance, ElementSet::Use::table, std::move(members));
  }

  /// Each line has elements, and which of their faces: without that, those that are free.
  void read_surface(const Keyword& keyword, const Instance& instance) {
    const std::string name = full_name(keyword.value("NAME"), instance);
    const std::string type = squeezed(keyword.value("TYPE"));
    std::vector<Face> found;
    if ((type.empty() || type == "ELEMENT") && !keyword.has("COMBINE") && !keyword.has("CROP")) {
      keyword.for_each_line([&](Fields line) {
        std::vector<Rank> members;
        add_named(line, instance, members);
        const std::string side = squeezed(line.text());
        for (const Rank member : members) add_faces(member, side, found);
      });
    }
    if (found.empty()) return file_.inventory.push_back(item::named("surface", name));
    surfaces_.emplace_back(name, std::move(found));
  }

  void add_faces(Rank member, std::string_view side, std::vector<Face>& found) {
    const Mesh& mesh = file_.mesh;
    if (elements_.empty()) index_elements();
    const std::size_t element = elements_[member];
    if (element == indexer_.size()) return;
    const bool are_shells = mesh.shells && mesh.dimension() == 2;
    if (side.empty()) {
      if (are_shells) return;
      if (!free_faces_) free_faces_ = outer_faces(mesh.blocks);
      found.insert(found.end(), std::ranges::lower_bound(*free_faces_, Face{element, 0}),
                   std::ranges::lower_bound(*free_faces_, Face{element + 1, 0}));
      return;
    }
    // A shell's edges start at E1, or in CalculiX at S3.
    const std::uint32_t skipped = are_shells && side[0] == 'S' ? 2 : 0;
    const Shape shape = mesh.blocks[indexer_.place(element).block].type.shape;
    if (const auto own = side_numbered(shape, as_label(side.substr(1)).value_or(0) - skipped)) {
      found.push_back({element, *own});
    }
  }

  void index_elements() {
    elements_.assign(ids_.size(), indexer_.size());
    std::size_t element = 0;
    for (const Block& block : file_.mesh.blocks) {
      for (std::size_t row = 0; row < block.size(); ++row) elements_[rank(block, row)] = element++;
    }
  }

  [[nodiscard]] std::size_t rank(const Block& block, std::size_t row) const {
    return ids_.find(static_cast<std::uint64_t>(block.ids[row]));
  }

  int new_group(const std::string& name) {
    names_.push_back(name);
    return static_cast<int>(names_.size());
  }

  void group_elements() {
    using Use = ElementSet::Use;
    Memberships memberships(ids_.size());
    for (const Use use : {Use::section, Use::listed, Use::table}) {
      for (const ElementSet& set : sets_) {
        if (set.use == use && !set.members.empty()) {
          memberships.add(new_group(set.name), set.members);
        }
      }
    }
    if (names_.empty()) return;
    Mesh& mesh = file_.mesh;
    for (std::vector<Block>* blocks : {&mesh.blocks, &mesh.boundary}) {
      for (Block& block : *blocks) {
        const int own_dimension = dimension(block.type.shape);
        Buffer<std::uint32_t> regions(block.size());
        for (std::size_t row = 0; row < block.size(); ++row) {
          regions[row] = memberships.region(rank(block, row), own_dimension, mesh);
        }
        block.regions = std::move(regions);
      }
    }
  }

  void group_faces() {
    std::vector<Face> all;
    for (const auto& [name, own] : surfaces_) all.insert(all.end(), own.begin(), own.end());
    if (all.empty()) return;
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    Memberships memberships(all.size());
    for (const auto& [name, own] : surfaces_) {
      std::vector<Rank> members;
      members.reserve(own.size());
      for (const Face& face : own) {
        members.push_back(std::ranges::lower_bound(all, face) - all.begin());
      }
      memberships.add(new_group(name), members);
    }

    // The file gives faces no numbers.
    std::uint64_t id = ids_.tag(ids_.size() - 1);
    if (!file_.id_scopes.empty()) {
      id = instances_.size() * stride_;
      file_.id_scopes.push_back({"face", id});
    }
    Mesh& mesh = file_.mesh;
    std::vector<MarkedFace> marked(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      marked[i] = {all[i], ElementId{++id}, memberships.region(i, mesh.dimension() - 1, mesh)};
    }
    add_boundary_faces(mesh, marked);
  }

  std::span<const Instance> instances_;
  std::uint64_t stride_;
  MeshFile& file_;
  msh::NodeTags ids_;
  ElementIndexer indexer_{file_.mesh.blocks};
  std::vector<std::size_t> elements_;  // by rank: the index, or indexer_.size() on the boundary
  std::optional<std::vector<Face>> free_faces_;
  std::map<std::string, const Instance*> by_name_;
  std::vector<ElementSet> sets_;
  std::map<std::string, std::size_t> set_indices_;
  std::vector<std::pair<std::string, std::vector<Face>>> surfaces_;
  std::vector<std::string> names_;  // of groups, from 1
  std::size_t undefined_ = 0;
  std::size_t spent_ = 0;
};

}  // namespace

void add_groups(std::span<const Instance> instances, const ElementTables& tables,
                std::uint64_t stride, MeshFile& file) {
  GroupReader(instances, stride, file).read(tables);
}

}  // namespace meshcheck::abaqus
