// Reading a file, with the pieces that it lists.
#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "formats/containers/xml.hpp"
#include "formats/vtk/read/parsers.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::vtk {
namespace {

bool is_xml(std::string_view bytes) { return containers::has_xml_root(bytes, "VTKFile"); }

Contents read_contents(const io::Input& input, std::size_t step) {
  if (is_legacy(input.bytes())) return read_legacy(input);
  if (!is_xml(input.bytes())) input.fail("this is not a VTK file");
  return read_xml(input, step);
}

/// Gives the contents of a parallel file one of `shares` runs of its pieces.
void read_pieces(const io::Input& input, Contents& whole, std::size_t step, std::size_t share,
                 std::size_t shares) {
  const std::size_t count = whole.piece_paths.size();
  const std::size_t first = count * share / shares;
  std::vector<Contents> parts(count * (share + 1) / shares - first);
  parallel_for(parts.size(), 1, [&](std::size_t i, std::size_t) {
    const io::Input piece = input.open_part(whole.piece_paths[first + i]);
    parts[i] = read_contents(piece, step);
    if (!parts[i].piece_paths.empty()) piece.fail("a piece cannot itself be a list of pieces");
  });
  whole.description = fmt::format("VTK XML, {} piece{}", count, count == 1 ? "" : "s");
  for (Contents& part : parts) {
    std::ranges::move(part.pieces, std::back_inserter(whole.pieces));
    std::ranges::move(part.extras, std::back_inserter(whole.extras));
    if (part.times.size() > whole.times.size()) whole.times = std::move(part.times);
  }
}

Inventory take_inventory(const Source& source) {
  Inventory inventory = inventory_of(source.pieces);
  std::ranges::copy(source.extras, std::back_inserter(inventory));
  if (source.census.ghosts > 0) inventory.emplace_back(ghost_cells_item);
  if (source.census.hidden > 0) inventory.emplace_back(hidden_cells_item);
  if (source.census.left_out > 0) inventory.emplace_back(other_cells_item);
  return inventory;
}

}  // namespace

MeshFile make_file(const io::Input& input, Contents contents, const ReadOptions& options) {
  const auto source = std::make_shared<Source>();
  source->input = input;
  source->options = options;
  source->parallel = !contents.piece_paths.empty() || contents.in_hdf5;
  source->legacy = std::move(contents.legacy);
  source->pieces = std::move(contents.pieces);
  if (!source->pieces.empty()) source->pieces.front().field_data.append(contents.field_data);
  // The steps of an HDF5 file may differ in their cells, so they are not written as one file.
  if (!contents.in_hdf5) source->times = contents.times;
  source->extras = std::move(contents.extras);
  if (contents.times.size() == 1) source->extras.emplace_back(time_value_item);
  assemble(*source, options.wedges);

  if (contents.times.size() == 1) contents.times.clear();
  const std::size_t step = options.step < contents.times.size() ? options.step : 0;
  contents.piece_paths.insert(contents.piece_paths.begin(), input.name());
  return {.mesh = source->mesh,
          .name = input.name(),
          .format = contents.in_hdf5 ? Format::vtkhdf : Format::vtk,
          .description = std::move(contents.description),
          .notes = notes(source->census, options.wedges),
          .inputs = std::move(contents.piece_paths),
          .origin = source,
          .steps = std::move(contents.times),
          .step = step,
          .inventory = take_inventory(*source),
          .is_piece = source->census.ghosts > 0 && !source->mesh.pieced};
}

bool recognises(std::string_view bytes) { return is_legacy(bytes) || is_xml(bytes); }

MeshFile read(const io::Input& input, const ReadOptions& options) {
  Contents contents = read_contents(input, options.step);
  if (!contents.piece_paths.empty()) read_pieces(input, contents, options.step, 0, 1);
  return make_file(input, std::move(contents), options);
}

std::optional<MeshFile> read_share(const io::Input& input, std::size_t share, std::size_t shares,
                                   const ReadOptions& options) {
  if (piece_paths(input).empty()) return std::nullopt;
  Contents contents = read_xml(input, options.step);
  read_pieces(input, contents, options.step, share, shares);
  return make_file(input, std::move(contents), options);
}

Census& Census::operator+=(const Census& other) {
  cells += other.cells;
  ghosts += other.ghosts;
  left_out += other.left_out;
  parametric_wedges += other.parametric_wedges;
  mirrored_wedges += other.mirrored_wedges;
  hidden += other.hidden;
  pieces += other.pieces;
  return *this;
}

Census census(const MeshFile& file) { return source_of(file).census; }

WedgeOrder wedge_order(const Census& census, WedgeOrder asked) {
  if (asked != WedgeOrder::majority) return asked;
  return census.mirrored_wedges > census.parametric_wedges ? WedgeOrder::mirrored
                                                           : WedgeOrder::parametric;
}

std::vector<std::string> notes(const Census& census, WedgeOrder asked) {
  std::vector<std::string> found;
  const std::uint64_t wedges = census.parametric_wedges + census.mirrored_wedges;
  if (wedges > 0 && asked == WedgeOrder::majority) {
    const bool mirrored = wedge_order(census, asked) == WedgeOrder::mirrored;
    found.push_back(fmt::format(
        "wedges are taken in the {}, which {} of {} have; --wedge-order {} takes the other",
        mirrored ? "mirrored order of VTK before 9.7" : "parametric order of VTK from 9.7",
        std::max(census.parametric_wedges, census.mirrored_wedges), wedges,
        mirrored ? "parametric" : "mirrored"));
  }
  if (census.ghosts > 0) {
    found.push_back(fmt::format("ghost cells, which copy another piece's, are skipped: {} of {}",
                                census.ghosts, census.cells));
  }
  if (census.hidden > 0) {
    found.push_back(
        fmt::format("cells that are hidden, or have a blanked point, are left out: {} of {}",
                    census.hidden, census.cells));
  }
  if (census.left_out > 0) {
    found.push_back(fmt::format(
        "polylines, polygons and the like below the mesh's dimension are left out: {} of {} cells",
        census.left_out, census.cells));
  }
  return found;
}

}  // namespace meshcheck::vtk
