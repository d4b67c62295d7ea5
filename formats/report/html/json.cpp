#include "formats/report/html/json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/report/escape.hpp"

namespace meshcheck::report::html {

std::string json_text(std::string_view text, std::size_t longest) {
  if (text.size() <= longest) return escape::json(escape::terminal(text));
  const auto continues_character = [](char byte) { return (byte & 0xc0) == 0x80; };
  while (longest > 0 && continues_character(text[longest])) --longest;
  return escape::json(escape::terminal(text.substr(0, longest)) + "...");
}

std::string json_number(double value, int digits) {
  if (std::isnan(value)) return "null";
  if (std::isinf(value)) return value > 0 ? "1e999" : "-1e999";
  return fmt::format("{:.{}g}", value, digits);
}

std::string json_numbers(std::span<const double> values, int digits) {
  JsonArray array;
  for (const double value : values) array.add(json_number(value, digits));
  return array.text();
}

bool JsonArray::add(std::string_view item) {
  if (items_.size() + item.size() >= room_) return false;
  if (size_++ > 0) items_ += ',';
  items_ += item;
  return true;
}

std::string Frame::rounded(const Point& at) const {
  const auto whole = [](double x) { return std::llround(std::clamp(x, -1e15, 1e15)); };
  const auto [x, y, z] = (*this)(at);
  return fmt::format("{},{},{}", whole(x), whole(y), whole(z));
}

}  // namespace meshcheck::report::html
