#include "formats/io/number_grid.hpp"

#include <algorithm>
#include <cstdint>
#include <string>

#include "formats/io/best_instructions.hpp"
#include "formats/io/number_run.hpp"
#include "formats/io/words.hpp"

namespace meshcheck::io {
namespace {

/// The text between margins, with blanks for its commas if those part the numbers.
Input blank_parted(std::string_view text, Parting parting) {
  std::string copy(text.size() + 2 * look_back, ' ');
  const char comma = parting == Parting::commas ? ',' : ' ';
  with_best_instructions([text, comma, out = &copy[look_back]] {
    std::ranges::transform(text, out, [comma](char c) { return c == comma ? ' ' : c; });
  });
  return Input::from_bytes("", std::move(copy));
}

/// Whether only blanks and a line end, or the end of the text, come next.
bool line_ends(const char* at, const char* end) {
  while (at != end && *at != '\n' && is_space(*at)) ++at;
  return at == end || *at == '\n';
}

}  // namespace

std::vector<std::string_view> cut_at_lines(std::string_view text) {
  constexpr std::size_t piece_bytes = 96 << 10;
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    std::size_t end = std::min(piece_bytes, text.size());
    for (; end < text.size(); ++end) {
      const bool wraps = text[end - 1] == ',' || ends_line(text[end - 1]);
      if (ends_line(text[end]) && (!wraps || end > 2 * piece_bytes)) break;
    }
    pieces.push_back(text.substr(0, end));
    text.remove_prefix(end);
  }
  return pieces;
}

template <class T>
std::optional<NumberGrid<T>> read_grid(std::string_view lines, Parting parting) try {
  lines = trimmed(lines);
  const std::size_t breaks = count_bytes(lines, '\n');  // first, as it fetches them fastest
  const Input parted = blank_parted(lines, parting);
  const std::size_t count = count_words(parted.bytes().substr(1));
  if (count == 0 || parted.bytes().size() != lines.size() + 2 * look_back) return std::nullopt;

  NumberGrid<T> grid{Buffer<T>(count), Buffer<const char*>(count)};
  Cursor cursor(parted);
  read_run(cursor, std::span(grid.values), "a number", grid.ends.data());
  const char* const copy = parted.bytes().data() + look_back;
  for (const char*& end : grid.ends) end = lines.data() + (end - copy);

  const char* const last = lines.data() + lines.size();
  while (grid.width < count && !line_ends(grid.ends[grid.width++], last)) {
  }
  if (count % grid.width != 0) return std::nullopt;
  grid.rows = count / grid.width;
  // Each row ends a line, and a comma follows each of its other numbers. There are no others.
  const bool commas = parting == Parting::commas;
  for (std::size_t first = 0; first < count; first += grid.width) {
    if (!line_ends(grid.ends[first + grid.width - 1], last)) return std::nullopt;
    for (std::size_t i = first; commas && i + 1 < first + grid.width; ++i) {
      if (*grid.ends[i] != ',') return std::nullopt;
    }
  }
  if (commas && count_bytes(lines, ',') != count - grid.rows) return std::nullopt;
  grid.wrapped = breaks + 1 != grid.rows;
  const std::size_t returns = count_bytes(lines, '\r');
  if ((grid.wrapped && !commas) || (returns > 0 && returns != breaks)) return std::nullopt;
  return grid;
} catch (const FileError&) {
  return std::nullopt;
}

template std::optional<NumberGrid<std::uint64_t>> read_grid(std::string_view, Parting);
template std::optional<NumberGrid<double>> read_grid(std::string_view, Parting);

}  // namespace meshcheck::io
