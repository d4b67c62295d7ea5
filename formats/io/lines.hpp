// The blanks and the lines of a text.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

namespace meshcheck::io {

[[nodiscard]] constexpr bool is_space(char c) {
  return (c == ' ') | (static_cast<unsigned char>(c - '\t') <= '\r' - '\t');
}

[[nodiscard]] constexpr bool ends_line(char c) { return c == '\n' || c == '\r'; }

[[nodiscard]] constexpr std::string_view without_leading_space(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  return text;
}

[[nodiscard]] constexpr std::string_view trimmed(std::string_view text) {
  text = without_leading_space(text);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

/// Removes the first line of a text, and returns it without its end. CR LF leaves an empty line.
constexpr std::string_view take_line(std::string_view& text) {
  std::size_t length = 0;
  while (length < text.size() && !ends_line(text[length])) ++length;
  const std::string_view line = text.substr(0, length);
  text.remove_prefix(std::min(text.size(), length + 1));
  return line;
}

}  // namespace meshcheck::io
