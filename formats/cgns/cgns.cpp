#include "formats/cgns/cgns.hpp"

namespace meshcheck::cgns {

FormatEntry entry() { return {.name = "CGNS", .extensions = {".cgns"}}; }

}  // namespace meshcheck::cgns
