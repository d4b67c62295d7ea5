#include "formats/su2/su2.hpp"

namespace meshcheck::su2 {

FormatEntry entry() { return {.name = "SU2", .extensions = {".su2"}}; }

}  // namespace meshcheck::su2
