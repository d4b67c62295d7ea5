#include "formats/io/number.hpp"

#include <fmt/compile.h>

#include <array>
#include <cmath>
#include <cstring>

namespace meshcheck::io {
namespace {

// fmt finds the shortest digits quickly, and then takes three times as long to lay them out. Where
// its internal digit finder is known to be there, only that is used.
#if FMT_VERSION >= 90000 && FMT_VERSION < 130000 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__

void put_eight_digits(char* at, std::uint64_t value) {
  const std::uint64_t text = detail::eight_digits(value) | detail::eight_zeros;
  std::memcpy(at, &text, sizeof text);
}

char* put_exponent(char* at, int exponent) {
  *at++ = 'e';
  *at++ = exponent < 0 ? '-' : '+';
  const int size = std::abs(exponent);
  if (size >= 100) *at++ = static_cast<char>('0' + size / 100);
  *at++ = static_cast<char>('0' + size / 10 % 10);
  *at++ = static_cast<char>('0' + size % 10);
  return at;
}

// Every copy is of a fixed length, and what it brings along beyond the number is not kept.
char* put_positive(char* at, double value) {
  constexpr int most = 17;
  using detail::e8;
  const auto [significand, last_power] = fmt::detail::dragonbox::to_decimal(value);
  std::array<char, 3 * most> padded;
  padded.fill('0');
  padded[0] = static_cast<char>('0' + significand / (e8 * e8));
  put_eight_digits(&padded[1], significand / e8 % e8);
  put_eight_digits(&padded[9], significand % e8);
  const int count = fmt::detail::count_digits(significand);
  const char* digits = &padded[most - count];

  const int power = last_power + count - 1;  // of the first digit
  const bool scientific = power < -4 || power >= 16;
  if (!scientific && power < 0) {
    std::memcpy(at, "0.000", 6);
    std::memcpy(at + 1 - power, digits, most);
    return at + 1 - power + count;
  }
  const int whole = scientific ? 1 : power + 1;
  std::memcpy(at, digits, most);
  at[whole] = '.';
  std::memcpy(at + whole + 1, digits + whole, most);
  at += count > whole ? count + 1 : whole;
  return scientific ? put_exponent(at, power) : at;
}

#else

char* put_positive(char* at, double value) { return fmt::format_to(at, FMT_COMPILE("{}"), value); }

#endif

}  // namespace

char* put_real(char* at, double value) {
  if (value == 0 || value == 1) {  // as in most witnesses
    *at = value == 0 ? '0' : '1';
    return at + 1;
  }
  *at = '-';
  at += value < 0 ? 1 : 0;
  if (std::isfinite(value)) return put_positive(at, std::abs(value));
  std::memcpy(at, std::isnan(value) ? "nan" : "inf", 4);
  return at + 3;
}

void append_real(std::string& text, double value) {
  std::array<char, number_room> digits;
  text.append(digits.data(), put_real(digits.data(), value) - digits.data());
}

}  // namespace meshcheck::io
