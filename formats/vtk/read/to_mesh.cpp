// From a file's pieces to one mesh: nodes, regions, the handedness of wedges, and weights.
#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <map>

#include "formats/io/precision.hpp"
#include "formats/vtk/read/cells_to_blocks.hpp"
#include "formats/vtk/read/parsers.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::vtk {
namespace {

/// Cell arrays that tell a cell's material, as MFEM, meshio, Gmsh, deal.II and others name them.
constexpr std::array<std::string_view, 12> material_names{
    "material",      "attribute",     "MaterialID", "MaterialIDs", "material_id",     "mat_id",
    "gmsh:physical", "CellEntityIds", "medit:ref",  "region",      "ElementBlockIds", "group"};

template <class T>
Column<T> end_to_end(const std::vector<Column<T>>& parts) {
  if (parts.size() == 1) return parts.front();
  std::vector<std::size_t> starts{0};
  for (const Column<T>& part : parts) starts.push_back(starts.back() + part.size());
  Buffer<T> whole(starts.back());
  parallel_for(parts.size(), 1, [&](std::size_t part, std::size_t) {
    for (std::size_t i = 0; i < parts[part].size(); ++i) whole[starts[part] + i] = parts[part][i];
  });
  return whole;
}

/// A blanked point may be anywhere, or nowhere. So that it adds nothing to the mesh's extent, it
/// is taken to lie on the first point that is not.
Column<double> visible_coordinates(const Piece& piece) {
  Column<double> values = column<double>(piece.points);
  const std::vector<bool> hidden = hidden_points(piece);
  if (hidden.empty()) return values;
  const std::size_t visible = std::find(hidden.begin(), hidden.end(), false) - hidden.begin();
  return make_column<double>(values.size(), [&](std::size_t i) {
    if (!hidden[i / 3]) return values[i];
    return visible < hidden.size() ? values[3 * visible + i % 3] : 0.0;
  });
}

double precision_of(const Array& points) {
  const bool text = points.storage.encoding == Encoding::text;
  return std::max(points.type == Scalar::float32 ? 0x1p-24 : 0,
                  text ? io::printed_precision(points.storage.bytes) : 0);
}

/// Each cell's region, if the piece has a whole number for its material. Extends `known`.
Column<std::uint32_t> find_regions(const Piece& piece, std::map<int, std::uint32_t>& known) {
  const std::vector<Array>& arrays = piece.cell_data.arrays;
  for (const std::string_view name : material_names) {
    const auto array = std::ranges::find_if(arrays, [&](const Array& each) {
      return same_word(each.name, name) && each.components == 1 &&
             each.content == Content::numbers && each.tuples == piece.cells.size();
    });
    if (array == arrays.end()) continue;
    const Column<double> values = column<double>(*array);
    Buffer<std::uint32_t> regions(values.size());
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
      const double value = values[cell];
      if (cell > 0 && value == values[cell - 1]) {
        regions[cell] = regions[cell - 1];
      } else if (std::abs(value) <= std::numeric_limits<int>::max() && value == std::trunc(value)) {
        regions[cell] = known.try_emplace(static_cast<int>(value), known.size()).first->second;
      } else {
        return {};
      }
    }
    return regions;
  }
  return {};
}

/// Counts wedges by the sign of det J at the centre of their straight-sided versions.
void count_wedges(const Column<Point>& nodes, const Block& block, Census& census) {
  const Connectivity wedges = block.nodes.select(corner_nodes(block.type));
  std::atomic<std::uint64_t> positive = 0;
  std::atomic<std::uint64_t> negative = 0;
  parallel_for(wedges.size(), array_grain / 8, [&](std::size_t begin, std::size_t end) {
    std::uint64_t own_positive = 0;
    std::uint64_t own_negative = 0;
    for (std::size_t row = begin; row < end; ++row) {
      std::array<Point, 6> x;
      for (std::size_t i = 0; i < x.size(); ++i) x[i] = nodes[wedges(row, i)];
      Point u, v, w;
      for (std::size_t k = 0; k < 3; ++k) {
        u[k] = (x[1][k] - x[0][k]) + (x[4][k] - x[3][k]);
        v[k] = (x[2][k] - x[0][k]) + (x[5][k] - x[3][k]);
        w[k] = (x[3][k] - x[0][k]) + (x[4][k] - x[1][k]) + (x[5][k] - x[2][k]);
      }
      const double det = u[0] * (v[1] * w[2] - v[2] * w[1]) + u[1] * (v[2] * w[0] - v[0] * w[2]) +
                         u[2] * (v[0] * w[1] - v[1] * w[0]);
      own_positive += det > 0 ? 1 : 0;
      own_negative += det < 0 ? 1 : 0;
    }
    positive += own_positive;
    negative += own_negative;
  });
  census.parametric_wedges += positive;
  census.mirrored_wedges += negative;
}

void mirror_wedges(Block& block) {
  std::vector<LatticePoint> mirrored = node_lattice(block.type);
  for (LatticePoint& node : mirrored) std::swap(node[0], node[1]);
  block.nodes = block.nodes.select(canonical_order(block.type, mirrored));
}

Column<double> positive_weights(const Piece& piece) {
  const Array* array = piece.point_data.with_role(weights_role);
  if (array == nullptr) return Column<double>::repeat(1, piece.points.tuples);
  if (array->components != 1 || array->content != Content::numbers) {
    array->fail(0, "a point must have one rational weight");
  }
  Column<double> weights = column<double>(*array);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] > 0 && std::isfinite(weights[i])) continue;
    array->fail(
        i, fmt::format("point {} has weight {}, which is not a positive number", i, weights[i]));
  }
  return weights;
}

/// Only Bezier cells have a use for them.
void add_weights(Source& source) {
  Mesh& mesh = source.mesh;
  const auto is_bezier = [](const Block& block) { return block.type.basis == Basis::bernstein; };
  const auto has_weights = [](const Piece& piece) {
    return piece.point_data.with_role(weights_role) != nullptr;
  };
  if (std::ranges::none_of(source.pieces, has_weights)) return;
  if (std::ranges::none_of(mesh.blocks, is_bezier)) return;

  std::vector<Column<double>> weights;
  for (const Piece& piece : source.pieces) weights.push_back(positive_weights(piece));
  mesh.weights = end_to_end(weights);
}

/// What the pieces say of the mesh as a whole.
void describe_mesh(Source& source) {
  Mesh& mesh = source.mesh;
  mesh.pieced = source.pieces.size() > 1;
  for (const Piece& piece : source.pieces) {
    mesh.precision = std::max(mesh.precision, precision_of(piece.points));
    mesh.pieced |= piece.cell_data.find(piece_numbers_name) != nullptr;
    for (const Array& array : piece.field_data.arrays) {
      if (!is_group_name(array)) continue;
      const Column<std::int64_t> group = column<std::int64_t>(array);
      mesh.group_names[{static_cast<int>(group[1]), static_cast<int>(group[0])}] = array.name;
    }
  }
}

void set_regions(const std::map<int, std::uint32_t>& materials, Mesh& mesh) {
  mesh.regions.resize(materials.size());
  for (const auto& [material, region] : materials) mesh.regions[region].groups = {material};
}

/// Sets the nodes and regions, and sorts each piece's cells.
std::vector<SortedCells> sort_pieces(Source& source) {
  const std::vector<Piece>& pieces = source.pieces;
  std::vector<PieceStart> starts{{}};
  std::vector<Column<std::uint32_t>> regions;
  std::map<int, std::uint32_t> materials;
  for (const Piece& piece : pieces) {
    const auto [node, id] = starts.back();
    starts.push_back({node + piece.points.tuples, id + piece.cells.size()});
    regions.push_back(find_regions(piece, materials));
  }
  source.census.pieces = pieces.size();
  source.census.cells = starts.back().id;
  set_regions(materials, source.mesh);

  std::vector<Column<Point>> nodes(pieces.size());
  std::vector<SortedCells> sorted(pieces.size());
  parallel_for(pieces.size(), 1, [&](std::size_t i, std::size_t) {
    nodes[i] = finite_points(pieces[i]);
    sorted[i] = sort_cells(pieces[i], starts[i], regions[i], Indices::checked);
  });
  source.mesh.nodes = end_to_end(nodes);
  return sorted;
}

}  // namespace

Column<Point> finite_points(const Piece& piece) {
  const Array& points = piece.points;
  const Column<double> values = visible_coordinates(piece);
  parallel_for(values.size(), array_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      if (std::isfinite(values[i])) continue;
      points.fail(i, fmt::format("point {} has a coordinate that is not finite", i / 3));
    }
  });
  return {values.address(0), points.tuples, sizeof(Point),
          std::make_shared<Column<double>>(values)};
}

bool assemble_cells(Source& source) {
  if (source.pieces.size() != 1) return false;
  const Piece& piece = source.pieces.front();
  if (piece.point_data.with_role(weights_role) != nullptr || !hidden_points(piece).empty())
    return false;
  std::map<int, std::uint32_t> materials;
  SortedCells cells = sort_cells(piece, {}, find_regions(piece, materials), Indices::unchecked);
  if (cells.uncheckable + cells.hidden > 0) return false;
  for (auto& [code, presence, block] : cells.blocks) {
    if (presence != Presence::own || is_two_handed(code)) return false;
    source.mesh.add(std::move(block));
  }
  set_regions(materials, source.mesh);
  describe_mesh(source);
  return true;
}

void assemble(Source& source, WedgeOrder wedges) {
  std::vector<SortedCells> sorted = sort_pieces(source);
  Census& census = source.census;
  for (const SortedCells& cells : sorted) {
    census.left_out += cells.uncheckable;
    census.hidden += cells.hidden;
    for (const auto& [code, presence, block] : cells.blocks) {
      if (presence == Presence::ghost) census.ghosts += block.size();
      if (presence == Presence::own && is_two_handed(code)) {
        count_wedges(source.mesh.nodes, block, census);
      }
    }
  }

  source.mirrored_wedges = wedge_order(census, wedges) == WedgeOrder::mirrored;
  for (SortedCells& cells : sorted) {
    for (auto& [code, presence, block] : cells.blocks) {
      if (source.mirrored_wedges && is_two_handed(code)) mirror_wedges(block);
      presence == Presence::own ? source.mesh.add(std::move(block))
                                : source.skipped.push_back(std::move(block));
    }
  }
  for (std::size_t i = 0; i < sorted.size() && source.mesh.dimension() < 3; ++i) {
    if (const auto polygon = sorted[i].first_polygon)
      refuse_uncheckable(source.pieces[i], *polygon);
  }
  add_weights(source);
  describe_mesh(source);
}

}  // namespace meshcheck::vtk
