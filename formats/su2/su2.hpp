// SU2 files.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::su2 {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::su2
