// Exodus II files.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::exodus {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::exodus
