#include "formats/shares.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "formats/catalogue.hpp"
#include "formats/formats.hpp"
#include "formats/mfem/mfem.hpp"
#include "formats/vtk/read/range.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck {
namespace {

using Into = Division::Into;

void raise_ids(std::span<Block> blocks, std::uint64_t offset) {
  if (offset == 0) return;
  const auto raised = [&](ElementId id) {
    return ElementId{static_cast<std::uint64_t>(id) + offset};
  };
  for (Block& block : blocks) {
    block.first_id = raised(block.first_id);
    block.ids = make_column<ElementId>(block.ids.size(),
                                       [&](std::size_t row) { return raised(block.ids[row]); });
  }
}

MeshShare share_of_pieces(MeshFile file) {
  MeshShare share{std::move(file)};
  if (const std::size_t nodes = share.file.mesh.nodes.size(); nodes > 0)
    share.nodes.add({0, nodes - 1});
  return share;
}

MeshFile read_mfem_share(const std::string& prefix, std::size_t index, std::size_t count) {
  const std::vector<std::string> paths = mfem::piece_paths(prefix);
  const std::size_t first = paths.size() * index / count;
  std::vector<MeshFile> pieces(paths.size() * (index + 1) / count - first);
  parallel_for(pieces.size(), 1, [&](std::size_t i, std::size_t) {
    pieces[i] = mfem::read_piece(paths[first + i]);
    pieces[i].origin = {};  // it would keep the piece's text mapped while the others are read
  });

  MeshFile file{.name = prefix, .format = Format::mfem};
  std::vector<Mesh> meshes;
  std::uint64_t ids = 0;
  std::uint64_t boundary_ids = 0;
  for (MeshFile& piece : pieces) {
    if (meshes.empty()) {
      file.description = fmt::format("{}, in {} pieces", piece.description, paths.size());
    }
    file.notes.insert(file.notes.end(), piece.notes.begin(), piece.notes.end());
    file.inputs.push_back(piece.name);
    raise_ids(piece.mesh.blocks, ids);
    raise_ids(piece.mesh.boundary, boundary_ids);
    boundary_ids += element_count(piece.mesh.boundary);
    ids += element_count(piece.mesh.blocks);
    meshes.push_back(std::move(piece.mesh));
  }
  file.mesh = meshes.size() == 1 ? meshes[0] : join(meshes);
  return file;
}

MeshShare read_any_range(const io::Input& input, Format format, const RangeRequest& request) {
  try {
    if (auto share = entry_of(format).ranges.read(input, request)) return std::move(*share);
  } catch (const std::exception&) {
    // This names the file's first fault, and its true place.
    std::ignore = read_mesh(input, request.options);
    throw;
  }
  return portion_of(read_mesh(input, request.options), request.portion);
}

}  // namespace

Division division_of(const std::string& path) {
  try {
    if (mfem::names_pieces(path)) return {Into::pieces, Format::mfem};
    if (path == "-" || !std::filesystem::is_regular_file(path)) return {};
    const FormatEntry* entry = likely_format(path);
    const io::Input start = io::Input::open_start(path);
    if (entry == nullptr || !entry->format || !start.is_plain_file()) return {};
    const Format format = *entry->format;
    if (format == Format::vtk && vtk::is_list_of_pieces(start)) return {Into::pieces, format};
    const auto [read, suit] = entry->ranges;
    if (read != nullptr && (suit == nullptr || suit(start))) return {Into::ranges, format};
    return {};
  } catch (const std::exception&) {
    return {};  // whoever reads it will say what is wrong
  }
}

MeshShare read_share(const std::string& path, Division division, const RangeRequest& request) {
  if (division.into == Into::ranges)
    return read_any_range(io::Input::open(path), division.format, request);
  const auto [index, count] = request.portion;
  if (division.format == Format::mfem) return share_of_pieces(read_mfem_share(path, index, count));
  const io::Input input = io::Input::open(path);
  std::optional<MeshFile> file = vtk::read_share(input, index, count, request.options);
  if (!file) input.fail("this parallel file lists no pieces");
  if (!file->steps.empty()) input.fail("its pieces have time steps, so check it with one rank");
  return share_of_pieces(std::move(*file));
}

Survey survey_of(const MeshFile& share, Division division) {
  Survey survey{share.description, share.notes, share.inputs, share.mesh.dimension()};
  if (division.into == Into::ranges) return survey;
  const Mesh& mesh = share.mesh;
  if (division.format == Format::mfem) {
    survey.offsets = {element_count(mesh.blocks), element_count(mesh.boundary), mesh.nodes.size()};
    survey.pieces = share.inputs.size();
  } else {
    survey.census = vtk::census(share);
    survey.offsets = {survey.census.cells, survey.census.cells, mesh.nodes.size()};
    survey.pieces = survey.census.pieces;
  }
  return survey;
}

Survey whole_survey(std::span<const Survey> shares, Division division, const ReadOptions& options) {
  Survey whole;
  for (const Survey& share : shares) {
    if (whole.description.empty()) whole.description = share.description;
    whole.notes.insert(whole.notes.end(), share.notes.begin(), share.notes.end());
    whole.inputs.insert(whole.inputs.end(), share.inputs.begin(), share.inputs.end());
    whole.dimension = std::max(whole.dimension, share.dimension);
    whole.pieces += share.pieces;
    whole.census += share.census;
  }
  if (division.into == Into::ranges) {
    whole.notes = shares.back().notes;
  } else if (division.format == Format::vtk) {
    whole.notes = vtk::notes(whole.census, options.wedges);
  }
  return whole;
}

std::optional<ReadOptions> options_to_agree(const Survey& share, const Survey& whole,
                                            ReadOptions options) {
  const WedgeOrder own = vtk::wedge_order(share.census, options.wedges);
  options.wedges = vtk::wedge_order(whole.census, options.wedges);
  const bool has_wedges = share.census.parametric_wedges + share.census.mirrored_wedges > 0;
  return has_wedges && own != options.wedges ? std::optional(options) : std::nullopt;
}

void put_in_place(MeshShare& share, std::span<const Survey> earlier) {
  Offsets sum;
  for (const Survey& survey : earlier) {
    sum.ids += survey.offsets.ids;
    sum.boundary_ids += survey.offsets.boundary_ids;
    sum.nodes += survey.offsets.nodes;
  }
  raise_ids(share.file.mesh.blocks, sum.ids);
  raise_ids(share.file.mesh.boundary, sum.boundary_ids);
  for (Runs::Run& run : share.nodes.runs) run = {run.first + sum.nodes, run.last + sum.nodes};
}

}  // namespace meshcheck
