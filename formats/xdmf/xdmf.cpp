#include "formats/xdmf/xdmf.hpp"

namespace meshcheck::xdmf {

FormatEntry entry() { return {.name = "XDMF", .extensions = {".xdmf", ".xmf"}}; }

}  // namespace meshcheck::xdmf
