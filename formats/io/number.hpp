// Numbers as text that reads back exactly, fast enough for a billion rows.
#pragma once

#include <array>
#include <bit>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <type_traits>
#include <utility>

namespace meshcheck::io {

/// The bytes that put_real() and put_integer() may touch, which is more than they keep.
inline constexpr std::size_t number_room = 48;

/// Writes the shortest decimal that reads back as `value`, or "inf" or "nan", as fmt's "{}" does
/// but for the sign of zero. Returns its end.
[[nodiscard]] char* put_real(char* at, double value);

void append_real(std::string& text, double value);

namespace detail {

inline constexpr std::uint64_t e8 = 100'000'000;
inline constexpr std::uint64_t eight_zeros = 0x30303030'30303030;

/// The digits of a value below 10^8, one to a byte, the first in the lowest. It is split into
/// 2 x 4, 4 x 2 and 8 x 1 digits. The products are exact quotients: n / 100 = n * 10486 >> 20 for
/// n < 10000, and n / 10 = n * 103 >> 10 for n < 100.
constexpr std::uint64_t eight_digits(std::uint64_t value) {
  const std::uint64_t fours = value / 10000 | (value % 10000) << 32;
  const std::uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007f'0000007f;
  const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
  const std::uint64_t tens = (twos * 103 >> 10) & 0x000f000f'000f000f;
  return tens | (twos - 10 * tens) << 8;
}

}  // namespace detail

[[nodiscard]] inline char* put_integer(char* at, std::uint64_t value) {
  if (value >= detail::e8 || std::endian::native != std::endian::little) {
    return std::to_chars(at, at + number_room, value).ptr;
  }
  const std::uint64_t digits = detail::eight_digits(value);
  const int leading_zeros = std::countr_zero(digits | std::uint64_t{1} << 56) / 8;
  const std::uint64_t text = (digits | detail::eight_zeros) >> 8 * leading_zeros;
  std::memcpy(at, &text, sizeof text);
  return at + 8 - leading_zeros;
}

/// The same for a number of any type.
template <class T>
[[nodiscard]] char* put_number(char* at, T value) {
  if constexpr (std::is_same_v<T, double>) return put_real(at, value);
  if constexpr (std::is_integral_v<T>) {
    if (std::cmp_greater_equal(value, 0)) return put_integer(at, value);
  }
  return std::to_chars(at, at + number_room, value).ptr;
}

/// Appends a number and then `separator`.
template <class T>
void append_number(std::string& text, T value, char separator) {
  std::array<char, number_room + 1> digits;
  char* const end = put_number(digits.data(), value);
  *end = separator;
  text.append(digits.data(), end + 1 - digits.data());
}

}  // namespace meshcheck::io
