#include "formats/xdmf/xdmf.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/vtk/read/parsers.hpp"
#include "formats/xdmf/cell_tags.hpp"
#include "formats/xdmf/grids.hpp"
#include "formats/xdmf/topology.hpp"

namespace meshcheck::xdmf {
namespace {

int dimension_of(const vtk::Piece& piece) {
  const Column<std::uint8_t> codes = vtk::column<std::uint8_t>(piece.types);
  int highest = 0;
  for (std::size_t i = 0; i < codes.size() && highest < 3; ++i) {
    highest = std::max(highest, dimension(shape_of(codes[i])));
  }
  return highest;
}

bool have_same_cells(const vtk::Piece& a, const vtk::Piece& b) {
  return vtk::decode(a.types).view == vtk::decode(b.types).view &&
         vtk::decode(a.cells.connectivity).view == vtk::decode(b.cells.connectivity).view;
}

/// Each set of points, with the cells of all grids over it, becomes a piece of a VTK dataset.
class Reader {
 public:
  explicit Reader(const io::Input& input)
      : document_(input), items_(document_), file_{.name = input.name(), .format = Format::xdmf} {}

  MeshFile read(const ReadOptions& options) {
    Grids grids = find_grids(document_, items_, options.step);
    file_.inventory = std::move(grids.inventory);
    for (const Grid& grid : grids.uniform) add(grid);

    vtk::Source source;
    for (const std::vector<TaggedCells>& some : by_points_) {
      source.pieces.push_back(some.size() == 1 ? some.front().piece : merged(some));
    }
    keep_highest_dimension(source.pieces);
    vtk::assemble(source, options.wedges);
    file_.mesh = std::move(source.mesh);
    file_.mesh.precision = precision_;
    std::ranges::copy(vtk::notes(source.census, options.wedges), std::back_inserter(file_.notes));

    const std::string version = document_.keyword(document_.xml().root(), {"Version"});
    file_.description = version.starts_with('2') || version.starts_with('3')
                            ? fmt::format("XDMF {}", version[0])
                            : "XDMF";
    if (file_.mesh.pieced) file_.description += fmt::format(", {} pieces", source.pieces.size());
    file_.inputs = items_.files();
    file_.step = options.step < grids.times.size() ? options.step : 0;
    file_.steps = std::move(grids.times);
    return std::move(file_);
  }

 private:
  void add(const Grid& grid) {
    if (is_rectilinear(document_, grid.topology)) {
      declare(file_.notes, "rectilinear grids, whose cells are boxes, are left out");
      declare(file_.inventory, "rectilinear grids");
      return;
    }
    const auto [known, added] = points_.try_emplace(spelling_of(document_, grid.geometry));
    if (added) known->second = read_points(grid.geometry);
    TaggedCells cells{{.points = known->second}};
    read_cells(document_, items_, grid.topology, cells.piece);
    if (cells.piece.cells.size() == 0) return;
    for (const Element attribute : grid.attributes) read_attribute(attribute, cells);

    // FEniCS may write the whole mesh again for each function.
    const auto [place, fresh] =
        places_.try_emplace(vtk::decode(known->second).view, by_points_.size());
    std::vector<TaggedCells>& some = fresh ? by_points_.emplace_back() : by_points_[place->second];
    if (fresh || !cells.tags.empty() || !have_same_cells(some.front().piece, cells.piece)) {
      some.push_back(std::move(cells));
    }
  }

  vtk::Array read_points(Element geometry) {
    const std::string type = document_.keyword(geometry, {"GeometryType", "Type"}, "xyz");
    const bool by_axis = type == "x_y_z" || type == "x_y";
    if (!by_axis && type != "xyz" && type != "xy") {
      document_.fail(geometry, fmt::format("a geometry of type {} is not read", io::excerpt(type)));
    }
    if (document_.keyword(geometry, {"Origin"}).find_first_of("123456789") != std::string::npos) {
      document_.fail(geometry, "Origin, which moves the points, is not read; add it to them");
    }
    const std::size_t axes = type.ends_with('z') ? 3 : 2;
    const std::vector<Element> listed = document_.children(geometry, "DataItem");
    if (listed.size() != (by_axis ? axes : 1)) {
      document_.fail(geometry,
                     fmt::format("this geometry cannot have {} DataItems", listed.size()));
    }
    std::vector<StoredArray> arrays;
    for (const Element each : listed) {
      const Item item = items_.read(each, Numbers::real);
      const StoredArray::Shape& shape = item.values.shape();
      const std::size_t width = by_axis ? 1 : axes;
      if (item.values.size() % width != 0 ||
          (!by_axis && shape.size() > 1 && shape.back() != axes && shape.back() <= 3 &&
           shape.back() > 1)) {
        document_.fail(each, fmt::format("these are not points of {} coordinates", axes));
      }
      arrays.push_back(item.values.reshaped({item.values.size() / width, width}));
      precision_ = std::max(precision_, item.precision);
    }
    const Column<Point> points = by_axis ? StoredArray::points(arrays) : arrays.front().points();
    return {"Geometry",
            vtk::Scalar::float64,
            3,
            points.size(),
            {.input = document_.xml().input(), .place = document_.xml().offset(geometry)},
            vtk::packed_bytes(points)};
  }

  /// Whole numbers on cells may be groups. DOLFINx does not say of its tags that they are whole.
  void read_attribute(Element attribute, TaggedCells& cells) {
    const std::string name = attribute.attribute("Name").value();
    declare(file_.inventory, item::field(name));
    const std::vector<Element> listed = document_.children(attribute, "DataItem");
    if (document_.keyword(attribute, {"Center"}) != "cell" || listed.size() != 1) return;
    cells.has_cell_values = true;
    const std::string type = document_.keyword(listed[0], {"NumberType", "DataType"});
    if (type == "float" ||
        document_.keyword(attribute, {"AttributeType", "Type"}, "scalar") != "scalar") {
      return;
    }
    Column<std::int64_t> values;
    try {
      values = items_.read(listed[0], Numbers::real).values.integers();
    } catch (const FileError&) {
      if (type.empty()) return;  // it is a field of reals
      throw;
    }
    if (values.size() != cells.piece.cells.size()) return;
    // The FEniCS manuals' recipe for meshio gives the groups this name.
    cells.piece.cell_data.set(vtk::make_array(name == "name_to_read" ? groups_name : name, values));
    if (cells.tags.empty() && !name.starts_with("vtk")) cells.tags = values;
  }

  /// Grids of lower dimension with points of their own bound nothing.
  void keep_highest_dimension(std::vector<vtk::Piece>& pieces) {
    int highest = 0;
    for (const vtk::Piece& piece : pieces) highest = std::max(highest, dimension_of(piece));
    if (highest < 2) {
      throw io::NothingToCheck(file_.name, "the file has no 2D or 3D elements to check");
    }
    const std::size_t lower = std::erase_if(
        pieces, [&](const vtk::Piece& piece) { return dimension_of(piece) < highest; });
    if (lower == 0) return;
    file_.notes.push_back(fmt::format("grids without {}D cells are left out: {}", highest, lower));
    declare(file_.inventory, "grids of lower dimension");
  }

  Document document_;
  Items items_;
  MeshFile file_;
  std::map<Spelling, vtk::Array> points_;
  std::map<std::string_view, std::size_t> places_;  // in by_points_, by the points' bytes
  std::vector<std::vector<TaggedCells>> by_points_;
  double precision_ = 0;
};

bool recognises(std::string_view bytes) {
  // Where a DOCTYPE declares entities, the first element is harder to find.
  const std::size_t end_of_type = bytes.substr(0, 64 << 10).find("]>");
  return containers::has_xml_root(bytes, "Xdmf") ||
         (end_of_type != std::string_view::npos &&
          bytes.substr(0, 256).find("<!DOCTYPE") != std::string_view::npos &&
          containers::has_xml_root(bytes.substr(end_of_type + 2), "Xdmf"));
}

void add_heavy_files(const Document& document, Element parent, std::set<std::string>& paths) {
  for (const Element child : parent.children()) {
    if (const std::optional<std::string> path = heavy_file(document, child)) paths.insert(*path);
    add_heavy_files(document, child, paths);
  }
}

FormatEntry::Names heavy_files(const io::Input& input) {
  const Document document(input);
  std::set<std::string> paths;
  add_heavy_files(document, document.xml().root(), paths);
  return {paths.begin(), paths.end()};
}

}  // namespace

FormatEntry entry() {
  return {.name = "XDMF",
          .extensions = {".xdmf", ".xmf", ".xdmf2", ".xmf2", ".xdmf3", ".xmf3"},
          .recognises = recognises,
          .format = Format::xdmf,
          .read = [](const io::Input& input,
                     const ReadOptions& options) { return Reader(input).read(options); },
          .pieces = {.listed = heavy_files}};
}

}  // namespace meshcheck::xdmf
