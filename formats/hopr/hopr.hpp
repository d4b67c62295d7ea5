// HOPR files.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::hopr {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::hopr
