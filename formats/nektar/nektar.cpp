#include "formats/nektar/nektar.hpp"

namespace meshcheck::nektar {

FormatEntry entry() { return {.name = "Nektar++", .extensions = {}}; }

}  // namespace meshcheck::nektar
