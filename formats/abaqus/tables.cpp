#include "formats/abaqus/tables.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "formats/io/cursor.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::abaqus {
namespace {

std::vector<DataLines> pieces_of(const Keyword& keyword) {
  constexpr std::size_t piece_bytes = 256 << 10;
  std::vector<DataLines> pieces;
  for (auto [file, text] : keyword.data) {
    while (!text.empty()) {
      std::size_t end = std::min(piece_bytes, text.size());
      while (end < text.size() && !ends_line(text[end])) ++end;
      pieces.push_back({file, text.substr(0, end)});
      text.remove_prefix(end);
    }
  }
  return pieces;
}

/// Passes over digits. Returns whether they are a label.
inline bool scan_label(const char*& at, const char* end, std::uint64_t& label) {
  constexpr std::ptrdiff_t most_digits = 19;  // that cannot overflow
  const char* const first = at;
  for (label = 0; at != end && is_digit(*at); ++at) label = 10 * label + (*at - '0');
  return at != first && at - first <= most_digits &&
         label <= std::numeric_limits<std::uint32_t>::max();
}

/// Reads the commonest kind of line, a label and two or three plain numbers, and returns its end.
/// Returns null for any other.
const char* scan_plain_node(const char* at, const char* end, std::uint64_t& label, Point& numbers,
                            bool& has_long_exponent) {
  if (!scan_label(at, end, label)) return nullptr;
  for (double& number : numbers) {
    if (at == end || *at != ',') break;
    for (++at; at != end && *at == ' ';) ++at;
    const auto [after, error] = fast_float::from_chars(at, end, number);
    if (error != std::errc{} || !std::isfinite(number)) return nullptr;
    if (static_cast<std::size_t>(after - at) > widest_number && after[-4] > '9') {
      has_long_exponent |= after[-1] != '0' || after[-2] != '0';
    }
    at = after;
  }
  return at == end || ends_line(*at) ? at : nullptr;
}

NodeRows read_node_rows(const DataLines& lines) {
  constexpr std::size_t usual_line = 32;
  NodeRows rows;
  rows.labels.reserve(lines.text.size() / usual_line);
  rows.numbers.reserve(lines.text.size() / usual_line);
  const char* const end = lines.text.data() + lines.text.size();
  for (const char* at = lines.text.data(); at != end;) {
    if (io::is_space(*at)) {
      ++at;
      continue;
    }
    std::uint64_t label = 0;
    Point numbers{};
    if (const char* after = scan_plain_node(at, end, label, numbers, rows.has_long_exponent)) {
      at = after;
    } else {
      std::string_view rest(at, end);
      Fields line(*lines.file, take_line(rest));
      label = line.label("a node's number");
      numbers = line.point();  // a normal may follow
      at = rest.data();
    }
    rows.labels.push_back(label);
    rows.numbers.push_back(numbers);
    rows.highest_label = std::max(rows.highest_label, label);
  }
  return rows;
}

constexpr bool parts_labels(char c) { return static_cast<int>(io::is_space(c)) + (c == ',') != 0; }

std::size_t count_labels(std::string_view text) {
  const auto starts = [](const char* at) {
    return static_cast<int>(parts_labels(at[-1])) > static_cast<int>(parts_labels(at[0]));
  };
  std::size_t count = parts_labels(text.front()) ? 0 : 1;
  // With a fixed length and a count that fits in a byte, the inner loop becomes vector code.
  constexpr std::size_t step = 256;
  for (text.remove_prefix(1); text.size() >= step; text.remove_prefix(step)) {
    std::uint8_t some = 0;
    for (std::size_t i = 0; i < step; ++i) some += starts(text.data() + i);
    count += some;
  }
  for (const char& c : text) count += starts(&c);
  return count;
}

std::string nodes_of_type(const Keyword& keyword, std::size_t nodes) {
  return fmt::format("an element of type {} has {} nodes", io::excerpt(keyword.value("TYPE")),
                     nodes);
}

/// Fills the table from position `first` on. Returns the highest label.
std::uint64_t read_labels(const Keyword& keyword, const DataLines& lines, ElementRows& table,
                          std::size_t first) {
  const std::size_t width = table.width;
  std::uint32_t* out = table.labels.data() + first;
  std::size_t filled = first % width;  // of the row; it stays full until the line ends
  std::uint64_t highest = 0;
  const char* const end = lines.text.data() + lines.text.size();
  for (const char* at = lines.text.data(); at != end;) {
    if (parts_labels(*at)) {
      if (filled == width && ends_line(*at)) filled = 0;
      ++at;
      continue;
    }
    const char* const start = at;
    std::uint64_t label = 0;
    if (!scan_label(at, end, label) || (at != end && !parts_labels(*at))) {
      lines.file->fail(start, "expected the number of an element or a node, found " +
                                  io::excerpt({start, std::find_if(start, end, parts_labels)}));
    }
    if (filled++ == width) {
      lines.file->fail(start, nodes_of_type(keyword, width - 1) +
                                  ", but this one lists more, or the one before it fewer");
    }
    *out++ = static_cast<std::uint32_t>(label);
    highest = std::max(highest, label);
  }
  return highest;
}

}  // namespace

std::vector<NodeRows> read_nodes(const Keyword& keyword) {
  const std::vector<DataLines> pieces = pieces_of(keyword);
  std::vector<NodeRows> rows(pieces.size());
  parallel_for(pieces.size(), 1,
               [&](std::size_t i, std::size_t) { rows[i] = read_node_rows(pieces[i]); });
  return rows;
}

ElementRows read_elements(const Keyword& keyword, std::size_t nodes) {
  const std::vector<DataLines> pieces = pieces_of(keyword);
  std::vector<std::size_t> firsts(pieces.size() + 1);  // each piece's place in the table
  parallel_for(pieces.size(), 1,
               [&](std::size_t i, std::size_t) { firsts[i + 1] = count_labels(pieces[i].text); });
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());

  ElementRows table{Buffer<std::uint32_t>(firsts.back()), nodes + 1};
  std::vector<std::uint64_t> highest(pieces.size() + 1);
  parallel_for(pieces.size(), 1, [&](std::size_t i, std::size_t) {
    highest[i] = read_labels(keyword, pieces[i], table, firsts[i]);
  });
  if (firsts.back() % table.width != 0) {
    const auto& [file, text] = pieces.back();
    file->fail(&text.back(),
               fmt::format("{}, but the last one lists {}; is the file cut short?",
                           nodes_of_type(keyword, nodes), firsts.back() % table.width - 1));
  }
  table.highest_label = std::ranges::max(highest);
  return table;
}

}  // namespace meshcheck::abaqus
