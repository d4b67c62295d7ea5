// HOHQMesh files.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::hohqmesh {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::hohqmesh
