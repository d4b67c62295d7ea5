// The steps of reading numbers that work on many bytes at once: in plain C++, and the same in AVX2.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "formats/io/best_instructions.hpp"
#include "formats/io/cursor.hpp"

namespace meshcheck::io {

/// A number in base 10^8, its highest digit first.
using Digits = std::array<std::int32_t, 4>;

/// The end of a mask for the last `count` of 32 bytes. It keeps a digit's value, and its own top
/// bit is set.
inline const char* mask_of_last(std::size_t count) {
  alignas(64) static constexpr auto masks = [] {
    std::array<char, 64> bytes{};
    std::fill(bytes.begin() + 32, bytes.end(), '\x8F');
    return bytes;
  }();
  return masks.data() + 32 + count;
}

struct PlainBytes {
  /// A bit for each of 32 bytes that is_space(), the first lowest.
  static std::uint32_t spaces(const char* at) {
    return bits_where(at, [](char c) { return is_space(c); });
  }

  /// The same for digits.
  static std::uint32_t digits(const char* at) {
    return bits_where(at, [](char c) { return static_cast<unsigned char>(c - '0') <= 9; });
  }

  /// The value of `count` digits, 24 at most, that stop at `end`. One other byte is passed over
  /// before the last `after_point` of them.
  static Digits value(const char* end, std::size_t count, std::size_t after_point) {
    const auto eight = [&](std::size_t back) {
      const std::uint64_t after = word(mask_of_last(after_point) - back);
      const std::uint64_t before = word(mask_of_last(count) - back) & ~after;
      return static_cast<std::int32_t>(
          eight_digits((word(end - back) & after) | (word(end - back - 1) & before)));
    };
    return {0, eight(24), eight(16), eight(8)};
  }

  /// Converts the four words that end at these places of a text, unless one is not 1 to 8 digits.
  static bool four_naturals(const char* text, const std::uint16_t* ends, std::uint64_t* values) {
    constexpr std::uint64_t each_byte = 0x0101010101010101;
    bool sound = true;
    for (int i = 0; i < 4; ++i) {
      const char* const end = text + ends[i];
      const std::uint64_t own = word(end - 8) ^ ('0' * each_byte);
      const std::uint64_t low_bits = own & (0x7F * each_byte);
      const int count =
          std::countl_zero(((low_bits + 0x76 * each_byte) | own) & (0x80 * each_byte)) / 8;
      values[i] = eight_digits(own & word(mask_of_last(count) - 8));
      sound &= is_space(end[-1 - count]);
    }
    return sound;
  }

 private:
  static std::uint64_t word(const char* at) { return load<std::uint64_t>(at, std::endian::little); }

  template <class Test>
  static std::uint32_t bits_where(const char* at, Test test) {
    std::array<char, 32> flags{};
    for (int i = 0; i < 32; ++i) flags[i] = test(at[i]);
    std::uint32_t bits = 0;
    // The product gathers each byte's low bit in the top byte.
    for (int i = 0; i < 32; i += 8) bits |= (word(&flags[i]) * 0x0102040810204080 >> 56) << i;
    return bits;
  }

  /// From bytes of 0 to 9, the first lowest: pairs, then fours, then all.
  static std::uint64_t eight_digits(std::uint64_t bytes) {
    bytes = (bytes * (10 << 8 | 1)) >> 8 & 0x00FF00FF00FF00FF;
    bytes = (bytes * (100 << 16 | 1)) >> 16 & 0x0000FFFF0000FFFF;
    return (bytes * (std::uint64_t{10000} << 32 | 1)) >> 32;
  }
};

#ifdef __x86_64__

struct Avx2Bytes {
  [[gnu::target("avx2")]] static std::uint32_t spaces(const char* at) {
    return _mm256_movemask_epi8(spaces_in(bytes(at)));
  }

  [[gnu::target("avx2")]] static std::uint32_t digits(const char* at) {
    // This takes the digits to the ten least of the signed bytes.
    const __m256i moved = _mm256_add_epi8(bytes(at), _mm256_set1_epi8(128 - '0'));
    return _mm256_movemask_epi8(_mm256_cmpgt_epi8(_mm256_set1_epi8(-128 + 10), moved));
  }

  [[gnu::target("avx2")]] static Digits value(const char* end, std::size_t count,
                                              std::size_t after_point) {
    const __m256i joined =
        _mm256_blendv_epi8(bytes(end - 33), bytes(end - 32), bytes(mask_of_last(after_point) - 32));
    const __m256i own = _mm256_and_si256(joined, bytes(mask_of_last(count) - 32));
    const __m256i fours =
        _mm256_madd_epi16(_mm256_maddubs_epi16(own, _mm256_set1_epi16(1 << 8 | 10)),
                          _mm256_set1_epi32(1 << 16 | 100));
    const __m128i eights = _mm_madd_epi16(
        _mm_packs_epi32(_mm256_castsi256_si128(fours), _mm256_extracti128_si256(fours, 1)),
        _mm_set1_epi32(1 << 16 | 10000));
    return std::bit_cast<Digits>(eights);
  }

  [[gnu::target("avx2")]] static bool four_naturals(const char* text, const std::uint16_t* ends,
                                                    std::uint64_t* values) {
    const auto last_eight = [&](int i) { return load<std::int64_t>(text + ends[i] - 8); };
    // Each lane is turned round, so that its word comes first, and has the units lowest.
    constexpr std::int64_t first = 0x0001020304050607, second = 0x08090A0B0C0D0E0F;
    const __m256i lanes = _mm256_shuffle_epi8(
        _mm256_setr_epi64x(last_eight(0), last_eight(1), last_eight(2), last_eight(3)),
        _mm256_setr_epi64x(first, second, first, second));
    // Subtracting 1 sets all bits below the lowest that is set.
    const __m256i blanks = spaces_in(lanes);
    const __m256i in_word =
        _mm256_andnot_si256(blanks, _mm256_add_epi64(blanks, _mm256_set1_epi8(-1)));
    const __m256i own = _mm256_and_si256(_mm256_sub_epi8(lanes, _mm256_set1_epi8('0')), in_word);

    const __m256i fours =
        _mm256_madd_epi16(_mm256_maddubs_epi16(own, _mm256_set1_epi16(10 << 8 | 1)),
                          _mm256_set1_epi32(100 << 16 | 1));
    const __m256i upper = _mm256_mul_epu32(_mm256_srli_epi64(fours, 32), _mm256_set1_epi64x(10000));
    _mm256_storeu_si256(
        reinterpret_cast<__m256i*>(values),
        _mm256_add_epi64(upper, _mm256_blend_epi32(fours, _mm256_setzero_si256(), 0xAA)));

    const __m256i over_nine = _mm256_subs_epu8(own, _mm256_set1_epi8(9));
    // A word that fills its lane may go on before it.
    const unsigned full = _mm256_movemask_pd(_mm256_castsi256_pd(in_word));
    for (int i = 0; full != 0 && i < 4; ++i) {
      if ((full >> i & 1) != 0 && !is_space(text[ends[i] - 9])) return false;
    }
    return _mm256_testz_si256(over_nine, over_nine) != 0;
  }

 private:
  [[gnu::target("avx2")]] static __m256i bytes(const char* at) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(at));
  }

  /// No two spaces have the same low four bits, so those look up the one that a byte could be.
  [[gnu::target("avx2")]] static __m256i spaces_in(__m256i text) {
    const __m128i candidates =
        _mm_setr_epi8(' ', 0, 0, 0, 0, 0, 0, 0, 0, '\t', '\n', '\v', '\f', '\r', 0, 0);
    return _mm256_cmpeq_epi8(text,
                             _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(candidates), text));
  }
};

using BestBytes = Avx2Bytes;

/// Whether this processor runs with_byte_vectors(). Those that do have a quick fma.
inline bool has_byte_vectors() { return has_avx2(); }

/// Calls body(), compiled so that it can use BestBytes.
template <class Body>
void with_byte_vectors(const Body& body) {
  with_avx2(body);
}

#else

using BestBytes = PlainBytes;

inline bool has_byte_vectors() { return true; }

template <class Body>
void with_byte_vectors(const Body& body) {
  body();
}

#endif

}  // namespace meshcheck::io
