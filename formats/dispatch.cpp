#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "formats/formats.hpp"
#include "formats/gmsh/origin.hpp"
#include "formats/identify.hpp"
#include "formats/io/join.hpp"
#include "formats/unread_formats.hpp"
#include "lib/mesh/compare.hpp"

namespace meshcheck {
namespace {

template <class Test>
const FormatEntry* first_entry(Test test) {
  const auto found = std::ranges::find_if(catalogue(), test);
  return found == catalogue().end() ? nullptr : &*found;
}

const FormatEntry* recognising(std::string_view bytes) {
  return first_entry([&](const FormatEntry& entry) {
    return entry.recognises != nullptr && entry.recognises(bytes);
  });
}

const FormatEntry* recognising(const containers::Hdf5File& file) {
  return first_entry([&](const FormatEntry& entry) {
    return entry.hdf5.recognises != nullptr && entry.hdf5.recognises(file);
  });
}

/// Stands for whichever format an HDF5 file that cannot be opened has.
const FormatEntry* some_hdf5_format() {
  return first_entry(
      [](const FormatEntry& entry) { return entry.hdf5.read != nullptr && entry.read == nullptr; });
}

const FormatEntry* named_like(std::string_view path) {
  if (extension_of(path) == ".gz" || extension_of(path) == ".xz") path.remove_suffix(3);
  return first_entry([extension = extension_of(path)](const FormatEntry& entry) {
    return std::ranges::count(entry.extensions, extension) > 0;
  });
}

bool writes(const FormatEntry& entry, std::string_view path) {
  return std::ranges::count(entry.write.extensions, extension_of(path)) > 0;
}

/// The format that any mesh can be written in under this name.
const FormatEntry* writing(std::string_view path) {
  return first_entry(
      [&](const FormatEntry& entry) { return entry.write.mesh != nullptr && writes(entry, path); });
}

/// Writes a file again, with its nodes where they now are.
Conversion write_moved(io::Output& out, const MeshFile& file) {
  const FormatEntry& entry = entry_of(file.format);
  if (!std::ranges::equal(file.mesh.blocks, file.blocks_as_read, same_rows)) {
    throw FileError(
        out.name(), "",
        fmt::format("elements were mirrored or replaced, and a copy of the {} file takes "
                    "only new coordinates; name an output that ends in {}",
                    entry.name, writable_extensions()));
  }
  return {entry.write.moved(out, file)};
}

MeshFile checkable(MeshFile file, const ReadOptions& options) {
  if (file.step != options.step) {
    throw FileError(file.name, "", fmt::format("there is no time step {}", options.step));
  }
  file.blocks_as_read = file.mesh.blocks;
  if (file.mesh.dimension() >= 2) return file;
  std::string cause = "the mesh has no 2D or 3D elements to check";
  if (file.format == Format::gmsh) {
    cause +=
        "; mesh it with `gmsh -2` or `-3`, and note that once any physical group exists, Gmsh "
        "saves only the elements that are in one";
  }
  throw io::NothingToCheck(file.name, cause);
}

const FormatEntry::Fields& fields_of(const MeshFile& file) {
  const FormatEntry& entry = entry_of(file.format);
  if (entry.fields.read != nullptr) return entry.fields;
  throw FileError(file.name, "",
                  fmt::format("meshcheck reads no fields from {} files", entry.name));
}

Conversion account(const MeshFile& file, Written written) {
  return {std::move(written.notes), lost(file, written.inventory)};
}

}  // namespace

MeshFile read_mesh(const io::Input& input, const ReadOptions& options) {
  if (containers::is_hdf5(input.bytes())) {
    const containers::Hdf5File file(input);
    if (const FormatEntry* entry = recognising(file)) {
      return checkable(entry->hdf5.read(file, options), options);
    }
    throw io::NothingToCheck(
        input.name(),
        "this HDF5 file holds no mesh that meshcheck knows; if it is a solution, or has "
        "the arrays of an XDMF file, name the mesh or the .xdmf file");
  }
  const FormatEntry* entry = recognising(input.bytes());
  if (entry == nullptr) input.fail(describe_unreadable(input.bytes()));
  if (entry->read == nullptr) input.fail(refusal(*entry, input.name()));
  return checkable(entry->read(input, options), options);
}

MeshFile read_mesh(const std::string& path, const ReadOptions& options) {
  if (std::error_code absent; path != "-" && !std::filesystem::exists(path, absent)) {
    const FormatEntry* numbered = first_entry([&](const FormatEntry& entry) {
      return entry.pieces.numbered != nullptr && !entry.pieces.numbered(path).empty();
    });
    if (numbered != nullptr) return checkable(numbered->pieces.read_numbered(path), options);
  }
  return read_mesh(io::Input::open(path), options);
}

const FormatEntry* likely_format(const std::string& path) {
  bool is_hdf5 = false;
  const FormatEntry* entry = nullptr;
  try {
    const io::Input start = io::Input::open_start(path);
    is_hdf5 = containers::is_hdf5(start.bytes());
    entry = is_hdf5 ? recognising(containers::Hdf5File(io::Input::open(path)))
                    : recognising(start.bytes());
  } catch (const FileError&) {
    if (is_hdf5) return some_hdf5_format();
  }
  return entry != nullptr ? entry : named_like(path);
}

bool is_known_level(const MeshFile& file) {
  const msh::Source* source = msh::source_of(file);
  const Column<Point>& nodes = file.mesh.nodes;
  // What the reader saw holds only while the nodes are still those that it read.
  return source != nullptr && source->level && nodes.size() == source->mesh.nodes.size() &&
         nodes.address(0) == source->mesh.nodes.address(0);
}

Format output_format(const std::string& path) {
  if (const FormatEntry* entry = writing(path); entry != nullptr && entry->format) {
    return *entry->format;
  }
  if (path == "-" || path == io::standard_output || path == "/dev/stdout" || path == "/dev/null") {
    return Format::vtk;
  }
  std::string cause = "the name of a mesh to write must end in " + writable_extensions();
  if (const auto* entry = first_entry([&](const FormatEntry& own) { return writes(own, path); })) {
    cause += fmt::format("; {} is written only by repair and optimize, from a file in that format",
                         entry->name);
  }
  throw FileError(path, "", cause);
}

bool takes_only_coordinates(const std::string& path, const MeshFile& file) {
  const FormatEntry& own = entry_of(file.format);
  if (own.write.moved == nullptr || !file.origin || writing(path) != nullptr) return false;
  return writes(own, path) || extension_of(path) == extension_of(file.name);
}

std::optional<std::string> companion_path(const std::string& path) {
  const FormatEntry* entry = writing(path);
  if (entry == nullptr || entry->fields.extension.empty()) return std::nullopt;
  return path.substr(0, path.rfind('.')).append(entry->fields.extension);
}

std::vector<std::string> Conversion::warnings() const {
  std::vector<std::string> all = notes;
  if (!lost.empty()) all.push_back(fmt::format("not written: {}", io::joined(lost, "; ")));
  return all;
}

Conversion write_mesh(io::Output& out, const MeshFile& file, const Tags& tags,
                      io::Output* companion) {
  if (tags.arrays.empty() && takes_only_coordinates(out.name(), file))
    return write_moved(out, file);
  const FormatEntry& target = entry_of(output_format(out.name()));
  Tags all = tags;
  if (target.format != file.format && tags.fields.empty()) all.fields = readable_fields(file);
  return account(file, target.write.mesh(out, file, all, companion));
}

std::vector<std::string> write_mesh(const std::string& path, const MeshFile& file) {
  io::Output out(path);
  const Conversion conversion = write_mesh(out, file);
  out.commit();
  return conversion.warnings();
}

Conversion write_steps(io::Output& out, std::span<const Step> steps, io::Output* companion) {
  const auto& [file, tags, field] = steps.front();
  const bool same = field || takes_only_coordinates(out.name(), file);
  const FormatEntry& target = entry_of(same ? file.format : output_format(out.name()));
  if (steps.size() > 1 && target.format == file.format && target.write.steps != nullptr &&
      companion == nullptr) {
    return account(file, target.write.steps(out, steps));
  }
  return field ? write_field(out, file, *field) : write_mesh(out, file, tags, companion);
}

std::vector<std::string> field_names(const MeshFile& file) {
  const auto names = entry_of(file.format).fields.names;
  return names != nullptr ? names(file) : FormatEntry::Names{};
}

std::vector<Field> readable_fields(const MeshFile& file) {
  std::vector<Field> fields;
  if (!file.origin) return fields;
  for (const std::string& name : field_names(file)) {
    try {
      fields.push_back(read_field(file, name));
    } catch (const FileError&) {
      continue;  // no writer declares it, so it is reported as lost
    }
  }
  return fields;
}

std::vector<std::string> field_inputs(const MeshFile& file, const std::string& name) {
  const FormatEntry& entry = entry_of(file.format);
  if (entry.fields.extension.empty()) return {};
  std::vector<std::string> paths;
  if (entry.pieces.numbered != nullptr) paths = entry.pieces.numbered(name);
  paths.push_back(name);
  return paths;
}

Field read_field(const MeshFile& file, const std::string& name) {
  return fields_of(file).read(file, name);
}

Conversion write_field(io::Output& out, const MeshFile& file, const Field& field) {
  const FormatEntry::Fields& fields = fields_of(file);
  Written written = fields.write(out, file, field);
  // A field's own file does not stand in for the mesh file, so it loses nothing of that.
  if (!fields.extension.empty()) return {std::move(written.notes)};
  return account(file, std::move(written));
}

}  // namespace meshcheck
