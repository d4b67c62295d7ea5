// Reading words, numbers and binary values, with errors that name the place.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

#include "formats/io/input.hpp"
#include "formats/io/lines.hpp"

namespace meshcheck::io {

/// A position in an Input, which must outlive it. Each `what` names the thing being read, like
/// "a node tag", for the FileError thrown when something else or the end is found.
class Cursor {
 public:
  explicit Cursor(const Input& input, std::size_t offset = 0);
  /// Reads `range` only, which is part of input.bytes().
  Cursor(const Input& input, std::string_view range);

  [[nodiscard]] const Input& input() const { return *input_; }
  [[nodiscard]] std::size_t offset() const { return at_ - input_->bytes().data(); }
  [[nodiscard]] std::string_view rest() const { return {at_, end_}; }
  void seek(std::size_t offset);
  [[noreturn]] void fail(std::string_view cause) const;

  // Text. Words are separated by any white space, line ends included.

  /// From now on, treats `mark` and the rest of its line as white space.
  void skip_comments(char mark) { comment_ = mark; }
  /// Skips white space, and says whether that was all.
  [[nodiscard]] bool at_end() {
    skip_space();
    return at_ == end_;
  }
  /// The next word, not consumed; empty at the end.
  [[nodiscard]] std::string_view peek();
  std::string_view word(std::string_view what);
  /// Consumes the next word if it is `expected`.
  bool accept(std::string_view expected);
  void expect(std::string_view expected);
  /// The rest of the line without surrounding blanks. Moves to the start of the next.
  std::string_view line();

  std::int64_t integer(std::string_view what) { return whole<std::int64_t>(what); }
  int int32(std::string_view what) { return whole<int>(what); }
  std::uint64_t natural(std::string_view what) { return whole<std::uint64_t>(what); }
  /// Finite and correctly rounded. Takes a leading '+' and Fortran's 1.0D+00.
  double real(std::string_view what);
  /// Reads a count and calls require().
  std::size_t count(std::string_view what, std::size_t least_bytes_each);
  /// Fails unless the rest could hold this many things. Call it before allocating for them.
  void require(std::uint64_t count, std::size_t least_bytes_each, std::string_view what) const;

  /// Read exactly out.size() numbers, on all threads if there are many.
  void reals(std::span<double> out, std::string_view what);
  void integers(std::span<std::int64_t> out, std::string_view what);
  /// Passes over words, for instance to find the place of a number that proved wrong.
  void skip_words(std::size_t words, std::string_view what);

  // Binary.

  void set_byte_order(std::endian order) { order_ = order; }
  [[nodiscard]] std::endian byte_order() const { return order_; }
  /// The next count * size bytes, where they lie.
  std::string_view take(std::uint64_t count, std::size_t size, std::string_view what);
  template <class T>
  T binary(std::string_view what);

 private:
  void skip_space() {
    const char* at = at_;
    while (at != end_ && is_space(*at)) ++at;
    at_ = at;
    if (comment_ != '\0' && at != end_ && *at == comment_) skip_comment_lines();
  }
  [[nodiscard]] bool ends_word(const char* at) const {
    return at == end_ || is_space(*at) || (*at == comment_ && comment_ != '\0');
  }
  void skip_comment_lines();
  template <class T>
  T whole(std::string_view what);
  template <class T>
  T any_integer(std::string_view what);
  double unusual_real(std::string_view what);
  template <class T>
  void read_many(std::span<T> out, std::string_view what);
  [[noreturn]] void unexpected(std::string_view what);
  [[noreturn]] void ends_early(std::string_view what) const;

  const Input* input_;
  const char* at_;
  const char* end_;
  char comment_ = '\0';
  std::endian order_ = std::endian::native;
};

/// A value stored at any alignment, in either byte order.
template <class T>
[[nodiscard]] T load(const char* at, std::endian order = std::endian::native) {
  std::array<char, sizeof(T)> bytes;
  std::memcpy(bytes.data(), at, sizeof(T));
  if (order != std::endian::native) {
    for (std::size_t i = 0; i < sizeof(T); ++i) bytes[i] = at[sizeof(T) - 1 - i];
  }
  return std::bit_cast<T>(bytes);
}

// Up to seven digits before white space are converted in one register, without a branch on length.
template <class T>
inline T Cursor::whole(std::string_view what) {
  constexpr std::uint64_t each_byte = 0x0101010101010101;
  skip_space();
  if (end_ - at_ < 8) return any_integer<T>(what);
  std::uint64_t digits = load<std::uint64_t>(at_, std::endian::little) ^ ('0' * each_byte);
  const std::uint64_t over_nine = ((digits + 0x76 * each_byte) | digits) & (0x80 * each_byte);
  const int length = std::countr_zero(over_nine) / 8;
  if (length == 0 || length == 8 || !is_space(at_[length])) return any_integer<T>(what);
  at_ += length;
  digits <<= 64 - 8 * length;
  digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FF;
  digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFF;
  return static_cast<T>((digits * 10000 + (digits >> 32)) & 0xFFFFFFFF);
}

template <class T>
T Cursor::binary(std::string_view what) {
  return load<T>(take(1, sizeof(T), what).data(), order_);
}

}  // namespace meshcheck::io
