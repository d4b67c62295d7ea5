// VTKHDF files.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::vtkhdf {

[[nodiscard]] FormatEntry entry();

}  // namespace meshcheck::vtkhdf
