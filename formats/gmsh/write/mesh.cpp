// Writing a mesh: as a copy of its source with the changes made, or else from scratch.
#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "formats/gmsh/gmsh.hpp"
#include "formats/gmsh/write/edited_tables.hpp"
#include "formats/gmsh/write/edited_views.hpp"
#include "formats/gmsh/write/layout.hpp"
#include "formats/gmsh/write/new_views.hpp"
#include "lib/mesh/compare.hpp"

namespace meshcheck::msh {
namespace {

bool lists_elements(const Section& section) {
  return section.name == "Elements" || section.name == "ELM";
}

/// Whether the group of marked elements is to be made, or an earlier one emptied.
bool changes_groups(const Mesh& mesh, const Tags& tags) {
  return !tags.marked.empty() || std::ranges::any_of(mesh.group_names, [&](const auto& named) {
    return named.second == tags.marked_name;
  });
}

/// Where further views can go: Gmsh reads no more of the mesh after the first.
std::size_t place_for_views(std::span<const Section> sections) {
  std::size_t place = sections.size();
  for (std::size_t i = place; i-- > 0 && (!sections[i].of_mesh || sections[i].repeated);) {
    if (is_view(sections[i])) place = i;
  }
  return place;
}

/// Writes the source's bytes again, but for what has changed and for its repeats of the mesh.
class SourceCopier {
 public:
  SourceCopier(io::Output& out, const MeshFile& file, const Tags& tags, const EditedViews& views)
      : out_(out),
        source_(*source_of(file)),
        mesh_(file.mesh),
        tags_(tags),
        views_(views),
        written_{{}, inventory_of(file)} {}

  Written copy(std::span<const std::string> result_names) && {
    if (changes_groups(mesh_, tags_)) prepare_groups();
    const std::string_view bytes = source_.input.bytes();
    const std::vector<Section>& sections = source_.sections;
    const std::size_t place = place_for_views(sections);
    std::size_t copied = 0;
    for (std::size_t i = 0; i < sections.size(); ++i) {
      out_.write(bytes.substr(copied, source_.offset(sections[i].whole) - copied));
      copied = source_.offset(sections[i].whole) + sections[i].whole.size();
      if (i == place) write_results(sections[i].variant, result_names);
      if (!sections[i].repeated) copy_section(sections[i]);
    }
    out_.write(bytes.substr(copied));
    if (place == sections.size() && !result_names.empty()) {
      if (!bytes.ends_with('\n')) out_.write("\n");
      write_results(sections.back().variant, result_names);
    }
    note_stale_data();
    return std::move(written_);
  }

 private:
  void prepare_groups() {
    if (!source_.variant.labels_elements()) {
      regrouped_ = regrouped_layout(source_, mesh_, tags_);
    } else {
      written_.notes.push_back(fmt::format(
          "the group {} is not set, since MSH 2 could do so only by listing elements twice; the "
          "views show the same",
          io::excerpt(tags_.marked_name)));
    }
  }

  void copy_section(const Section& section) {
    if (!section.of_mesh) return out_.write(views_.text(section));
    if (regrouped_) {
      if (!std::exchange(wrote_entities_, true)) write_names_and_entities(out_, *regrouped_);
      if (section.name == "PhysicalNames" || section.name.ends_with("Entities")) return;
      if (lists_elements(section)) {
        if (!std::exchange(wrote_elements_, true)) write_elements(out_, *regrouped_);
        return;
      }
    }
    if (lists_elements(section)) return copy_elements(out_, source_, section, mesh_);
    moved_parametric_ += copy_nodes(out_, source_, section, mesh_);  // it copies any other whole
  }

  void write_results(const Variant& variant, std::span<const std::string> names) {
    const ViewWriter writer(out_, variant, mesh_, source_.tags);
    for (std::size_t i = 0; i < names.size(); ++i) writer.write(names[i], tags_.arrays[i]);
  }

  void note_stale_data() {
    if (moved_parametric_ > 0) {
      written_.notes.push_back(fmt::format(
          "the parametric coordinates of the nodes that moved ({}) are still those of their old "
          "places",
          moved_parametric_));
    }
    if (source_.partitioning.ghosts > 0 && !same_points(mesh_.nodes, source_.mesh.nodes)) {
      written_.notes.emplace_back(
          "where another partition's file has ghosts of this one's elements, they have not moved");
    }
  }

  io::Output& out_;
  const Source& source_;
  const Mesh& mesh_;
  const Tags& tags_;
  const EditedViews& views_;
  Written written_;
  std::optional<Layout> regrouped_;
  bool wrote_entities_ = false;
  bool wrote_elements_ = false;
  std::size_t moved_parametric_ = 0;
};

/// Version 1 has no views. Version 2 has no room for a second group, and becomes 4.1 for its sake
/// unless that would lose something.
bool can_copy(const Source& source, const Mesh& mesh, const Tags& tags) {
  if (!tags.fields.empty() || !differs_only_in_tables(source, mesh)) return false;
  switch (source.variant.version) {
    case Version::v1: return tags.arrays.empty() && tags.marked.empty();
    case Version::v2:
      return !changes_groups(mesh, tags) || source.partitioned() || source.parametric();
    default: return true;
  }
}

/// Copies the sections that are no part of the mesh, and declares them.
void copy_other_sections(io::Output& out, const Layout& layout, const EditedViews& views,
                         const MeshFile& file, Inventory& written) {
  Variant present = layout.variant;
  for (const Section& section : layout.source->sections) {
    const std::string_view text = views.text(section);
    if (section.of_mesh || section.name == "MeshFormat" || text.empty()) continue;
    const Variant own{Version::v41, section.variant.binary, section.variant.order};
    if (is_view(section) && own != std::exchange(present, own)) write_format(out, own);
    out.write(text);
    if (!text.ends_with('\n')) out.write("\n");
    declare(written, section_item(section));
  }
  for (const std::string& name : msh::field_names(file)) written.push_back(item::field(name));
  for (const View& view : find_views(*layout.source)) written.push_back(boundary_values_item(view));
}

Written write_from_scratch(io::Output& out, const MeshFile& file, const Tags& tags,
                           const EditedViews* views, std::span<const std::string> result_names) {
  if (file.mesh.blocks.empty())
    throw FileError(out.name(), "", "the mesh has no elements to write");
  Written written{{}, inventory_of(file.mesh)};
  const Layout layout = new_layout(file, tags, written.notes);
  write_format(out, layout.variant);
  write_names_and_entities(out, layout);
  write_nodes(out, layout);
  write_elements(out, layout);
  write_periodic(out, layout);
  written.inventory.emplace_back(entities_item);
  written.inventory.emplace_back(item::periodic_links);
  for (const GroupSet& set : file.group_sets) written.inventory.push_back(item::set(set.name));

  const ViewWriter writer(out, layout.variant, layout.mesh, layout.tags);
  for (std::size_t i = 0; i < tags.arrays.size(); ++i)
    writer.write(result_names[i], tags.arrays[i]);
  for (const Field& field : tags.fields) {
    if (const std::optional<Field> converted = in_gmsh_types(field, file.mesh, layout)) {
      writer.write(*converted, layout.listed_tags());
      written.inventory.push_back(item::field(field.name));
    }
  }
  // Views cite nodes by tag.
  if (views != nullptr && layout.tags.size() == layout.source->tags.size()) {
    copy_other_sections(out, layout, *views, file, written.inventory);
  }
  return written;
}

Written write_with_views(io::Output& out, const MeshFile& file, const Tags& tags,
                         EditedViews& views) {
  const std::vector<std::string> names = views.make_way_for(tags.arrays);
  Written written = can_copy(*source_of(file), file.mesh, tags)
                        ? SourceCopier(out, file, tags, views).copy(names)
                        : write_from_scratch(out, file, tags, &views, names);
  for (const std::string& lost : views.lost()) std::erase(written.inventory, lost);
  return written;
}

}  // namespace

Written write(io::Output& out, const MeshFile& file, const Tags& tags) {
  if (const Source* source = source_of(file)) {
    EditedViews views(*source, file.mesh);
    return write_with_views(out, file, tags, views);
  }
  std::vector<std::string> names;
  for (const CellArray& result : tags.arrays) {
    std::string& name = names.emplace_back(result.name);
    while (std::ranges::count(tags.fields, name, &Field::name) > 0) name = set_apart(name);
  }
  return write_from_scratch(out, file, tags, nullptr, names);
}

Written write_field(io::Output& out, const MeshFile& file, const Field& field) {
  if (const Source* source = source_of(file)) {
    EditedViews views(*source, file.mesh);
    if (views.replace(field)) return write_with_views(out, file, {}, views);
  }
  return write(out, file, {.fields = {field}});
}

}  // namespace meshcheck::msh
