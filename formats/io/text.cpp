#include <fmt/core.h>

#include "formats/io/cursor.hpp"
#include "formats/io/decode.hpp"
#include "formats/io/input.hpp"

namespace meshcheck::io {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

bool is_surrogate(char32_t code) { return code >= 0xD800 && code < 0xE000; }

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>((0xFF80U >> tail) | (code >> (6 * tail))));
  for (int i = tail - 1; i >= 0; --i) {
    text.push_back(static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F)));
  }
}

struct Character {
  char32_t code = 0;
  std::size_t bytes = 0;  // 0: not well-formed UTF-8
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const std::size_t bytes = std::countl_one(lead);
  if (bytes == 0) return {lead, 1};
  if (bytes == 1 || bytes > 4 || bytes > text.size()) return {};
  char32_t code = lead & (0x7F >> bytes);
  for (const char byte : text.substr(1, bytes - 1)) {
    if ((byte & 0xC0) != 0x80) return {};
    code = (code << 6) | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  if (code < least[bytes] || code > 0x10FFFF || is_surrogate(code)) return {};
  return {code, bytes};
}

// Not a control, nor one of the spaces and marks that come unseen with text pasted from a page.
bool is_visible(char32_t code) {
  const auto within = [code](char32_t first, char32_t last) {
    return code >= first && code <= last;
  };
  return !(within(0, 0x1F) || within(0x7F, 0xA0) || within(0x2000, 0x200F) ||
           within(0x2028, 0x202F) || within(0x205F, 0x206F) || code == 0xFEFF);
}

// Without a mark, UTF-16 shows as ASCII with a zero in every other byte.
std::optional<std::endian> utf16_order(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE")) return std::endian::little;
  if (bytes.starts_with("\xFE\xFF")) return std::endian::big;
  constexpr std::size_t sample = 16;
  if (bytes.size() < sample) return std::nullopt;
  for (const std::endian order : {std::endian::little, std::endian::big}) {
    bool ascii = true;
    for (std::size_t i = 0; i < sample; i += 2) {
      const auto unit = load<char16_t>(&bytes[i], order);
      ascii = ascii && unit >= '\t' && unit <= '~';
    }
    if (ascii) return order;
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> from_utf16(std::string_view bytes) {
  const std::optional<std::endian> order = utf16_order(bytes);
  if (!order) return std::nullopt;
  const std::size_t units = bytes.size() / 2;
  const auto unit = [&](std::size_t i) -> char32_t {
    return i < units ? load<char16_t>(&bytes[2 * i], *order) : 0;
  };
  std::string text;
  text.reserve(units);
  for (std::size_t i = 0; i < units; ++i) {
    char32_t code = unit(i);
    if (code >> 10 == 0xD800 >> 10 && unit(i + 1) >> 10 == 0xDC00 >> 10) {
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(++i) & 0x3FF);
    }
    append_utf8(text, is_surrogate(code) ? replacement_character : code);
  }
  return text;
}

std::string to_utf8(std::string_view text) {
  std::string_view rest = text;
  while (!rest.empty()) {
    const std::size_t bytes = first_character(rest).bytes;
    if (bytes == 0) break;
    rest.remove_prefix(bytes);
  }
  if (rest.empty()) return std::string(text);
  std::string converted;
  for (const char byte : text) append_utf8(converted, static_cast<unsigned char>(byte));
  return converted;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 48;
  std::string shown = "'";
  while (!text.empty() && shown.size() <= longest) {
    const auto [code, bytes] = first_character(text);
    const bool printable = is_visible(code);
    if (printable) {
      shown += text.substr(0, bytes);
    } else {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    }
    text.remove_prefix(printable ? bytes : 1);
  }
  return shown + (text.empty() ? "'" : "...'");
}

}  // namespace meshcheck::io
