// Chooses between a copy of the file that was read and a new file.
#include <fmt/core.h>

#include "formats/identify.hpp"
#include "formats/vtk/write/writers.hpp"

namespace meshcheck::vtk {
namespace {

/// The kind of file that a name asks for.
struct FileKind {
  bool legacy = false;
  DatasetKind dataset = DatasetKind::unstructured;  ///< of an XML file
};

FileKind kind_asked(const io::Output& out, const Source* source, bool for_field) {
  const std::string extension = extension_of(out.name());
  if (extension == ".vtp") return {false, DatasetKind::polygonal};
  if (extension == ".vts") return {false, DatasetKind::structured};
  if (for_field && !extension.empty() && extension != ".vtu" && extension != ".vtk") {
    throw FileError(out.name(), "", "a field on a VTK mesh is written as .vtu or .vtk");
  }
  return {extension == ".vtk" ||
          (extension.empty() && for_field && source != nullptr && source->legacy)};
}

bool is_same_kind(const Source& source, FileKind kind) {
  if (source.parallel || kind.legacy != (source.legacy != nullptr)) return false;
  return kind.legacy || kind.dataset == source.pieces.front().kind;
}

/// The steps that were given, and the file's others as they are.
std::vector<Step> all_steps(const Source& source, std::span<const Step> given) {
  std::vector<Step> steps(std::max<std::size_t>(source.times.size(), 1));
  for (const Step& step : given) steps.at(step.file.step) = step;
  ReadOptions options = source.options;
  for (options.step = 0; options.step < steps.size(); ++options.step) {
    Step& step = steps[options.step];
    if (step.file.origin) continue;
    step.file = read(source.input, options);
    if (const auto& field = given.front().field) step.field = read_field(step.file, field->name);
  }
  return steps;
}

void require_legacy_fits(const io::Output& out, const OutputGrid& grid, const Mesh& mesh) {
  bool fits = !needs_degrees(grid.layout);
  for (std::size_t i = 0; i < mesh.weights.size(); ++i) fits &= mesh.weights[i] == 1;
  if (fits) return;
  throw FileError(out.name(), "",
                  "a legacy VTK file can hold neither rational weights nor a degree per axis; "
                  "write a .vtu file instead");
}

void require_dataset(const io::Output& out, FileKind kind, DatasetKind held) {
  if (kind.legacy || kind.dataset == held) return;
  throw FileError(
      out.name(), "",
      fmt::format(
          "a {0} file is written only as a copy of one {0} file{1}; write a .vtu file instead",
          extension_of(out.name()),
          kind.dataset == DatasetKind::structured ? " whose cells keep their points" : ""));
}

void declare_all(Written& written, const Inventory& items) {
  written.inventory.insert(written.inventory.end(), items.begin(), items.end());
}

Written write_copy(io::Output& out, FileKind kind, const Source& source,
                   std::span<const OutputGrid> grids) {
  const std::vector<Piece>& pieces = grids.front().pieces;
  require_dataset(out, kind, pieces.front().kind);
  kind.legacy ? copy_legacy(out, source, pieces.front()) : copy_xml(out, source, grids);
  Written written = grids.front().written;
  for (const OutputGrid& grid : grids) declare_all(written, inventory_of(grid.pieces));
  declare_all(written, source.extras);
  declare_all(written, {item::other_steps});
  return written;
}

Written write_anew(io::Output& out, FileKind kind, std::span<const Piece> steps,
                   std::span<const double> times, Written written) {
  require_dataset(out, kind, DatasetKind::unstructured);
  if (kind.legacy) {
    Piece piece = steps.front();
    write_legacy(out, piece);
    declare_all(written, inventory_of(std::span(&piece, 1)));
    return written;
  }
  write_xml(out, steps, times);
  for (const Piece& step : steps) declare_all(written, inventory_of(std::span(&step, 1)));
  if (!times.empty()) declare_all(written, {item::other_steps, time_value_item});
  return written;
}

/// Nothing, unless the steps are still those of the source.
std::optional<Written> write_from_source(io::Output& out, FileKind kind, const Source& source,
                                         std::span<const Step> given) {
  const bool copy = is_same_kind(source, kind);
  const std::vector<Step> steps =
      kind.legacy || source.times.empty() ? std::vector{given.front()} : all_steps(source, given);
  std::optional<std::vector<OutputGrid>> found = grids_from_source(steps, copy);
  if (!found) return std::nullopt;
  std::vector<OutputGrid>& grids = *found;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    add_results(grids[i], steps[i].file.mesh, steps[i].tags,
                copy && kind.legacy && source.legacy->text);
  }
  replace_field(grids, steps);
  if (kind.legacy) require_legacy_fits(out, grids.front(), steps.front().file.mesh);
  if (copy) return write_copy(out, kind, source, grids);

  std::vector<Piece> pieces;
  pieces.reserve(grids.size());
  for (const OutputGrid& grid : grids) pieces.push_back(joined(grid.pieces));
  return write_anew(out, kind, pieces, source.times, grids.front().written);
}

}  // namespace

Written write_steps(io::Output& out, std::span<const Step> steps) {
  const auto& [file, tags, field] = steps.front();
  const auto* source = dynamic_cast<const Source*>(file.origin.get());
  const FileKind kind = kind_asked(out, source, field.has_value());
  if (source != nullptr) {
    if (std::optional<Written> written = write_from_source(out, kind, *source, steps))
      return *written;
  }
  if (field) throw FileError(file.name, "", "the field's mesh is no longer the one that was read");
  const OutputGrid grid = grid_from_mesh(file, tags);
  if (kind.legacy) require_legacy_fits(out, grid, file.mesh);
  return write_anew(out, kind, grid.pieces, {}, grid.written);
}

Written write(io::Output& out, const MeshFile& file, const Tags& tags) {
  return vtk::write_steps(out, std::array{Step{file, tags}});
}

Written write_field(io::Output& out, const MeshFile& file, const Field& field) {
  return vtk::write_steps(out, std::array{Step{file, {}, field}});
}

}  // namespace meshcheck::vtk
