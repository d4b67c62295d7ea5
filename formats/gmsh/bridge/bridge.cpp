#include "formats/gmsh/bridge/bridge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "formats/gmsh/bridge/process.hpp"
#include "formats/gmsh/bridge/protocol.hpp"
#include "formats/gmsh/bridge/tidy.hpp"
#include "formats/gmsh/outline.hpp"

namespace meshcheck::msh::bridge {
namespace {

bool is_hdf5_with(std::string_view bytes, std::string_view group) {
  return bytes.starts_with("\x89HDF") && bytes.find(group) != std::string_view::npos;
}

bool is_med(std::string_view bytes) { return is_hdf5_with(bytes, "ENS_MAA"); }

bool is_cgns(std::string_view bytes) {
  return is_hdf5_with(bytes, "CGNSLibraryVersion") ||
         bytes.substr(0, 32).find("ADF Database") != std::string_view::npos;
}

struct ForeignFormat {
  std::string_view description;
  std::string_view name;
  bool (*recognises)(std::string_view);
  TidyFile (*tidy)(const io::Input&);  // null: the SDK gets the bytes as they are
};

constexpr auto foreign_formats = std::to_array<ForeignFormat>({
    {"I-DEAS UNV", unv_name, is_unv, tidy_unv},
    {"Medit", medit_name, is_medit, tidy_medit},
    {"MED", med_name, is_med, nullptr},
    {"CGNS", cgns_name, is_cgns, nullptr},
    {"Nastran", nastran_name, is_nastran, tidy_nastran},
});

const ForeignFormat* find_foreign_format(std::string_view bytes) {
  const auto* found = std::ranges::find_if(
      foreign_formats, [&](const ForeignFormat& format) { return format.recognises(bytes); });
  return found == foreign_formats.end() ? nullptr : found;
}

Census take_census(const Outline& outline) {
  Census census;
  for (const auto& [type, runs] : outline.elements) {
    if (dimension(type.shape) < 2) continue;
    for (const ElementRun& run : runs) census.add(run.rows, run.kind->nodes());
  }
  return census;
}

/// Reads the SDK's result, once sure that it has lost no element.
MeshFile read_conversion(const io::Input& input, const Conversion& conversion,
                         const std::optional<Census>& expected) {
  Outline outline = read_outline(conversion.msh);
  if (const Census found = take_census(outline); expected && found != *expected) {
    input.fail(
        fmt::format("the file has {} 2D and 3D elements that list {} nodes, but this version "
                    "of the Gmsh SDK reads {} that list {}",
                    expected->elements, expected->nodes, found.elements, found.nodes));
  }
  MeshFile file = read_whole(std::move(outline));
  file.name = input.name();
  file.inputs = {input.name()};
  for (const std::string& warning : conversion.warnings) {
    if (!expected && warning.find("lement") != std::string::npos) {
      input.fail("the Gmsh SDK may have left elements out: " + warning);
    }
    constexpr std::size_t most_notes = 5;
    if (file.notes.size() < most_notes) file.notes.push_back("the Gmsh SDK warns: " + warning);
  }
  return file;
}

}  // namespace

bool recognises(std::string_view bytes) { return find_foreign_format(bytes) != nullptr; }

MeshFile read(const io::Input& input, const ReadOptions& /*options*/) {
  const ForeignFormat* format = find_foreign_format(input.bytes());
  if (format == nullptr) input.fail("this is no format that the Gmsh bridge reads");
  MeshFile file;
  if (format->tidy == nullptr) {
    file = read_conversion(input, run(input, format->name, input.bytes()), std::nullopt);
  } else {
    const TidyFile tidy = format->tidy(input);
    if (tidy.census.elements == 0) input.fail("the mesh has no 2D or 3D elements to check");
    file = read_conversion(input, run(input, format->name, tidy.text), tidy.census);
  }
  file.description = fmt::format("{}, through the Gmsh SDK", format->description);
  return file;
}

MeshFile read_msh(const io::Input& input) {
  // The headers show a cut or a false count at once and by place, which the SDK would not.
  const Outline outline = read_outline(input);
  const std::string_view bytes = input.bytes().substr(input.bytes().find(msh_start));
  MeshFile file = read_conversion(input, run(input, msh_name, bytes), take_census(outline));
  std::vector<Copy> copies;
  if (outline.source.variant.version == Version::v2) copies = merge_copies(file);
  const MeshFile original = describe(outline);
  file.description = original.description;
  file.notes.insert(file.notes.end(), original.notes.begin(), original.notes.end());

  // Tags are unchanged, so the file's own fields still apply.
  auto source = std::make_shared<Source>(*source_of(file));
  source->variant = outline.source.variant;
  source->copies = std::move(copies);
  source->partitioned = outline.source.partitioned;
  source->sections = outline.source.sections;
  source->blocks = file.mesh.blocks;
  file.origin = std::move(source);
  return file;
}

}  // namespace meshcheck::msh::bridge
