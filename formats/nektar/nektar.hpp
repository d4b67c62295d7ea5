// The XML files of Nektar++.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::nektar {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::nektar
