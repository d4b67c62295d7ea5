#include "formats/node_orders.hpp"

#include <numeric>
#include <set>

#include "formats/cgns/element_types.hpp"
#include "formats/exodus/element_types.hpp"
#include "formats/gmsh/element_types.hpp"
#include "formats/vtk/cell_types.hpp"

namespace meshcheck {
namespace {

/// One way in which files list an element's nodes.
struct Listed {
  std::string name;
  std::vector<int> columns;       ///< for each canonical node, its place in the list
  std::optional<Format> read_in;  ///< the format whose reader may have assumed it
};

/// Older VTK listed the inside of a wedge's third quadrilateral, where u = 0, from the other end.
std::vector<int> with_third_face_mirrored(const ElementType& type,
                                          const std::vector<int>& columns) {
  std::vector<LatticePoint> images = node_lattice(type);
  const int q = type.degree[1];
  const int r = type.degree[2];
  for (auto& [i, j, k] : images) {
    if (i == 0 && j > 0 && j < q && k > 0 && k < r) j = q - j;
  }
  std::vector<int> mirrored = canonical_order(type, images);
  for (int& node : mirrored) node = columns[node];
  return mirrored;
}

void add_vtk_orders(const ElementType& type, Format format, std::vector<Listed>& orders) {
  std::vector<vtk::CellCode> codes;
  for (int number = 0; number < 256; ++number) {
    const auto code = static_cast<vtk::CellCode>(number);
    if (code == vtk::CellCode::pixel || code == vtk::CellCode::voxel) continue;
    if (vtk::can_be(code, type)) codes.push_back(code);
  }
  for (const vtk::CellCode code : codes) {
    const std::string name =
        format == Format::vtk || (codes.size() > 1 && vtk::has_any_degree(code))
            ? "the node order of " + vtk::describe(code)
            : "VTK's node order";
    orders.push_back({name, vtk::point_order(code, type, {}), Format::vtk});
    orders.push_back({format == Format::vtk
                          ? "the node order that another version of VTK's format has"
                          : "the node order of VTK before version 9",
                      vtk::point_order(code, type, {.old_hexahedra = true}), Format::vtk});
    if (type.shape == Shape::prism && type.space == Space::complete && vtk::has_any_degree(code)) {
      orders.push_back({"the node order of older VTK, which mirrors the third quadrilateral face",
                        with_third_face_mirrored(type, vtk::point_order(code, type, {})),
                        {}});
    }
    if (format != Format::vtk && vtk::is_two_handed(code)) {
      orders.push_back({"the node order of wedges in VTK before version 9.7",
                        vtk::point_order(code, type, {.mirrored_wedges = true}),
                        {}});
    }
  }
}

std::vector<Listed> known_orders(const ElementType& type, Format format) {
  std::vector<Listed> orders;
  if (const msh::Kind* kind = msh::find_kind(type)) {
    orders.push_back({"Gmsh's node order", kind->columns, Format::gmsh});
    // The other formats list an element's corners as Gmsh does, and MFEM lists nothing else.
    if (order(type) == 1 && format != Format::vtk && format != Format::nek_field) {
      orders.push_back({"Gmsh's node order", kind->columns, format});
    }
  }
  if (const cgns::Kind* kind = format == Format::cgns ? cgns::find_kind(type) : nullptr) {
    orders.push_back({"CGNS's node order", kind->columns, format});
  }
  add_vtk_orders(type, format, orders);
  std::vector<int> canonical(node_lattice(type).size());
  if (format == Format::exodus) {
    if (const auto own = exodus::listing_of(type.shape, canonical.size())) {
      orders.push_back({"Exodus's node order", own->columns, format});
    }
  }
  std::iota(canonical.begin(), canonical.end(), 0);
  orders.push_back({"lexicographic node order (first axis fastest)", canonical, Format::nek_field});
  return orders;
}

}  // namespace

NodeOrders other_node_orders(Format format) {
  if (format == Format::vtkhdf || format == Format::xdmf) format = Format::vtk;
  return [format](const ElementType& type) {
    const std::vector<Listed> known = known_orders(type, format);
    std::vector<NodeOrder> others;
    std::set<std::vector<int>> seen{known.back().columns};  // the identity
    for (const Listed& own : known) {
      if (own.read_in != format) continue;
      std::vector<int> read_as(own.columns.size());
      for (int node = 0; node < std::ssize(read_as); ++node) read_as[own.columns[node]] = node;
      for (const Listed& other : known) {
        std::vector<int> nodes = other.columns;
        for (int& node : nodes) node = read_as[node];
        if (seen.insert(nodes).second) others.push_back({other.name, nodes});
      }
    }
    return others;
  };
}

}  // namespace meshcheck
