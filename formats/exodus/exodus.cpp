#include "formats/exodus/exodus.hpp"

namespace meshcheck::exodus {

FormatEntry entry() {
  return {.name = "Exodus", .extensions = {".e", ".exo", ".ex2", ".g", ".gen"}};
}

}  // namespace meshcheck::exodus
