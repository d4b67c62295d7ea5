#include "formats/nek/nek.hpp"

namespace meshcheck::nek {

FormatEntry re2_entry() { return {.name = "Nek re2", .extensions = {".re2"}}; }

FormatEntry field_entry() { return {.name = "Nek field", .extensions = {}}; }

}  // namespace meshcheck::nek
