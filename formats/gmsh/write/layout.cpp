#include "formats/gmsh/write/layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/gmsh/element_tags.hpp"
#include "formats/gmsh/read/table_scanner.hpp"
#include "formats/gmsh/write/new_views.hpp"
#include "formats/labelled_mesh.hpp"
#include "lib/mesh/convert.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/topology/weld.hpp"

namespace meshcheck::msh {
namespace {

bool weights_vary(const Mesh& mesh) {
  for (std::size_t i = 1; i < mesh.weights.size(); ++i) {
    if (mesh.weights[i] != mesh.weights[0]) return true;
  }
  return false;
}

/// The type that holds this one, or else comes closest.
ElementType nearest_gmsh_type(const ElementType& type, bool rational) {
  if (type.shape == Shape::point || find_kind(type) != nullptr) return type;
  // No polynomial holds a rational element, but two more degrees bring it much closer.
  int degree = order(complete_type(type, Basis::equispaced)) + (rational ? 2 : 0);
  while (find_kind(element_type(type.shape, degree)) == nullptr) --degree;
  return element_type(type.shape, degree);
}

Mesh with_gmsh_types(const Mesh& mesh, std::vector<std::string>& notes) {
  const auto rational = [weighted = weights_vary(mesh)](const ElementType& type) {
    return weighted && (type.basis == Basis::bernstein || type.basis == Basis::bspline);
  };
  const auto choose = [&](const ElementType& type) {
    return nearest_gmsh_type(type, rational(type));
  };
  std::map<ElementType, std::size_t> inexact;
  bool converted = false;
  for (const Block& block : mesh.blocks) {
    if (rational(block.type) || !can_hold(choose(block.type), block.type))
      inexact[block.type] += block.size();
    converted |= choose(block.type) != block.type;
  }
  for (const Block& block : mesh.boundary) converted |= choose(block.type) != block.type;
  for (const auto& [type, count] : inexact) {
    notes.push_back(fmt::format(
        "MSH cannot hold these {} {}{} elements of order {} exactly: they are interpolated by "
        "Gmsh's of order {}, whose det J differs",
        count, rational(type) ? "rational " : "", name(type.shape), order(type),
        order(choose(type))));
  }
  Mesh result = converted ? without_unused_nodes(convert(mesh, choose)) : mesh;
  result.weights = {};
  return welded(result);
}

/// A binary view refers to elements in 32 bits.
bool has_long_ids(const Mesh& mesh) {
  for (const Block& block : mesh.blocks) {
    for (std::size_t row = 0; row < block.size(); ++row) {
      if (static_cast<std::uint64_t>(block.id(row)) >= 0x7FFFFFFF) return true;
    }
  }
  return false;
}

/// Gmsh counts from 1, and has one sequence of tags for all dimensions.
void number_from_one(Mesh& mesh) {
  std::uint64_t next = 1;
  for (Block& block : mesh.blocks) {
    Buffer<ElementId> tags(block.size());
    for (std::size_t row = 0; row < tags.size(); ++row) {
      const std::uint64_t tag = static_cast<std::uint64_t>(block.id(row)) + 1;
      tags[row] = ElementId{tag};
      next = std::max(next, tag + 1);
    }
    block.ids = std::move(tags);
  }
  for (Block& block : mesh.boundary) {
    block.ids = {};
    block.first_id = ElementId{std::exchange(next, next + block.size())};
  }
}

NodeTags extended(const NodeTags& tags, std::size_t size) {
  if (tags.consecutive()) return {tags.tag(0), size};
  const std::size_t last = tags.size() - 1;
  const auto tag = [&](std::size_t i) {
    return i <= last ? tags.tag(i) : tags.tag(last) + (i - last);
  };
  return NodeTags(std::array{make_column<std::uint64_t>(size, tag)});
}

/// One link for each map, and one for the pairs that have none. Their entities are yet to be made.
std::vector<PeriodicLink> periodic_links(const Mesh& mesh, const NodeTags& tags) {
  std::vector<PeriodicLink> links(mesh.periodic_maps.size() + 1, {{mesh.dimension() - 1, 0}});
  for (std::size_t i = 0; i < mesh.periodic_maps.size(); ++i) {
    links[i].transform.assign(mesh.periodic_maps[i].begin(), mesh.periodic_maps[i].end());
    links[i].transform.insert(links[i].transform.end(), {0, 0, 0, 1});
  }
  for (const auto& [node, source, map] : mesh.periodic) {
    links.at(map.value_or(links.size() - 1)).nodes.push_back({tags.tag(node), tags.tag(source)});
  }
  std::erase_if(links, [](const PeriodicLink& link) { return link.nodes.empty(); });
  return links;
}

/// A mesh's regions name the model's entities. This gives elements those of their blocks in the
/// file instead, which are the partitions' shares.
void use_partition_entities(const Source& source, std::vector<Block>& blocks,
                            std::vector<Region>& regions) {
  const ElementTags tags(blocks);
  const ElementIndexer indexer(blocks);
  std::vector<std::uint32_t> of_elements;
  for (const Block& block : blocks) {
    for (std::size_t row = 0; row < block.size(); ++row) of_elements.push_back(block.regions[row]);
  }
  for (const auto& [type, runs] : source.elements) {
    for (const ElementRun& run : runs) {
      const auto entity = source.entities.find(run.entity);
      if (entity == source.entities.end()) continue;
      const ElementType& listed = run.kind->type;
      regions.push_back({run.entity.second, entity->second.groups});
      for_each_row(source, run, [&](const ElementRow& row) {
        const std::size_t element = tags.index(row.tag);
        if (element != ElementTags::none && blocks[indexer.place(element).block].type == listed) {
          of_elements[element] = static_cast<std::uint32_t>(regions.size() - 1);
        }
      });
    }
  }
  const Column<std::uint32_t> all(std::move(of_elements));
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    blocks[b].regions = all.slice(indexer.index({b, 0}), blocks[b].size());
  }
}

}  // namespace

std::vector<std::uint64_t> Layout::listed_tags() const {
  std::vector<std::uint64_t> listed;
  for (const RowRange& range : ranges) {
    for (std::size_t row = range.first; row < range.first + range.rows; ++row) {
      listed.push_back(static_cast<std::uint64_t>(block(range.block).id(row)));
    }
  }
  for (const ElementRun& run : passed_over) {
    for_each_row(*source, run, [&](const ElementRow& row) { listed.push_back(row.tag); });
  }
  return listed;
}

Layout new_layout(const MeshFile& file, const Tags& tags, std::vector<std::string>& notes) {
  const Source* source = source_of(file);
  // meshio reads binary $ElementData only if the tags count up through the file.
  const bool binary = std::ranges::none_of(tags.fields, is_constant) && !has_long_ids(file.mesh);
  Layout layout{source, {.binary = binary}, with_gmsh_types(file.mesh, notes)};
  const std::size_t nodes = layout.mesh.nodes.size();
  const auto* labelled = dynamic_cast<const NodeLabels*>(file.origin.get());
  if (source != nullptr) layout.tags = source->tags;
  if (labelled != nullptr) layout.tags = labelled->labels;
  // Nodes that were added to a mesh follow its own, which keep their tags.
  const bool keeps_tags =
      layout.tags.size() > 0 && layout.tags.size() <= nodes && file.mesh.nodes.size() == nodes;
  layout.tags = keeps_tags ? extended(layout.tags, nodes) : NodeTags(1, nodes);
  layout.periodic = periodic_links(layout.mesh, layout.tags);
  if (source != nullptr) {
    layout.variant = {Version::v41, source->variant.binary, source->variant.order};
    for (const auto& [key, entity] : source->entities) {
      if (!entity.share) layout.entities.emplace(key, entity);
    }
    if (keeps_tags && source->mesh.periodic.size() == file.mesh.periodic.size()) {
      layout.periodic = source->periodic;
    }
    if (source->variant.version != Version::v41) {
      notes.push_back(fmt::format(
          "written as MSH 4.1, since version {} has no room for what was added", source->version));
    }
  } else if (labelled == nullptr) {
    number_from_one(layout.mesh);
    notes.emplace_back("Gmsh counts from 1, so each element's tag is its id plus 1");
  }
  place_on_entities(layout, tags, file.group_sets);
  return layout;
}

Layout regrouped_layout(const Source& source, const Mesh& mesh, const Tags& tags) {
  Layout layout{&source, source.variant, mesh, source.tags, source.entities, source.periodic};
  layout.passed_over = source.passed_over;
  if (source.partitioned()) {
    use_partition_entities(source, layout.mesh.blocks, layout.mesh.regions);
    use_partition_entities(source, layout.mesh.boundary, layout.mesh.regions);
  }
  // A file without $Entities now gets one, which must have those that its nodes lie on.
  for (const NodeRun& run : source.nodes) {
    if (!source.partitioning.ghost_entities.contains(run.entity.second))
      layout.entities[run.entity];
  }
  place_on_entities(layout, tags);
  return layout;
}

std::optional<Field> in_gmsh_types(const Field& field, const Mesh& mesh, const Layout& layout) {
  std::map<ElementType, ElementType> choices;
  for (std::size_t b = 0; b < field.parts.size(); ++b) {
    const ElementType& own = field.parts[b].type;
    const ElementType& geometry = layout.mesh.blocks[b].type;
    const ElementType chosen = order(own) == 0 ? own
                               : own == mesh.blocks[b].type || can_hold(geometry, own)
                                   ? geometry
                                   : nearest_gmsh_type(own, false);
    if (chosen != own && chosen != geometry && !can_hold(chosen, own)) return std::nullopt;
    choices.emplace(own, chosen);
  }
  return convert(mesh, field, [&](const ElementType& type) { return choices.at(type); });
}

}  // namespace meshcheck::msh
