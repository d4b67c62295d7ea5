// Nek5000's .re2 and field files.
#pragma once

#include "formats/catalogue.hpp"

namespace meshcheck::nek {

[[nodiscard]] FormatEntry re2_entry();
[[nodiscard]] FormatEntry field_entry();

}  // namespace meshcheck::nek
