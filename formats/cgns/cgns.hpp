// CGNS files.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::cgns {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::cgns
