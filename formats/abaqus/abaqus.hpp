// Abaqus and CalculiX files.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::abaqus {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::abaqus
