// The commonest spellings of numbers, read backwards from the end of a word. `Bytes` is one of
// byte_vectors.hpp. Each function may read `look_back` bytes before `end`.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "formats/io/byte_vectors.hpp"
#include "formats/io/number_run.hpp"

namespace meshcheck::io::decimal {

/// The kinds of the 32 bytes before the end of a word. The last byte has the top bit.
struct Kinds {
  std::uint32_t spaces;
  std::uint32_t others;  ///< all but digits
};

template <class Bytes>
Kinds kinds_before(const char* end) {
  return {Bytes::spaces(end - 32), ~Bytes::digits(end - 32)};
}

/// Converts a word of 1 to 18 digits, and says whether it was one.
template <class Bytes>
bool natural(const char* end, std::uint64_t& value) {
  const auto [spaces, others] = kinds_before<Bytes>(end);
  const int count = std::countl_zero(spaces);
  if (count > 18 || std::countl_zero(others) != count) return false;
  value = 0;
  for (const std::int32_t eight : Bytes::value(end, count, count))
    value = value * 100'000'000 + eight;
  return true;
}

/// Exactly high + low, with |low| <= 2^-53 |high|.
struct Divisor {
  double high;
  double low;
};

inline constexpr int most_digits = 23;
inline constexpr int most_places = 45;  // 5^45 < 2^106

inline constexpr int unknown_divisor = 2 * (most_places + 1);
inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// 1, -1, 10, -10 and so on, and last an unknown one.
inline constexpr auto divisors = [] {
  __extension__ using Wide = __int128;
  std::array<Divisor, unknown_divisor + 1> table{};
  Wide five = 1;
  double two = 1;
  for (int i = 0; i < unknown_divisor; i += 2, five *= 5, two *= 2) {
    const auto rounded = static_cast<double>(five);
    table[i] = {rounded * two, static_cast<double>(five - static_cast<Wide>(rounded)) * two};
    table[i + 1] = {-table[i].high, -table[i].low};
  }
  table.back() = {unknown, unknown};
  return table;
}();

/// Where the digits of a word are, and what they are to be divided by.
struct Spelling {
  std::uint8_t exponent;  ///< the bytes after the digits
  std::uint8_t count;     ///< of the digits
  std::uint8_t last;      ///< those after the point, or all if there is none
  std::uint8_t divisor;   ///< in `divisors`
};

inline constexpr Spelling not_understood{0, 0, 0, unknown_divisor};

/// Takes apart a word like -12.5, 3 or 1.25e-03, of up to 23 digits before its exponent.
inline Spelling spelling_of(const char* end, Kinds kinds) {
  std::uint32_t others = kinds.others;
  unsigned length = std::countl_zero(kinds.spaces);
  unsigned last = std::countl_zero(others);  // the length of the last run of digits
  unsigned exponent = 0;
  unsigned places = 0;
  if (last <= 3 && (*(end - 2 - last) | 0x20) == 'e') {
    const char sign = *(end - 1 - last);
    if (last == 0 || (sign != '-' && sign != '+')) return not_understood;
    for (const char* digit = end - last; digit != end; ++digit)
      places = 10 * places + (*digit - '0');
    if (sign == '+') places = -places;  // wraps round, and comes back if there are enough decimals
    exponent = last + 2;
    end -= exponent;
    length -= exponent;
    others <<= exponent;
    last = std::countl_zero(others);
  }
  const unsigned negative = *(end - length) == '-' ? 1 : 0;
  const unsigned point = *(end - 1 - last) == '.' ? 1 : 0;
  const unsigned marks = std::popcount(std::uint64_t{others} << length >> 32);
  const unsigned count = length - marks;
  places += point * last;
  if (marks != negative + point || count - 1 >= most_digits || places > most_places) [[unlikely]]
    return not_understood;
  return {static_cast<std::uint8_t>(exponent), static_cast<std::uint8_t>(count),
          static_cast<std::uint8_t>(last), static_cast<std::uint8_t>(2 * places + negative)};
}

/// What nearest() needs. A program that calls the library may have chosen otherwise.
inline bool rounds_to_nearest() {
  const volatile double tiny = 0x1p-60;
  return 1 + tiny == 1 - tiny;
}

/// The nearest double, or `unknown` if that is too close to call. It has no branch, so that a loop
/// of it becomes vector code.
///
/// The digits are below 10^23, so `upper` is exact. So are `lower`, n - product and `rest`, since
/// their results are integers below 2^53. Hence digits = n + rest, with |rest| <= u n for
/// u = 2^-53. With d = high + low, the fraction is exactly
///     q + ((n - q high) + rest - q low) / d.
/// The first fma is exact, as the remainder of a division is. Each of the three terms is at most
/// u n (1 + 2u), so `step` is off by less than 12 u^2 |q|: 2 + 3 from the sums, 3 from leaving out
/// `low`, and 3 from dividing. The margin of 256 u^2 |q| covers that, and the 4 u^2 |q| lost in
/// adding it. So the fraction lies between the last two sums, and rounds as they do if they agree.
inline double nearest(const Digits& digits, const Divisor& divisor) {
  const auto [high, low] = divisor;
  const double upper = digits[1] * 1e8 + digits[2];
  const double product = upper * 1e8;
  const double lower = std::fma(upper, 1e8, -product) + digits[3];
  const double n = product + lower;
  const double rest = lower - (n - product);

  const double q = n / high;
  const double step = std::fma(-q, low, std::fma(-q, high, n) + rest) / high;
  const double margin = 0x1p-98 * q;
  const double one = q + (step - margin);
  const double other = q + (step + margin);
  const double with_sign = std::copysign(one, high);  // for -0
  return one == other ? with_sign : unknown;
}

}  // namespace meshcheck::io::decimal
