#include "formats/report/number.hpp"

#include <fmt/compile.h>

#include <array>

namespace meshcheck::report {

void append_real(std::string& text, double value) {
  if (value == 0 || value == 1) return text.push_back(value == 0 ? '0' : '1');  // most witnesses
  std::array<char, 32> digits;
  const char* end = fmt::format_to(digits.data(), FMT_COMPILE("{}"), value);
  text.append(digits.data(), end - digits.data());
}

void append_integer(std::string& text, std::uint64_t value) {
  const fmt::format_int digits(value);
  text.append(digits.data(), digits.size());
}

}  // namespace meshcheck::report
