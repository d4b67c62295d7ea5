#include "formats/io/cursor.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>
#include <vector>

#include "formats/io/number_run.hpp"
#include "formats/io/words.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::io {
namespace {

// Cuts about `bytes` from the front of `text` into pieces that end between words.
std::vector<std::string_view> cut_pieces(std::string_view text, std::size_t bytes,
                                         std::size_t piece_bytes) {
  std::vector<std::string_view> pieces;
  for (std::size_t begin = 0; begin < std::min(bytes, text.size());) {
    std::size_t end = std::min({begin + piece_bytes, bytes, text.size()});
    while (end < text.size() && !is_space(text[end])) ++end;
    pieces.push_back(text.substr(begin, end - begin));
    begin = end;
  }
  return pieces;
}

std::string_view without_plus(std::string_view word) {
  const bool plus = word.size() > 1 && word[0] == '+' && word[1] != '-';
  return plus ? word.substr(1) : word;
}

}  // namespace

Cursor::Cursor(const Input& input, std::size_t offset)
    : Cursor(input, input.bytes().substr(std::min(offset, input.bytes().size()))) {}

Cursor::Cursor(const Input& input, std::string_view range)
    : input_(&input), at_(range.data()), end_(range.data() + range.size()) {}

void Cursor::seek(std::size_t offset) {
  const char* const first = input_->bytes().data();
  at_ = first + std::min<std::size_t>(offset, end_ - first);
}

void Cursor::fail(std::string_view cause) const { input_->fail(offset(), cause); }

void Cursor::unexpected(std::string_view what) {
  const std::string_view found = peek();
  if (found.empty()) ends_early(what);
  fail(fmt::format("expected {}, found {}", what, excerpt(found)));
}

void Cursor::ends_early(std::string_view what) const {
  const std::size_t end = end_ - input_->bytes().data();
  input_->fail(end, end == input_->bytes().size()
                        ? fmt::format("expected {}, but the file ends; is it cut short?", what)
                        : fmt::format("expected {}, but the data ends", what));
}

void Cursor::skip_comment_lines() {
  while (at_ != end_ && *at_ == comment_) {
    while (at_ != end_ && !ends_line(*at_)) ++at_;
    while (at_ != end_ && is_space(*at_)) ++at_;
  }
}

std::string_view Cursor::peek() {
  skip_space();
  const char* end = at_;
  while (!ends_word(end)) ++end;
  return {at_, end};
}

std::string_view Cursor::word(std::string_view what) {
  const std::string_view found = peek();
  if (found.empty()) ends_early(what);
  at_ += found.size();
  return found;
}

bool Cursor::accept(std::string_view expected) {
  if (peek() != expected) return false;
  at_ += expected.size();
  return true;
}

void Cursor::expect(std::string_view expected) {
  if (!accept(expected)) unexpected(excerpt(expected));
}

std::string_view Cursor::line() {
  const char* begin = at_;
  while (at_ != end_ && !ends_line(*at_)) ++at_;
  const char* end = at_;
  // A line ends with LF after any number of CRs, or with a lone CR.
  const char* next = at_;
  while (next != end_ && *next == '\r' && next - at_ < 4) ++next;
  if (at_ != end_) at_ = next != end_ && *next == '\n' ? next + 1 : at_ + 1;
  return trimmed({begin, end});
}

template <class T>
T Cursor::any_integer(std::string_view what) {
  const std::string_view found = peek();
  const std::string_view digits = without_plus(found);
  T value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error == std::errc::result_out_of_range) {
    fail(fmt::format("{} is too large for {}", excerpt(found), what));
  }
  if (error != std::errc{} || end != found.data() + found.size()) unexpected(what);
  at_ = end;
  return value;
}

template int Cursor::any_integer(std::string_view);
template std::int64_t Cursor::any_integer(std::string_view);
template std::uint64_t Cursor::any_integer(std::string_view);

double Cursor::real(std::string_view what) {
  skip_space();
  double value = 0;
  const auto [end, error] = fast_float::from_chars(at_, end_, value);
  if (error != std::errc{} || !ends_word(end) || !std::isfinite(value)) [[unlikely]] {
    return unusual_real(what);
  }
  at_ = end;
  return value;
}

double Cursor::unusual_real(std::string_view what) {
  const std::string_view found = peek();
  std::string text(without_plus(found));
  std::ranges::replace_if(
      text, [](char c) { return c == 'D' || c == 'd'; }, 'e');
  // Underflow is rounding like any other, though some versions of fast_float report it.
  double value = 0;
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc::invalid_argument || end != text.data() + text.size()) {
    if (found.find(',') == std::string_view::npos) unexpected(what);
    fail(fmt::format("expected {}, found {}; numbers need a decimal point and no commas", what,
                     excerpt(found)));
  }
  if (!std::isfinite(value)) {
    fail(fmt::format("expected {}, found {}, which is not a finite number", what, excerpt(found)));
  }
  at_ += found.size();
  return value;
}

std::size_t Cursor::count(std::string_view what, std::size_t least_bytes_each) {
  const std::uint64_t value = natural(what);
  require(value, least_bytes_each, what);
  return value;
}

void Cursor::require(std::uint64_t count, std::size_t least_bytes_each,
                     std::string_view what) const {
  // The last number of a text needs no separator after it.
  if (least_bytes_each == 0 || count <= (rest().size() + 1) / least_bytes_each) return;
  fail(fmt::format("{}: {} cannot fit in the {} bytes that remain; is the file cut short?", what,
                   count, rest().size()));
}

// Goes through the text in windows that fit in cache. In each, all threads count the words of
// their pieces, which gives every number its place, and then parse them.
template <class T>
void Cursor::read_many(std::span<T> out, std::string_view what) {
  constexpr std::size_t piece_bytes = 32 << 10;
  constexpr std::size_t pieces_per_thread = 16;
  constexpr std::size_t sample = 256;
  constexpr std::size_t worth_threads = 16 << 10;
  if (out.size() < worth_threads || thread_count() == 1) return read_run(*this, out, what);

  const char* const start = at_;
  read_run(*this, out.first(sample), what);
  std::size_t done = sample;
  while (out.size() - done > sample && !at_end()) {
    const std::size_t expected_bytes = (out.size() - done) * ((at_ - start) / done);
    const std::size_t window =
        std::min(expected_bytes, piece_bytes * pieces_per_thread * thread_count());
    const std::vector<std::string_view> pieces = cut_pieces(rest(), window, piece_bytes);
    if (comment_ != '\0' && std::ranges::any_of(pieces, [&](std::string_view piece) {
          return piece.find(comment_) != std::string_view::npos;
        })) {
      const char* const end = pieces.back().data() + pieces.back().size();
      while (done < out.size() && at_ < end) read_run(*this, out.subspan(done++, 1), what);
      continue;
    }

    std::vector<std::size_t> firsts(pieces.size() + 1, done);  // each piece's place in `out`
    parallel_for(pieces.size(), 1,
                 [&](std::size_t i, std::size_t) { firsts[i + 1] = count_words(pieces[i]); });
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      firsts[i + 1] = std::min(out.size(), firsts[i] + firsts[i + 1]);
    }
    done = firsts.back();
    parallel_for(pieces.size(), 1, [&](std::size_t i, std::size_t) {
      if (firsts[i] == firsts[i + 1]) return;
      Cursor cursor(*input_, {pieces[i].data(), end_});
      read_run(cursor, out.subspan(firsts[i], firsts[i + 1] - firsts[i]), what);
      if (firsts[i + 1] == done) at_ = cursor.at_;  // true of one piece only
    });
  }
  read_run(*this, out.subspan(done), what);
}

void Cursor::reals(std::span<double> out, std::string_view what) { read_many(out, what); }

void Cursor::integers(std::span<std::int64_t> out, std::string_view what) { read_many(out, what); }

void Cursor::skip_words(std::size_t words, std::string_view what) {
  constexpr std::size_t stretch = 4096;  // bytes, which hold fewer words than that
  while (words > 0) {
    word(what);
    if (--words < stretch || rest().size() < stretch || comment_ != '\0') continue;
    words -= count_words(rest().substr(0, stretch));
    at_ += stretch;
    while (!is_space(at_[-1]) && !ends_word(at_)) ++at_;
  }
}

std::string_view Cursor::take(std::uint64_t count, std::size_t size, std::string_view what) {
  std::size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > rest().size()) {
    if (count == 1) ends_early(what);
    fail(fmt::format(
        "expected {} ({} of {} bytes each), but only {} bytes remain; is the file cut short?", what,
        count, size, rest().size()));
  }
  return {std::exchange(at_, at_ + bytes), bytes};
}

}  // namespace meshcheck::io
