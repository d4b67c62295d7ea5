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

// Goes through the text in windows that fit in cache. In each, all threads count the words that
// start in their pieces, which gives every number its place, and then parse them.
template <class T>
void Cursor::read_many(std::span<T> out, std::string_view what) {
  constexpr std::size_t piece_bytes = 64 << 10;
  constexpr std::size_t pieces_per_thread = 32;
  constexpr std::size_t sample = 256;
  constexpr std::size_t worth_threads = 16 << 10;
  constexpr std::size_t has_comment = -1;
  if (out.size() < worth_threads || thread_count() == 1) return read_run(*this, out, what);

  // Threads that meet on a huge page that is new would each clear one.
  parallel_for(out.size(), (2 << 20) / sizeof(T), [&](std::size_t i, std::size_t) { out[i] = 0; });

  const char* const start = at_;
  read_run(*this, out.first(sample), what);
  std::size_t done = sample;
  const std::size_t most_pieces = pieces_per_thread * thread_count();
  while (out.size() - done > sample && !at_end()) {
    const std::size_t expected_bytes = (out.size() - done) * ((at_ - start) / done);
    const std::string_view window =
        rest().substr(0, std::min(expected_bytes, piece_bytes * most_pieces));
    const auto piece = [&](std::size_t i) { return window.substr(i * piece_bytes, piece_bytes); };
    std::vector<std::size_t> counts((window.size() - 1) / piece_bytes + 1);
    parallel_for(counts.size(), 1, [&](std::size_t i, std::size_t) {
      counts[i] = count_words(piece(i));
      if (comment_ != '\0' && piece(i).find(comment_) != std::string_view::npos)
        counts[i] = has_comment;
    });

    std::vector<std::size_t> firsts{done};  // each piece's place in `out`, up to a comment
    for (std::size_t i = 0; i < counts.size() && counts[i] != has_comment; ++i)
      firsts.push_back(std::min(out.size(), firsts.back() + counts[i]));
    const std::size_t pieces = firsts.size() - 1;
    done = firsts.back();
    const Cursor model = *this;
    parallel_for(pieces, 1, [&](std::size_t i, std::size_t) {
      if (firsts[i] == firsts[i + 1]) return;
      Cursor cursor = model;
      for (cursor.at_ = piece(i).data(); !is_space(cursor.at_[-1]);) ++cursor.at_;
      read_run(cursor, out.subspan(firsts[i], firsts[i + 1] - firsts[i]), what);
      if (firsts[i + 1] == done) at_ = cursor.at_;  // true of one piece only
    });
    if (pieces == counts.size()) continue;
    // Where there is one comment there may be many, so the rest of the window is not counted again.
    while (done < out.size() && at_ < window.data() + window.size())
      read_run(*this, out.subspan(done++, 1), what);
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
