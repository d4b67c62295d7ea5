#include "formats/vtkhdf/vtkhdf.hpp"

namespace meshcheck::vtkhdf {

FormatEntry entry() { return {.name = "VTKHDF", .extensions = {".vtkhdf"}}; }

}  // namespace meshcheck::vtkhdf
