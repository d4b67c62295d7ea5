// XDMF files.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::xdmf {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::xdmf
