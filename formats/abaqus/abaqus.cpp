#include "formats/abaqus/abaqus.hpp"

namespace meshcheck::abaqus {

FormatEntry entry() { return {.name = "Abaqus", .extensions = {}}; }

}  // namespace meshcheck::abaqus
