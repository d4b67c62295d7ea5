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
struct Sum {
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
  std::array<Sum, unknown_divisor + 1> table{};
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

struct Fraction {
  Digits digits;
  const Sum* divisor;
};

/// The word as a fraction. Most are like -12.5, and take half the steps that spelling_of() does.
template <class Bytes>
Fraction fraction_of(const char* end) {
  // The low bits stop the counts, at lengths that are then refused.
  const std::uint32_t others = ~Bytes::digits(end - 32) | 3;
  const std::size_t last = __builtin_clz(others);
  if (*(end - 1 - last) == '.') [[likely]] {
    const std::size_t length = __builtin_clz(others ^ (0x8000'0000 >> last));
    const char* const before = end - 1 - length;
    const std::size_t negative = *before == '-' ? 1 : 0;
    if (length - 2 < most_digits && is_space(*(before - negative))) [[likely]]
      return {Bytes::value(end, length - 1, last), &divisors[2 * last + negative]};
  }
  const Spelling word = spelling_of(end, kinds_before<Bytes>(end));
  return {Bytes::value(end - word.exponent, word.count, word.last), &divisors[word.divisor]};
}

/// What nearest() needs. A program that calls the library may have chosen otherwise.
inline bool rounds_to_nearest() {
  const volatile double tiny = 0x1p-60;
  return 1 + tiny == 1 - tiny;
}

/// The digits are below 10^23, so `upper` is exact. So are `lower`, high - product and the low
/// part, since their results are integers below 2^53.
inline Sum sum_of(const Digits& digits) {
  const double upper = digits[1] * 1e8 + digits[2];
  const double product = upper * 1e8;
  const double lower = std::fma(upper, 1e8, -product) + digits[3];
  const double high = product + lower;
  return {high, lower - (high - product)};
}

/// The nearest double, or `unknown` if that is too close to call. It has no branch, so that a loop
/// of it becomes vector code.
///
/// With u = 2^-53 and d = high + low, the fraction is exactly
///     q + ((n - q high) + rest - q low) / d.
/// The first fma is exact, as the remainder of a division is. Each of the three terms is at most
/// u n (1 + 2u), so `step` is off by less than 15 u^2 |q|: 2 + 3 from the sums, and 3 each from
/// leaving out `low`, from the reciprocal and from the product. The margin of 256 u^2 |q| covers
/// that, and the 4 u^2 |q| lost in adding it. So the fraction lies between the last two sums, and
/// rounds as they do if they agree.
inline double nearest(const Sum& dividend, const Sum& divisor) {
  const auto [n, rest] = dividend;
  const auto [high, low] = divisor;
  const double q = n / high;
  const double step = std::fma(-q, low, std::fma(-q, high, n) + rest) * (1 / high);
  const double margin = 0x1p-98 * q;
  const double one = q + (step - margin);
  const double other = q + (step + margin);
  const double with_sign = std::copysign(one, high);  // for -0
  return one == other ? with_sign : unknown;
}

}  // namespace meshcheck::io::decimal
