#include "formats/pyfr/pyfr.hpp"

namespace meshcheck::pyfr {

FormatEntry entry() { return {.name = "PyFR", .extensions = {".pyfrm"}}; }

}  // namespace meshcheck::pyfr
