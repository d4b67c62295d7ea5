// A list as text. fmt::join does the same, but takes seconds to compile.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

namespace meshcheck::io {

template <class Range>
[[nodiscard]] std::string joined(const Range& items, std::string_view separator) {
  std::string text;
  std::string_view before;
  for (const auto& item : items) {
    text += fmt::format("{}{}", before, item);
    before = separator;
  }
  return text;
}

}  // namespace meshcheck::io
