// The mesh formats that meshcheck only recognises, and how to convert each.
#pragma once

#include <string>
#include <vector>

#include "formats/catalogue.hpp"

namespace meshcheck {

[[nodiscard]] std::vector<FormatEntry> unread_formats();

/// Why a file in one of them is refused, and what to do.
[[nodiscard]] std::string refusal(const FormatEntry& entry, const std::string& path);

}  // namespace meshcheck
