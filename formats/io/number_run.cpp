#include "formats/io/number_run.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <type_traits>

#include "formats/io/best_instructions.hpp"
#include "formats/io/decimal.hpp"

namespace meshcheck::io {
namespace {

/// The ends of the next few hundred words.
struct WordEnds {
  static constexpr std::size_t most = 256;

  std::array<const char*, most + 64> at;
  std::size_t count = 0;
  bool only_digits = true;

  /// `block` follows a space. Looks at whole blocks of 64 bytes, up to `end`.
  template <bool integers>
  void find(const char* block, const char* end, std::size_t wanted) {
    wanted = std::min(wanted, most);
    std::size_t found = 0;
    std::uint64_t others = 0;
    for (std::uint64_t after_space = 1; found < wanted && end - block >= 64; block += 64) {
      const std::uint64_t spaces = decimal::space_bytes(block);
      if constexpr (integers) others |= ~(spaces | decimal::digit_bytes(block));
      std::uint64_t ends = spaces & ~(spaces << 1 | after_space);
      after_space = spaces >> 63;
      // Writing some to spare is cheaper than a loop whose length cannot be predicted.
      constexpr std::size_t step = integers ? 12 : 4;
      const std::size_t total = found + std::popcount(ends);
      for (; found < total; found += step) {
        for (std::size_t i = 0; i < step; ++i, ends &= ends - 1)
          at[found + i] = block + std::countr_zero(ends);
      }
      found = total;
    }
    count = std::min(found, wanted);
    only_digits = others == 0;
  }
};

template <class T>
void find_ends(WordEnds& ends, std::string_view text, std::size_t wanted) {
  with_best_instructions(
      [&] { ends.find<std::is_integral_v<T>>(text.data(), text.data() + text.size(), wanted); });
}

/// Converts words from number `first` on, up to an unusual one. Returns its number.
template <class T>
std::size_t convert_usual(const WordEnds& ends, std::size_t first, T* values) {
  return with_best_instructions([&ends, first, values] {
    const std::size_t count = ends.count;
    std::size_t word = first;
    if constexpr (std::is_same_v<T, double>) {
      while (word < count && decimal::real(ends.at[word], values[word])) ++word;
    } else {
      auto* const naturals = reinterpret_cast<std::uint64_t*>(values);
      if (word == 0 && ends.only_digits)
        word = decimal::short_naturals(ends.at.data(), count, naturals);
      while (word < count && decimal::natural(ends.at[word], naturals[word])) ++word;
    }
    return word;
  });
}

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
  const char* const start = cursor.input().bytes().data();
  const auto here = [&] { return cursor.rest().data(); };
  std::size_t done = 0;
  // The cursor takes the first word, unusual ones, and those near either end of the file.
  const auto take_carefully = [&] {
    values[done] = read_carefully<T>(cursor, what);
    if (ends != nullptr) ends[done] = here();
    ++done;
  };
  WordEnds found;
  while (done < values.size()) {
    take_carefully();
    const std::string_view rest = cursor.rest();
    if (cursor.offset() < decimal::reach || rest.empty() || !is_space(rest.front())) continue;
    find_ends<T>(found, rest.substr(1), values.size() - done);
    for (std::size_t word = 0; word < found.count; ++word) {
      const std::size_t first = word;
      word = convert_usual(found, first, &values[done - first]);
      if (ends != nullptr) std::copy(&found.at[first], &found.at[word], ends + done);
      done += word - first;
      if (word > first) cursor.seek(found.at[word - 1] - start);
      if (word == found.count) break;
      take_carefully();
      if (here() != found.at[word]) break;  // there was a comment
    }
  }
}

template void read_run(Cursor&, std::span<std::uint64_t>, std::string_view, const char**);
template void read_run(Cursor&, std::span<std::int64_t>, std::string_view, const char**);
template void read_run(Cursor&, std::span<double>, std::string_view, const char**);

}  // namespace meshcheck::io
