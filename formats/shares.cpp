#include "formats/shares.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "formats/exodus/exodus.hpp"
#include "formats/formats.hpp"
#include "formats/gmsh/gmsh.hpp"
#include "formats/hopr/hopr.hpp"
#include "formats/io/cursor.hpp"
#include "formats/mfem/mfem.hpp"
#include "formats/nek/nek.hpp"
#include "formats/vtk/read/range.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck {
namespace {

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
  parallel_for(pieces.size(), 1,
               [&](std::size_t i, std::size_t) { pieces[i] = mfem::read_piece(paths[first + i]); });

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

Division vtk_division(std::string_view start) {
  const auto has = [&](std::string_view words) { return start.find(words) != start.npos; };
  if (has("TimeValues")) return Division::none;
  if (has("<PUnstructuredGrid") || has("<PPolyData")) return Division::vtk_pieces;
  const bool raw = has("<UnstructuredGrid") && has("encoding=\"raw\"");
  return raw ? Division::vtu_ranges : Division::none;
}

Division msh_division(const io::Input& input) {
  io::Cursor words(input);
  if (words.word("a section") != "$MeshFormat") return Division::none;
  std::ignore = words.word("the version");
  return words.word("the file type") == "1" ? Division::msh_ranges : Division::none;
}

MeshShare read_msh_range(const io::Input& input, Portion portion) {
  msh::ElementRange range = msh::read_element_range(input, portion.index, portion.count);
  const auto other_nodes = [path = input.name()](const Runs& tags) {
    const auto [count, first] = msh::nodes_other_than(io::Input::open(path), tags);
    return UnusedNodes{count, first};
  };
  return {std::move(range.file), std::move(range.tags), NodeIdentity::number, other_nodes};
}

std::optional<MeshShare> read_only_range(const io::Input& input, Division division, Portion portion,
                                         const ReadOptions& options, NodeIdentity identity) {
  switch (division) {
    case Division::hopr_ranges:
      return hopr::read_range(containers::Hdf5File(input), portion, identity);
    case Division::exodus_ranges: return exodus::read_range(input, portion);
    case Division::re2_ranges: return nek::read_re2_range(input, portion, options);
    default: return vtk::read_range(input, portion);
  }
}

MeshShare read_any_range(const io::Input& input, Division division, Portion portion,
                         const ReadOptions& options, NodeIdentity identity) {
  try {
    if (auto share = read_only_range(input, division, portion, options, identity))
      return std::move(*share);
  } catch (const std::exception&) {
    std::ignore = read_mesh(input, options);  // names the file's first fault, and its true place
    throw;
  }
  return portion_of(read_mesh(input, options), portion);
}

}  // namespace

Division division_of(const std::string& path) {
  try {
    if (mfem::names_pieces(path)) return Division::mfem_pieces;
    if (path == "-" || !std::filesystem::is_regular_file(path)) return Division::none;
    const FormatEntry* entry = likely_format(path);
    const io::Input start = io::Input::open_start(path);
    if (entry == nullptr || !entry->format || !start.is_plain_file()) return Division::none;
    switch (*entry->format) {
      case Format::gmsh: return msh_division(start);
      case Format::vtk: return vtk_division(start.bytes().substr(0, 1 << 20));
      case Format::hopr: return Division::hopr_ranges;
      case Format::exodus: return Division::exodus_ranges;
      case Format::nek_re2: return Division::re2_ranges;
      default: return Division::none;
    }
  } catch (const std::exception&) {
    return Division::none;  // whoever reads it will say what is wrong
  }
}

MeshShare read_share(const std::string& path, Division division, Portion portion,
                     const ReadOptions& options, NodeIdentity identity) {
  const auto [index, count] = portion;
  if (division == Division::mfem_pieces)
    return share_of_pieces(read_mfem_share(path, index, count));
  const io::Input input = io::Input::open(path);
  if (division == Division::msh_ranges) return read_msh_range(input, portion);
  if (is_by_ranges(division)) return read_any_range(input, division, portion, options, identity);
  std::optional<MeshFile> file = vtk::read_share(input, index, count, options);
  if (!file) input.fail("this parallel file lists no pieces");
  if (!file->steps.empty()) input.fail("its pieces have time steps, so check it with one rank");
  return share_of_pieces(std::move(*file));
}

Survey survey_of(const MeshFile& share, Division division) {
  Survey survey{share.description, share.notes, share.inputs, share.mesh.dimension()};
  const Mesh& mesh = share.mesh;
  if (division == Division::mfem_pieces) {
    survey.offsets = {element_count(mesh.blocks), element_count(mesh.boundary), mesh.nodes.size()};
    survey.pieces = share.inputs.size();
  }
  if (division == Division::vtk_pieces) {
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
  if (is_by_ranges(division)) whole.notes = shares.back().notes;
  if (division == Division::vtk_pieces) whole.notes = vtk::notes(whole.census, options.wedges);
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
