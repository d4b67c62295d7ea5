#include "formats/hopr/hopr.hpp"

namespace meshcheck::hopr {

FormatEntry entry() { return {.name = "HOPR", .extensions = {}}; }

}  // namespace meshcheck::hopr
