#include "formats/io/number_run.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "formats/io/decimal.hpp"

namespace meshcheck::io {
namespace {

// These two list the places of the bits that are set, each plus `first`. No two are neighbours.
// Writing up to four more is cheaper than a loop whose length cannot be predicted.

void list_few_bits(std::uint64_t bits, std::size_t first, std::uint16_t* places) {
  constexpr std::uint64_t top = std::uint64_t{1} << 63;  // spares a branch for no bits
  do {
    for (int i = 0; i < 4; ++i, bits &= bits - 1) *places++ = first + __builtin_ctzll(bits | top);
  } while (bits != 0);
}

void list_many_bits(std::uint64_t bits, std::size_t first, std::uint16_t* places) {
  static constexpr auto by_byte = [] {
    std::array<std::array<std::uint16_t, 4>, 256> table{};
    for (unsigned byte = 0; byte < table.size(); ++byte) {
      for (unsigned i = 0, left = byte; i < 4; ++i, left &= left - 1)
        table[byte][i] = std::countr_zero(left);
    }
    return table;
  }();
  constexpr std::uint64_t each_place = 0x0001'0001'0001'0001;
  std::uint64_t firsts = first * each_place;
  for (int i = 0; i < 8; ++i, bits >>= 8, firsts += 8 * each_place) {
    const std::uint64_t four = std::bit_cast<std::uint64_t>(by_byte[bits & 0xFF]) + firsts;
    std::memcpy(places, &four, sizeof four);
    places += std::popcount(bits & 0xFF);
  }
}

/// The next few hundred words. Each step is a short loop over all of them, so that the processor
/// works on many at once.
class WordBatch {
 public:
  /// Converts up to `wanted` words but the unusual ones. `text` starts at the end of another word.
  template <class T>
  void read(std::string_view text, std::size_t wanted, T* values) {
    with_byte_vectors([&] {
      find_ends<T>(text, std::min(wanted, most));
      convert(values);
    });
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const char* end(std::size_t word) const { return text_ + ends_[word]; }
  /// The end of the word before. `word` may be size().
  [[nodiscard]] const char* before(std::size_t word) const {
    return word > 0 ? end(word - 1) : text_;
  }
  /// Ascending.
  [[nodiscard]] std::span<const std::uint16_t> unusual() const {
    return {unusual_.data(), unusual_count_};
  }

 private:
  static constexpr std::size_t most = 512;
  static constexpr std::size_t block = 64;

  /// Looks at whole blocks only.
  template <class T>
  void find_ends(std::string_view text, std::size_t wanted) {
    const std::size_t length = std::min<std::size_t>(text.size(), 1 << 15);
    std::size_t found = 0;
    std::size_t done = 0;
    for (std::uint64_t after_space = 1; found < wanted && done + block <= length; done += block) {
      const std::uint64_t spaces =
          BestBytes::spaces(&text[done]) | std::uint64_t{BestBytes::spaces(&text[done + 32])} << 32;
      const std::uint64_t ends = spaces & ~(spaces << 1 | after_space);
      after_space = spaces >> 63;
      (std::is_integral_v<T> ? list_many_bits : list_few_bits)(ends, done, &ends_[found]);
      found += std::popcount(ends);
    }
    text_ = text.data();
    next_text_ = text_ + std::min(done, text.size() - done);
    size_ = std::min(found, wanted);
    unusual_count_ = 0;
  }

  void convert(std::uint64_t* values) {
    const char* const text = text_;
    const char* const next_text = next_text_;
    const std::size_t size = size_;
    const auto one_by_one = [&](std::size_t first, std::size_t count) {
      for (std::size_t i = first; i < first + count; ++i) {
        if (!decimal::natural<BestBytes>(end(i), values[i])) unusual_[unusual_count_++] = i;
      }
    };
    std::size_t i = 0;
    for (; i + 4 <= size; i += 4) {
      __builtin_prefetch(next_text + ends_[i]);
      if (!BestBytes::four_naturals(text, &ends_[i], values + i)) [[unlikely]]
        one_by_one(i, 4);
    }
    one_by_one(i, size - i);
  }

  void convert(double* values) {
    const char* const text = text_;
    const char* const next_text = next_text_;
    const std::size_t size = size_;
    std::array<Digits, most> digits;
    std::array<double, most> highs, lows;
    for (std::size_t i = 0; i < size; ++i) {
      __builtin_prefetch(next_text + ends_[i]);
      const auto [own, divisor] = decimal::fraction_of<BestBytes>(text + ends_[i]);
      digits[i] = own;
      highs[i] = divisor->high;
      lows[i] = divisor->low;
    }
    std::array<double, most> rests;
    for (std::size_t i = 0; i < size; ++i) {
      const auto [high, low] = decimal::sum_of(digits[i]);
      values[i] = high;
      rests[i] = low;
    }
    std::size_t unknowns = 0;
    for (std::size_t i = 0; i < size; ++i) {
      values[i] = decimal::nearest({values[i], rests[i]}, {highs[i], lows[i]});
      unknowns += std::isnan(values[i]) ? 1 : 0;
    }
    for (std::size_t i = 0; unusual_count_ < unknowns; ++i) {
      if (std::isnan(values[i])) unusual_[unusual_count_++] = i;
    }
  }

  const char* text_ = nullptr;
  const char* next_text_ = nullptr;  // is fetched from memory while this one is converted
  std::size_t size_ = 0;
  std::size_t unusual_count_ = 0;
  std::array<std::uint16_t, most + block> ends_;
  std::array<std::uint16_t, most> unusual_;
};

template <class T>
T read_carefully(Cursor& cursor, std::string_view what) {
  if constexpr (std::is_same_v<T, double>) {
    return cursor.real(what);
  } else if constexpr (std::is_signed_v<T>) {
    return cursor.integer(what);
  } else {
    return cursor.natural(what);
  }
}

}  // namespace

template <class T>
void read_run(Cursor& cursor, std::span<T> values, std::string_view what, const char** ends) {
  // The usual integers have no sign, and are below 2^63.
  using Usual = std::conditional_t<std::is_integral_v<T>, std::uint64_t, T>;
  const char* const start = cursor.input().bytes().data();
  const auto here = [&] { return cursor.rest().data(); };
  // The cursor takes the first word, unusual ones, and those near either end of the file.
  const auto take_carefully = [&](std::size_t word) {
    values[word] = read_carefully<T>(cursor, what);
    if (ends != nullptr) ends[word] = here();
  };
  // Returns how many of the batch's words count: all, unless there is a comment among them.
  const auto complete = [&](const WordBatch& batch, std::size_t first) -> std::size_t {
    for (std::size_t i = 0; ends != nullptr && i < batch.size(); ++i)
      ends[first + i] = batch.end(i);
    for (const std::size_t word : batch.unusual()) {
      cursor.seek(batch.before(word) - start);
      take_carefully(first + word);
      if (here() != batch.end(word)) return word + 1;
    }
    cursor.seek(batch.before(batch.size()) - start);
    return batch.size();
  };
  WordBatch batch;
  const bool in_batches = has_byte_vectors() && decimal::rounds_to_nearest();
  for (std::size_t done = 0; done < values.size();) {
    take_carefully(done++);
    if (!in_batches || done == values.size()) continue;
    const std::string_view rest = cursor.rest();
    if (cursor.offset() < look_back || rest.empty() || !is_space(rest.front())) continue;
    batch.read(rest, values.size() - done, reinterpret_cast<Usual*>(values.data() + done));
    done += complete(batch, done);
  }
}

template void read_run(Cursor&, std::span<std::uint64_t>, std::string_view, const char**);
template void read_run(Cursor&, std::span<std::int64_t>, std::string_view, const char**);
template void read_run(Cursor&, std::span<double>, std::string_view, const char**);

}  // namespace meshcheck::io
