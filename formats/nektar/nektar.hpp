// Nektar++ files.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::nektar {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::nektar
