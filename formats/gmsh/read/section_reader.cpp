#include "formats/gmsh/read/section_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "lib/support/parallel.hpp"

namespace meshcheck::msh {

void for_each_piece(const io::Input& input, std::size_t count,
                    const std::function<void(std::size_t)>& body) {
  const std::size_t jobs = input.bytes().size() / piece_bytes + 1;
  parallel_for(count, std::max<std::size_t>(1, count / jobs), [&](auto begin, auto end) {
    for (std::size_t i = begin; i < end; ++i) body(i);
  });
}

Reader::Reader(const io::Input& input, std::size_t start, std::string_view section, Variant variant)
    : Cursor(input, start), section_(section), variant_(variant) {
  set_byte_order(variant.order);
}

int Reader::number(std::string_view what) {
  return variant_.binary ? binary<std::int32_t>(what) : int32(what);
}

std::uint64_t Reader::size(std::string_view what) {
  if (!variant_.binary) return natural(what);
  return variant_.size_bytes == 4 ? binary<std::uint32_t>(what) : binary<std::uint64_t>(what);
}

std::uint64_t Reader::tag(std::string_view what) {
  if (!variant_.binary) return static_cast<std::uint64_t>(integer(what));
  return variant_.tag_bytes() == 4 ? binary<std::uint32_t>(what) : binary<std::uint64_t>(what);
}

double Reader::value(std::string_view what) {
  if (!variant_.binary) return real(what);
  const auto read = binary<double>(what);
  if (!std::isfinite(read)) fail(fmt::format("{} is {}, which is not finite", what, read));
  return read;
}

std::size_t Reader::length(std::string_view what) {
  const std::uint64_t found = size(fmt::format("the number of {}", what));
  require(found, variant_.binary ? 4 : 2, what);
  return found;
}

std::vector<int> Reader::numbers(std::string_view what) {
  std::vector<int> list(length(what));
  for (int& each : list) each = number(what);
  return list;
}

std::vector<TableRows> Reader::table(std::uint64_t count, const Row& row, const Row& longest,
                                     std::string_view what) {
  const std::size_t step = piece_bytes / (8 * longest.words()) + 1;
  const std::size_t start = offset();
  std::vector<TableRows> pieces;
  if (count == 0) return pieces;
  if (variant_.binary) {
    take(count, variant_.bytes(row), what);
    for (std::size_t first = 0; first < count; first += step) {
      pieces.push_back({start + first * variant_.bytes(row), std::min(step, count - first)});
    }
    return pieces;
  }

  if (!words_) {
    words_.emplace(rest(), '$');
    if (!rest().substr(words_->text().size()).starts_with(end_mark())) words_.emplace(body());
  }
  const std::size_t word = words_->count_before(rest().data());
  if (count > (words_->size() - word) / row.words()) fail_table(count, row, what);
  const auto place = [&](std::size_t at) -> std::size_t {
    return words_->find(at) - input().bytes().data();
  };
  for (std::size_t first = 0; first < count; first += step) {
    pieces.push_back({place(word + first * row.words()), std::min(step, count - first)});
  }
  // A table that stops inside a line has gained or lost a word.
  seek(place(word + count * row.words() - 1));
  skip_words(1, what);
  if (!line().empty()) {
    seek(start);
    fail_table(count, row, what);
  }
  return pieces;
}

void Reader::fail_table(std::uint64_t count, const Row& row, std::string_view what) {
  std::uint64_t rows = 0;
  for (; !at_end() && rest().front() != '$'; ++rows) {
    const std::size_t start = offset();
    if (const std::size_t found = io::count_words(line()); found != row.words()) {
      input().fail(start, fmt::format("expected {} numbers on each of {} lines of {}, found {}",
                                      row.words(), count, what, found));
    }
  }
  fail(fmt::format("${} ends after {} of {} {}", section_, rows, count, what));
}

std::string_view Reader::body() const {
  const std::size_t end = rest().find(end_mark(), io::find_far(rest(), '$'));
  if (end == std::string_view::npos) {
    input().fail(input().bytes().size(),
                 fmt::format("the file ends inside the section {}; it may have been cut short",
                             io::excerpt(fmt::format("${}", section_))));
  }
  return rest().substr(0, end);
}

std::string Reader::end_mark() const {
  return fmt::format("${}{}", variant_.version == Version::v1 ? "END" : "End", section_);
}

void Reader::finish() { expect(end_mark()); }

}  // namespace meshcheck::msh
