// MED files.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::med {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::med
