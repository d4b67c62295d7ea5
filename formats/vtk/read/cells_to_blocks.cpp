#include "formats/vtk/read/cells_to_blocks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <stdexcept>

#include "lib/support/parallel.hpp"

namespace meshcheck::vtk {
namespace {

/// Cells of one kind that lie in no more runs than this are used where they lie.
constexpr std::size_t most_runs_in_place = 8;

/// What cells must have in common to share a block.
struct CellKind {
  CellCode code{};
  Presence presence{};
  std::size_t points = 0;
  std::optional<LatticePoint> degrees{};

  friend auto operator<=>(const CellKind&, const CellKind&) = default;
};

struct CellRun {
  std::size_t first = 0;
  std::size_t count = 0;
};

std::size_t count_cells(std::span<const CellRun> runs) {
  std::size_t count = 0;
  for (const CellRun& run : runs) count += run.count;
  return count;
}

/// A piece's connectivity as integers of 4 or 8 bytes.
Array wide_connectivity(const Piece& piece, Indices checking) {
  Array indices = piece.cells.connectivity;
  if (indices.type < Scalar::int32 || indices.type > Scalar::uint64) {
    indices.values = packed_bytes(column<std::int64_t>(indices));
    indices.type = Scalar::int64;
  }
  if (checking == Indices::unchecked) return indices;
  const Bytes bytes = decode(indices);
  const auto check = [&]<class T>(T) {
    const Column<T> values(bytes.view.data(), indices.size(), sizeof(T));
    parallel_for(values.size(), array_grain, [&](std::size_t begin, std::size_t end) {
      const std::uint64_t points = piece.points.tuples;
      std::size_t at = begin;
      while (at < end && static_cast<std::uint64_t>(values[at]) < points) ++at;
      if (at == end) return;
      std::size_t cell = 0;
      while (piece.cells.begin(cell + 1) <= at) ++cell;
      indices.fail(at, fmt::format("cell {} uses point {}, but there are {} points", cell,
                                   values[at], points));
    });
  };
  with_type(indices.type, [&]<class T>(T zero) {
    if constexpr (std::is_integral_v<T> && sizeof(T) >= 4) check(zero);
  });
  return indices;
}

/// The values of an array that must have this shape, or none if `array` is null.
Column<std::int64_t> integers_of(const Array* array, std::size_t tuples, std::size_t components) {
  if (array == nullptr) return {};
  if (array->tuples != tuples || array->components != components ||
      array->content == Content::strings) {
    array->fail(0, fmt::format("array {} must have {} x {} values", io::excerpt(array->name),
                               tuples, components));
  }
  return column<std::int64_t>(*array);
}

/// Each cell's presence, or none if the piece has no array that bears on it.
Buffer<Presence> find_presences(const Piece& piece) {
  const std::size_t size = piece.cells.size();
  const auto types = integers_of(piece.cell_data.find(ghost_types_name), size, 1);
  const auto levels = integers_of(piece.cell_data.find(ghost_levels_name), size, 1);
  const std::vector<bool> blanked = hidden_points(piece);
  if (types.empty() && levels.empty() && blanked.empty()) return {};

  const auto points =
      blanked.empty() ? Column<std::int64_t>() : column<std::int64_t>(piece.cells.connectivity);
  const int hiding =
      piece.kind == DatasetKind::structured ? hidden_cell | refined_cell : hidden_cell;
  Buffer<Presence> presences(size);
  for (std::size_t cell = 0; cell < size; ++cell) {
    const bool ghost =
        types.empty() ? !levels.empty() && levels[cell] > 0 : (types[cell] & duplicate_cell) != 0;
    bool hidden = !types.empty() && (types[cell] & hiding) != 0;
    for (std::size_t i = 0; i < piece.cells.points(cell) && !blanked.empty(); ++i) {
      hidden |= blanked[points[piece.cells.begin(cell) + i]];
    }
    presences[cell] = hidden ? Presence::hidden : ghost ? Presence::ghost : Presence::own;
  }
  return presences;
}

/// The connectivity has been checked, if any points are blanked.
std::map<CellKind, std::vector<CellRun>> find_runs(const Piece& piece) {
  const Column<std::uint8_t> codes = column<std::uint8_t>(piece.types);
  const auto degrees = integers_of(piece.cell_data.with_role(degrees_role), piece.cells.size(), 3);
  const Buffer<Presence> presences = find_presences(piece);

  std::map<CellKind, std::vector<CellRun>> runs;
  CellRun* run = nullptr;
  CellKind previous;
  for (std::size_t cell = 0; cell < piece.cells.size(); ++cell) {
    CellKind kind{CellCode{codes[cell]}, presences.empty() ? Presence::own : presences[cell],
                  piece.cells.points(cell)};
    if (!degrees.empty()) {
      const auto degree = [&](std::size_t axis) {
        return static_cast<int>(std::clamp<std::int64_t>(degrees[3 * cell + axis], -1, 1 << 30));
      };
      kind.degrees = {degree(0), degree(1), degree(2)};
    }
    if (run == nullptr || kind != previous) {
      run = &runs[kind].emplace_back(CellRun{cell});
      previous = kind;
    }
    ++run->count;
  }
  return runs;
}

/// Makes blocks out of runs of one piece's cells.
class BlockMaker {
 public:
  BlockMaker(const Piece& piece, PieceStart start, const Column<std::uint32_t>& regions,
             Indices checking)
      : piece_(piece), start_(start), regions_(regions) {
    const Array indices = wide_connectivity(piece, checking);
    indices_ = decode(indices);
    width_ = size_of(indices.type);
  }

  void add(const CellKind& kind, std::span<const CellRun> runs, std::vector<CellBlock>& blocks) {
    const ElementType type = element_of(kind, runs.front().first);
    // The base wraps around, and so adds the earlier pieces' nodes.
    const Connectivity::Layout layout{
        kind.points * width_, width_, 0 - std::uint64_t{start_.node},
        point_order(kind.code, type, {.old_hexahedra = piece_.old_hexahedra})};
    if (runs.size() > most_runs_in_place) {
      blocks.push_back({kind.code, kind.presence, gathered(type, layout, runs)});
      return;
    }
    for (const auto& [first, count] : runs) {
      blocks.push_back({kind.code,
                        kind.presence,
                        {.type = type,
                         .nodes = {row(first), count, layout, indices_.owner},
                         .first_id = ElementId{start_.id + first},
                         .regions = regions_.empty() ? regions_ : regions_.slice(first, count)}});
    }
  }

 private:
  [[nodiscard]] const char* row(std::size_t cell) const {
    return indices_.view.data() + piece_.cells.begin(cell) * width_;
  }

  [[nodiscard]] ElementType element_of(const CellKind& kind, std::size_t cell) const {
    try {
      return cell_element(kind.code, kind.points, kind.degrees);
    } catch (const std::invalid_argument& cause) {
      piece_.types.fail(cell, fmt::format("cell {} {}", cell, cause.what()));
    }
  }

  [[nodiscard]] Block gathered(const ElementType& type, const Connectivity::Layout& layout,
                               std::span<const CellRun> runs) const {
    Buffer<ElementId> ids(count_cells(runs));
    ElementId* next = ids.data();
    for (const auto& [first, count] : runs) {
      for (std::size_t i = 0; i < count; ++i) *next++ = ElementId{start_.id + first + i};
    }
    Buffer<char> rows(ids.size() * layout.stride);
    Buffer<std::uint32_t> regions(regions_.empty() ? 0 : ids.size());
    parallel_for(ids.size(), array_grain / 8, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const std::size_t cell = static_cast<std::uint64_t>(ids[i]) - start_.id;
        std::memcpy(&rows[i * layout.stride], row(cell), layout.stride);
        if (!regions.empty()) regions[i] = regions_[cell];
      }
    });
    return {.type = type,
            .nodes = {rows.data(), rows.size() / layout.stride, layout, rows.owner()},
            .ids = std::move(ids),
            .regions = std::move(regions)};
  }

  const Piece& piece_;
  PieceStart start_;
  const Column<std::uint32_t>& regions_;
  Bytes indices_;
  std::size_t width_ = 0;
};

}  // namespace

std::vector<bool> hidden_points(const Piece& piece) {
  const auto types = integers_of(piece.point_data.find(ghost_types_name), piece.points.tuples, 1);
  std::vector<bool> hidden;
  for (std::size_t point = 0; point < types.size(); ++point) {
    if ((types[point] & hidden_point) == 0) continue;
    hidden.resize(types.size());
    hidden[point] = true;
  }
  return hidden;
}

void refuse_uncheckable(const Piece& piece, std::size_t cell) {
  const CellCode code{column<std::uint8_t>(piece.types)[cell]};
  piece.types.fail(
      cell, fmt::format("cell {} is {}, which has no element map and cannot be checked", cell,
                        describe(code)));
}

SortedCells sort_cells(const Piece& piece, PieceStart start, const Column<std::uint32_t>& regions,
                       Indices indices) {
  BlockMaker maker(piece, start, regions, indices);
  const std::map<CellKind, std::vector<CellRun>> runs_by_kind = find_runs(piece);
  std::map<std::size_t, const CellKind*> kinds_by_first_cell;
  for (const auto& [kind, runs] : runs_by_kind) kinds_by_first_cell[runs.front().first] = &kind;

  SortedCells sorted;
  for (const auto& [first, kind] : kinds_by_first_cell) {
    const std::vector<CellRun>& runs = runs_by_kind.at(*kind);
    CellKind plain = *kind;
    plain.code = plain_code(plain.code, plain.points);
    const std::optional<int> dimension = uncheckable_dimension(plain.code);
    if (!dimension) maker.add(plain, runs, sorted.blocks);
    if (plain.presence == Presence::hidden) sorted.hidden += count_cells(runs);
    if (!dimension || plain.presence == Presence::hidden) continue;
    if (dimension == 3) refuse_uncheckable(piece, first);
    if (dimension == 2 && !sorted.first_polygon) sorted.first_polygon = first;
    sorted.uncheckable += count_cells(runs);
  }
  std::ranges::sort(sorted.blocks, {}, [](const CellBlock& each) { return each.block.id(0); });
  return sorted;
}

}  // namespace meshcheck::vtk
