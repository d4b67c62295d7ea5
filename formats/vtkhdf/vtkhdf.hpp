// VTK's HDF5 files. They become the pieces that formats/vtk makes a mesh of.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::vtkhdf {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::vtkhdf
