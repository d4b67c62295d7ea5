// The commonest spellings of numbers, converted eight digits at a time from the end of a word.
// Each function says whether it could, and may read `reach` bytes before `end`.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "formats/io/cursor.hpp"

namespace meshcheck::io::decimal {

inline constexpr std::size_t reach = 64;

/// A bit for each of 16 bytes that lies from `low` to `high`.
inline std::uint64_t bytes_within(const char* at, char low, char high) {
#ifdef __SSE2__
  const __m128i above =
      _mm_sub_epi8(_mm_loadu_si128(reinterpret_cast<const __m128i*>(at)), _mm_set1_epi8(low));
  const __m128i width = _mm_set1_epi8(static_cast<char>(high - low));
  return static_cast<unsigned>(
      _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_min_epu8(above, width), above)));
#else
  std::array<char, 16> flags{};
  for (int i = 0; i < 16; ++i) flags[i] = static_cast<unsigned char>(at[i] - low) <= high - low;
  const auto packed = [&](int first) {  // the product gathers each byte's low bit in the top byte
    return load<std::uint64_t>(&flags[first], std::endian::little) * 0x0102040810204080 >> 56;
  };
  return packed(0) | packed(8) << 8;
#endif
}

/// A bit for each of 64 bytes that is_space().
inline std::uint64_t space_bytes(const char* at) {
  std::uint64_t bits = 0;
  for (int i = 0; i < 64; i += 16) {
    bits |= (bytes_within(at + i, ' ', ' ') | bytes_within(at + i, '\t', '\r')) << i;
  }
  return bits;
}

/// A bit for each of 64 bytes that is a digit.
inline std::uint64_t digit_bytes(const char* at) {
  std::uint64_t bits = 0;
  for (int i = 0; i < 64; i += 16) bits |= bytes_within(at + i, '0', '9') << i;
  return bits;
}

/// The value of the last `count` digits before `end`, for a count from 0 to 8.
inline std::uint64_t last_digits(const char* end, std::size_t count) {
  static constexpr auto kept = [] {
    std::array<std::uint64_t, 9> masks{};
    for (int i = 1; i <= 8; ++i) masks[i] = masks[i - 1] >> 8 | std::uint64_t{0x0F} << 56;
    return masks;
  }();
  std::uint64_t digits = load<std::uint64_t>(end - 8, std::endian::little) & kept[count];
  digits = (digits * (10 << 8 | 1)) >> 8 & 0x00FF00FF00FF00FF;
  digits = (digits * (100 << 16 | 1)) >> 16 & 0x0000FFFF0000FFFF;
  return (digits * (std::uint64_t{10000} << 32 | 1)) >> 32;
}

#ifdef __SSE2__

/// From 16 bytes of 0 to 9, the values of the first and the second eight, as 32-bit integers.
inline __m128i two_eights(__m128i digits) {
  const __m128i twos = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)), 8);
  const __m128i fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100));
  return _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000));
}

/// For a count from 0 to 16.
inline std::uint64_t last_16_digits(const char* end, std::size_t count) {
  static constexpr auto kept = [] {
    std::array<char, 32> masks{};
    std::fill(masks.begin() + 16, masks.end(), 0x0F);
    return masks;
  }();
  const auto bytes = [](const char* at) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
  };
  std::array<std::uint32_t, 4> eights{};
  _mm_storeu_si128(reinterpret_cast<__m128i*>(eights.data()),
                   two_eights(_mm_and_si128(bytes(end - 16), bytes(&kept[count]))));
  return std::uint64_t{100'000'000} * eights[0] + eights[1];
}

/// Converts words that are all digits, two at a time, unless one has over seven. Returns how many.
inline std::size_t short_naturals(const char* const* ends, std::size_t count,
                                  std::uint64_t* values) {
  const auto bytes = [&](std::size_t i) {
    return _mm_loadl_epi64(reinterpret_cast<const __m128i*>(ends[i] - 8));
  };
  __m128i all_start = _mm_set1_epi8(-1);
  for (std::size_t i = 0; i + 2 <= count; i += 2) {
    const __m128i text =
        _mm_sub_epi8(_mm_unpacklo_epi64(bytes(i), bytes(i + 1)), _mm_set1_epi8('0'));
    __m128i before = _mm_cmplt_epi8(text, _mm_setzero_si128());  // a space, and all bytes before it
    before = _mm_or_si128(before, _mm_srli_epi64(before, 8));
    before = _mm_or_si128(before, _mm_srli_epi64(before, 16));
    before = _mm_or_si128(before, _mm_srli_epi64(before, 32));
    all_start = _mm_and_si128(all_start, before);
    _mm_storeu_si128(
        reinterpret_cast<__m128i*>(values + i),
        _mm_unpacklo_epi32(two_eights(_mm_andnot_si128(before, text)), _mm_setzero_si128()));
  }
  return (_mm_movemask_epi8(all_start) & 0x101) == 0x101 ? count - count % 2 : 0;
}

#else

inline std::uint64_t last_16_digits(const char* end, std::size_t count) {
  const std::size_t low = std::min<std::size_t>(count, 8);
  return 100'000'000 * last_digits(end - 8, count - low) + last_digits(end, low);
}

inline std::size_t short_naturals(const char* const*, std::size_t, std::uint64_t*) { return 0; }

#endif

/// A word of up to 15 digits.
inline bool natural(const char* end, std::uint64_t& value) {
  const auto others = static_cast<std::uint32_t>(~bytes_within(end - 16, '0', '9') << 16);
  const std::size_t count = std::countl_zero(others | 1U << 16);
  value = last_16_digits(end, count);
  return is_space(*(end - 1 - count));
}

inline constexpr int most_places = 27;  // 5^27 < 2^63

/// 10^-k lies in [factor, factor + 1] * 2^exponent, with the factor's top bit set.
struct Tenth {
  std::uint64_t factor;
  int exponent;
};

__extension__ using Wide = unsigned __int128;

inline constexpr auto tenths = [] {
  std::array<Tenth, most_places + 1> table{Tenth{std::uint64_t{1} << 63, -63}};
  std::uint64_t five = 1;
  for (int k = 1; k <= most_places; ++k) {
    five *= 5;
    const int shift = 63 + static_cast<int>(std::bit_width(five));
    table[k] = {static_cast<std::uint64_t>((Wide{1} << shift) / five), -shift - k};
  }
  return table;
}();

/// The bits of the double nearest to digits * 10^-places, unless that is too close to call.
///
/// With d = digits shifted up to its top bit, h = floor(d * factor / 2^64) has
/// h <= d * 10^-places / 2^(exponent + 64) < h + 2, and h >= 2^62. Doubled if need be so that its
/// top bit is set, the slack is under 4. A double keeps 53 bits, so h rounds as the exact value
/// does unless its low 11 bits are within 4 below the halfway point, 0x400, or on it.
inline bool nearest_double(std::uint64_t digits, int places, std::uint64_t& bits) {
  const int lead = std::countl_zero(digits | 1);
  const auto [factor, exponent] = tenths[places];
  std::uint64_t high = static_cast<std::uint64_t>(Wide{digits << lead} * factor >> 64);
  const int low = static_cast<int>(1 - (high >> 63));
  high <<= low;
  // The leading 1 adds one to the exponent's field, and so does a carry out of the rounding.
  const auto field = static_cast<std::uint64_t>(1023 + 52 - 1 + exponent + 64 + 11 - lead - low);
  bits = digits == 0 ? 0 : (field << 52) + (high >> 11) + (high >> 10 & 1);
  return (high & 0x7FF) - 0x3FC > 4;
}

/// A word like -12.5, 3 or 1.25e-03, of up to 19 significant digits. Correctly rounded.
inline bool real(const char* end, double& value) {
  static constexpr auto powers = [] {
    std::array<std::uint64_t, 25> table{1};
    for (std::size_t i = 1; i < table.size(); ++i) table[i] = 10 * table[i - 1];
    return table;
  }();
  // From the top down, a bit for each byte before `end` that is no digit, and then all ones.
  std::uint64_t others =
      ~(bytes_within(end - 32, '0', '9') << 32 | bytes_within(end - 16, '0', '9') << 48);
  const auto run = [&others] {  // takes the digits, and the byte before them
    const int count = std::countl_zero(others | 1);
    others = ~(~others << count << 1);
    return static_cast<std::size_t>(count);
  };

  std::size_t count = run();
  int places = 0;
  if (count <= 3 && (*(end - 2 - count) | 0x20) == 'e') {
    const char sign = *(end - 1 - count);
    if (count == 0 || (sign != '-' && sign != '+') || run() != 0) return false;
    places = (sign == '-' ? 1 : -1) * static_cast<int>(last_digits(end, count));
    end -= count + 2;
    count = run();
  }
  if (count - 1 >= 24) return false;
  std::uint64_t number = last_16_digits(end, std::min<std::size_t>(count, 16));
  const std::uint64_t top = last_digits(end - 16, std::max<std::size_t>(count, 16) - 16);
  if (top >= 1000) return false;
  number += top * powers[16];
  end -= count + 1;
  if (*end == '.') {
    const std::size_t whole_count = run();
    if (whole_count - 1 >= 8) return false;
    const std::uint64_t whole = last_digits(end, whole_count);
    if (whole != 0 && whole_count + count > 19) return false;
    number += whole * powers[count];
    places += static_cast<int>(count);
    end -= whole_count + 1;
  }
  const std::uint64_t negative = *end == '-';
  std::uint64_t bits = 0;
  if (places < 0 || places > most_places || !is_space(*(end - negative)) ||
      !nearest_double(number, places, bits)) {
    return false;
  }
  value = std::bit_cast<double>(bits | negative << 63);
  return true;
}

}  // namespace meshcheck::io::decimal
