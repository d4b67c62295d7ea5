#include "formats/hohqmesh/hohqmesh.hpp"

namespace meshcheck::hohqmesh {

FormatEntry entry() { return {.name = "HOHQMesh", .extensions = {}}; }

}  // namespace meshcheck::hohqmesh
