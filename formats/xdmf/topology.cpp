#include "formats/xdmf/topology.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "formats/vtk/cell_types.hpp"
#include "formats/vtk/read/parsers.hpp"

namespace meshcheck::xdmf {
namespace {

struct TopologyType {
  std::string_view name;
  int mixed_code;  ///< 0 if a Mixed list has none
  Shape shape;
  std::size_t nodes;  ///< 0 if the file says how many
  std::uint8_t vtk_code;
};

constexpr auto topology_types = [] {
  using enum Shape;
  return std::to_array<TopologyType>({
      {"polyvertex", 1, point, 0, 2},
      {"polyline", 2, segment, 0, 4},
      {"polygon", 3, triangle, 0, 7},
      {"vertex", 0, point, 1, 1},
      {"line", 0, segment, 2, 3},
      {"triangle", 4, triangle, 3, 5},
      {"quadrilateral", 5, quadrilateral, 4, 9},
      {"tetrahedron", 6, tetrahedron, 4, 10},
      {"pyramid", 7, pyramid, 5, 14},
      {"wedge", 8, prism, 6, 13},
      {"hexahedron", 9, hexahedron, 8, 12},
      {"edge_3", 34, segment, 3, 21},
      {"quadrilateral_9", 35, quadrilateral, 9, 28},
      {"triangle_6", 36, triangle, 6, 22},
      {"quadrilateral_8", 37, quadrilateral, 8, 23},
      {"tetrahedron_10", 38, tetrahedron, 10, 24},
      {"pyramid_13", 39, pyramid, 13, 27},
      {"wedge_15", 40, prism, 15, 26},
      {"wedge_18", 41, prism, 18, 32},
      {"hexahedron_20", 48, hexahedron, 20, 25},
      {"hexahedron_24", 49, hexahedron, 24, 33},
      {"hexahedron_27", 50, hexahedron, 27, 29},
      // DOLFINx's own
      {"edge_4", 0, segment, 4, 68},
      {"triangle_10", 0, triangle, 10, 69},
      {"quadrilateral_16", 0, quadrilateral, 16, 70},
      {"tetrahedron_20", 0, tetrahedron, 20, 71},
  });
}();

constexpr int mixed_polyhedron = 16;
constexpr int first_mixed_hexahedron = 51, last_mixed_hexahedron = 72;
constexpr std::string_view no_hexahedra =
    "hexahedra above order 2 are not read from XDMF, which does not fix their node order; save the "
    "mesh as .vtu";
constexpr std::string_view no_polyhedra = "polyhedra have no element map and cannot be checked";

std::string type_name(const Document& document, Element topology) {
  std::string name = document.keyword(topology, {"TopologyType", "Type"});
  for (const std::string_view whole : {"triangle", "quadrilateral", "tetrahedron", "hexahedron"}) {
    const std::size_t stem = name.find('_');
    if (stem >= 3 && stem <= 4 && whole.starts_with(name.substr(0, stem))) {
      name.replace(0, stem, whole);
    }
  }
  return name;
}

std::uint8_t vtk_code_of(const TopologyType& type, std::size_t nodes) {
  using enum vtk::CellCode;
  vtk::CellCode code = vtk::plain_code(vtk::CellCode{type.vtk_code}, nodes);
  if (code == poly_vertex && nodes == 1) code = vertex;
  if (code == poly_line && nodes == 2) code = line;
  return static_cast<std::uint8_t>(code);
}

class CellReader {
 public:
  CellReader(const Document& document, Element topology, vtk::Piece& piece)
      : document_(&document), topology_(topology), piece_(&piece) {
    stated_ = document.counts(topology, "NumberOfElements");
    if (stated_.empty()) stated_ = document.counts(topology, "Dimensions");
    const std::vector<std::size_t> base = document.counts(topology, "BaseOffset");
    base_ = base.empty() ? 0 : base.front();
  }

  void read_structured() {
    if (stated_.size() < 2 || stated_.size() > 3) fail("a structured mesh needs 2 or 3 Dimensions");
    std::array<std::uint64_t, 3> extent{1, 1, 1};
    std::ranges::reverse_copy(stated_, extent.begin());
    vtk::set_structured_cells(*piece_, extent);
  }

  void read_uniform(const TopologyType& type, const Item& item) {
    const StoredArray::Shape& shape = item.values.shape();
    const bool in_rows = shape.size() > 1 && shape.back() > 1 && item.values.size() > shape.back();
    const std::vector<std::size_t> each = document_->counts(topology_, "NodesPerElement");
    const std::size_t listed = !each.empty() ? each.front() : in_rows ? shape.back() : 0;
    const std::size_t least = corners(type.shape).size();
    const std::size_t nodes = type.nodes > 0 ? type.nodes : listed > 0 ? listed : least;
    for (const std::size_t other : {listed, in_rows ? shape.back() : 0}) {
      if (other == 0 || other == nodes) continue;
      fail(fmt::format("a {} has {} nodes, but these have {}", type.name, nodes, other));
    }
    const std::size_t count = item.values.size() / nodes;
    if (count * nodes != item.values.size()) {
      fail(fmt::format("{} values make no cells of {} nodes", item.values.size(), nodes));
    }
    expect_cells(count, item);
    Column<std::int64_t> list = item.values.integers();
    if (base_ != 0) {
      list = make_column<std::int64_t>(list.size(), [&](std::size_t i) { return from_0(list[i]); });
    }
    set(list, make_column<std::int64_t>(count, [&](std::size_t i) { return (i + 1) * nodes; }),
        Column<std::uint8_t>::repeat(vtk_code_of(type, nodes), count), item.storage);
  }

  /// Each cell is its code, its count of nodes unless the code tells that, and its nodes.
  void read_mixed(const Item& item) {
    const Column<std::int64_t> values = item.values.integers();
    const vtk::Array place{.storage = item.storage};
    std::vector<std::int64_t> ends;
    std::vector<std::uint8_t> codes;
    Buffer<std::int64_t> list(values.size());
    std::size_t used = 0;
    const TopologyType* type = nullptr;
    for (std::size_t at = 0; at < values.size();) {
      if (type == nullptr || type->mixed_code != values[at]) type = &mixed_type(place, values, at);
      const std::size_t start = at++;
      const std::size_t nodes = type->nodes > 0 || at == values.size() ? type->nodes : values[at++];
      if (nodes == 0 || nodes > values.size() - at) {
        place.fail(start, fmt::format("the list ends within cell {}", ends.size()));
      }
      for (const std::size_t end = at + nodes; at < end; ++at) list[used++] = from_0(values[at]);
      ends.push_back(static_cast<std::int64_t>(used));
      codes.push_back(vtk_code_of(*type, nodes));
    }
    expect_cells(ends.size(), item);
    set(Column<std::int64_t>(std::move(list)).slice(0, used), std::move(ends), std::move(codes),
        {.input = item.storage.input, .place = item.storage.place});
  }

  [[noreturn]] void fail(std::string_view cause) const { document_->fail(topology_, cause); }

 private:
  static const TopologyType& mixed_type(const vtk::Array& place, const Column<std::int64_t>& values,
                                        std::size_t at) {
    const std::int64_t code = values[at];
    const auto* type = std::ranges::find(topology_types, code, &TopologyType::mixed_code);
    if (code != 0 && type != topology_types.end()) return *type;
    if (code == mixed_polyhedron) place.fail(at, no_polyhedra);
    if (code >= first_mixed_hexahedron && code <= last_mixed_hexahedron)
      place.fail(at, no_hexahedra);
    place.fail(at, fmt::format("cell type {} is unknown", code));
  }

  [[nodiscard]] std::int64_t from_0(std::int64_t node) const {
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(node) - base_);
  }

  /// Some writers state the size of the list instead.
  void expect_cells(std::size_t count, const Item& item) const {
    std::size_t stated = 1;
    for (const std::size_t length : stated_) stated *= length;
    if (stated_.empty() || stated == count || stated == item.values.size()) return;
    fail(fmt::format("it declares {} cells, but lists {}", stated, count));
  }

  void set(const Column<std::int64_t>& list, Column<std::int64_t> ends,
           const Column<std::uint8_t>& codes, const vtk::Storage& storage) {
    piece_->cells = {std::move(ends), vtk::make_array("Topology", list)};
    piece_->cells.connectivity.storage = storage;
    piece_->types = vtk::make_array("TopologyType", codes);
    piece_->types.storage = {.input = storage.input, .place = storage.place};
  }

  const Document* document_;
  Element topology_;
  vtk::Piece* piece_;
  std::vector<std::size_t> stated_;
  std::uint64_t base_ = 0;
};

}  // namespace

bool is_rectilinear(const Document& document, Element topology) {
  return type_name(document, topology).ends_with("rectmesh");
}

void read_cells(const Document& document, Items& items, Element topology, vtk::Piece& piece) {
  CellReader reader(document, topology, piece);
  if (!topology.attribute("Order").empty()) {
    reader.fail("Order, which renumbers each cell's nodes, is not read; save them in XDMF's order");
  }
  const std::string name = type_name(document, topology);
  if (name == "2dsmesh" || name == "3dsmesh") return reader.read_structured();
  if (name == "mixed") return reader.read_mixed(items.read_in(topology, Numbers::whole));
  const auto* type = std::ranges::find(topology_types, name, &TopologyType::name);
  if (type == topology_types.end()) {
    if (name.starts_with("hexahedron_"))
      reader.fail(fmt::format("{}: {}", io::excerpt(name), no_hexahedra));
    if (name == "polyhedron") reader.fail(no_polyhedra);
    reader.fail(fmt::format("the topology type {} is unknown", io::excerpt(name)));
  }
  // Particles come without a list.
  if (type->shape == Shape::point && document.children(topology, "DataItem").empty()) return;
  reader.read_uniform(*type, items.read_in(topology, Numbers::whole));
}

Shape shape_of(std::uint8_t vtk_code) {
  static constexpr auto shapes = [] {
    std::array<Shape, 256> all{};
    for (const TopologyType& type : topology_types) all[type.vtk_code] = type.shape;
    return all;
  }();
  return shapes[vtk_code];
}

}  // namespace meshcheck::xdmf
