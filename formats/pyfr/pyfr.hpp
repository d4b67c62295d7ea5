// PyFR files.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::pyfr {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::pyfr
