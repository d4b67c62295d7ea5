#include "formats/exodus/exodus.hpp"

#include <fmt/core.h>

#include "formats/exodus/pieces.hpp"
#include "formats/exodus/to_mesh.hpp"
#include "lib/mesh/fill.hpp"

namespace meshcheck::exodus {
namespace {

using containers::Hdf5File;
using containers::NetcdfFile;

/// As NodeLabels, it has writers keep the elements' ids.
struct Source : NodeLabels {
  std::optional<io::Input> input{};  ///< unless there are several
};

bool recognises(std::string_view bytes) {
  using namespace std::string_view_literals;
  return containers::is_classic_netcdf(bytes) &&
         bytes.substr(0, 64 << 10).find("\0\0\0\7num_dim\0"sv) != std::string_view::npos;
}

bool recognises_hdf5(const Hdf5File& file) {
  return file.has("num_dim") &&
         (file.has("coordx") || file.has("coord") || file.has("num_processors"));
}

/// The tables of all the pieces in a set, of which one has been read.
std::vector<Tables> read_set(const std::vector<PieceName>& set, const PieceName& named,
                             const Tables& own) {
  if (set.size() != named.count) {
    PieceName missing{named.whole, named.count};
    while (missing.rank < set.size() && set[missing.rank].rank == missing.rank) ++missing.rank;
    throw FileError(
        missing.path(), "",
        fmt::format("this piece is missing: only {} of the {} are there", set.size(), named.count));
  }
  std::vector<Tables> pieces(set.size());
  parallel_for(set.size(), 1, [&](std::size_t rank, std::size_t) {
    pieces[rank] =
        rank == named.rank ? own : read_tables(NetcdfFile(own.input.open_part(set[rank].path())));
  });
  return pieces;
}

/// A piece stands for its whole set, as it does in ParaView.
MeshFile read_netcdf(const NetcdfFile& netcdf) {
  const io::Input& input = netcdf.input();
  const std::optional<PieceName> piece = PieceName::of(input.name());
  const std::vector<PieceName> set = piece ? set_of(*piece) : std::vector<PieceName>{};
  std::vector<Tables> pieces{read_tables(netcdf)};
  if (piece && set.size() > 1) pieces = read_set(set, *piece, pieces.front());

  MeshFile file = to_mesh(pieces);
  file.name = input.name();
  const auto source = std::make_shared<Source>();
  source->labels = {1, file.mesh.nodes.size()};
  if (pieces.size() == 1) source->input = input;
  file.origin = source;
  file.is_piece = pieces.size() == 1 && pieces.front().processors > 1;
  if (file.is_piece) {
    file.notes.push_back(fmt::format(
        "this is one of {} pieces; the others were not found beside it, and are not checked",
        pieces.front().processors));
  }
  return file;
}

FormatEntry::Names paths_of(const std::vector<PieceName>& pieces) {
  FormatEntry::Names paths;
  paths.reserve(pieces.size());
  for (const PieceName& piece : pieces) paths.push_back(piece.path());
  return paths;
}

/// In a folder, the first piece speaks for the others.
FormatEntry::Names listed_pieces(const io::Input& input) {
  const std::optional<PieceName> piece = PieceName::of(input.name());
  return piece && piece->rank == 0 ? paths_of(set_of(*piece)) : FormatEntry::Names{};
}

MeshFile read_whole(const std::string& whole) {
  const std::vector<PieceName> pieces = pieces_of(whole);
  if (pieces.empty()) throw FileError(whole, "", "there is no such file");
  if (pieces.front().count != pieces.back().count) {
    throw FileError(
        whole, "",
        fmt::format("it is there in {} pieces and in {}; name a piece of one set, like {}",
                    pieces.front().count, pieces.back().count, pieces.front().path()));
  }
  MeshFile file = read_netcdf(NetcdfFile(io::Input::open(pieces.front().path())));
  file.name = whole;
  return file;
}

FormatEntry::Names write_moved(io::Output& out, const MeshFile& file) {
  const auto* source = dynamic_cast<const Source*>(file.origin.get());
  if (source == nullptr || !source->input) {
    throw FileError(out.name(), "",
                    "a mesh in pieces cannot be written back as one Exodus file; join them with "
                    "`epu` first, or write .msh, .vtu or .mesh");
  }
  const NetcdfFile netcdf(*source->input);
  const Column<Point>& nodes = file.mesh.nodes;
  const std::size_t count = nodes.size();
  if (count != source->labels.size()) {
    throw FileError(out.name(), "",
                    "an Exodus file can only be written with the nodes that it had");
  }
  std::vector<containers::NewValues> changes;
  std::size_t axis = 0;
  for (const StoredArray& variable : coordinate_variables(netcdf)) {
    const auto coordinate = [&](std::size_t i) { return nodes[i % count][axis + i / count]; };
    changes.push_back({variable, make_column<double>(variable.size(), coordinate)});
    ++axis;
  }
  netcdf.write_copy(out, changes);
  return {};
}

}  // namespace

/// Nothing, if the file is a piece of a mesh.
std::optional<MeshShare> read_range(const io::Input& input, const RangeRequest& request) {
  if (PieceName::of(input.name())) return std::nullopt;
  const Tables tables = read_tables(NetcdfFile(input));
  if (tables.processors > 1) return std::nullopt;
  MeshShare share = to_range(tables, request.portion);
  share.file.name = input.name();
  return share;
}

FormatEntry entry() {
  const FormatEntry::Extensions extensions{".e", ".exo", ".ex2", ".exii", ".g", ".gen"};
  return {
      .name = "Exodus",
      .extensions = extensions,
      .recognises = recognises,
      .format = Format::exodus,
      .read = [](const io::Input& input,
                 const ReadOptions&) { return read_netcdf(NetcdfFile(input)); },
      .hdf5 = {.recognises = recognises_hdf5,
               .read = [](const Hdf5File& file,
                          const ReadOptions&) { return read_netcdf(NetcdfFile(file)); }},
      .write = {.extensions = extensions, .moved = write_moved},
      .pieces = {.listed = listed_pieces,
                 .numbered = [](const std::string& whole) { return paths_of(pieces_of(whole)); },
                 .read_numbered = read_whole},
      .ranges = {read_range}};
}

}  // namespace meshcheck::exodus
