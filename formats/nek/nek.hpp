// Nek5000's .re2 and field files.
#pragma once

#include "formats/catalogue.hpp"
#include "formats/ranges.hpp"

namespace meshcheck::nek {

[[nodiscard]] FormatEntry re2_entry();
[[nodiscard]] FormatEntry field_entry();

[[nodiscard]] MeshShare read_re2_range(const io::Input& input, Portion portion,
                                       const ReadOptions& options);

}  // namespace meshcheck::nek
