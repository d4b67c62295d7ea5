// A Topology, as cells of VTK's types, whose node orders XDMF shares.
#pragma once

#include <cstddef>
#include <cstdint>

#include "formats/vtk/dataset.hpp"
#include "formats/xdmf/items.hpp"

namespace meshcheck::xdmf {

/// Whether its cells are boxes along the axes, which have nothing to check.
[[nodiscard]] bool is_rectilinear(const Document& document, Element topology);

/// Sets the cells and types of a piece that has its points.
void read_cells(const Document& document, Items& items, Element topology, vtk::Piece& piece);

/// Of a type that read_cells() gives. Polygons count as triangles, and polylines as segments.
[[nodiscard]] Shape shape_of(std::uint8_t vtk_code);

}  // namespace meshcheck::xdmf
