#include "formats/med/med.hpp"

namespace meshcheck::med {

FormatEntry entry() { return {.name = "MED", .extensions = {".med"}}; }

}  // namespace meshcheck::med
