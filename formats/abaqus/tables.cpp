#include "formats/abaqus/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <limits>
#include <numeric>

#include "formats/io/cursor.hpp"
#include "formats/io/number_grid.hpp"
#include "formats/io/words.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::abaqus {
namespace {

std::vector<DataLines> pieces_of(const Keyword& keyword) {
  std::vector<DataLines> pieces;
  for (const auto& [file, text] : keyword.data) {
    for (const std::string_view piece : io::cut_at_lines(text)) pieces.push_back({file, piece});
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

/// Whether some number is so long that CalculiX would read it without its exponent.
bool has_long_exponent(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::min(text.find_first_of(", \t\r\n", at), text.size());
    if (end - at > widest_number && text[end - 4] > '9' && text.substr(end - 2, 2) != "00")
      return true;
    at = end + 1;
  }
  return false;
}

/// Nothing unless every line is a label and two or three plain numbers.
std::optional<NodeRows> read_plain_nodes(std::string_view text) {
  const auto grid = io::read_grid<double>(text, io::Parting::commas);
  if (!grid || grid->wrapped || grid->width < 3 || grid->width > 4) return std::nullopt;
  NodeRows rows{std::vector<std::uint64_t>(grid->rows), std::vector<Point>(grid->rows)};
  const char* at = text.data();
  for (std::size_t i = 0; i < grid->rows; ++i) {
    const char* const* ends = &grid->ends[i * grid->width];
    while (io::is_space(*at)) ++at;
    std::uint64_t label = 0;
    if (!scan_label(at, ends[0], label) || at != ends[0]) return std::nullopt;
    rows.labels[i] = label;
    const double* const own = grid->row(i);
    rows.numbers[i] = {own[1], own[2], grid->width == 4 ? own[3] : 0};
    for (std::size_t k = 1; k < grid->width && !rows.has_long_exponent; ++k) {
      const std::string_view field(ends[k - 1], ends[k]);
      if (field.size() > widest_number && ends[k][-4] > '9')
        rows.has_long_exponent = has_long_exponent(field);
    }
    at = ends[grid->width - 1];
  }
  return rows;
}

NodeRows read_any_nodes(const DataLines& lines) {
  NodeRows rows{.has_long_exponent = has_long_exponent(lines.text)};
  for (std::string_view rest = lines.text; !rest.empty();) {
    if (io::is_space(rest.front())) {
      rest.remove_prefix(1);
      continue;
    }
    Fields line(*lines.file, io::trimmed(io::take_line(rest)));
    rows.labels.push_back(line.label("a node's number"));
    rows.numbers.push_back(line.point());  // a normal may follow
  }
  return rows;
}

NodeRows read_node_rows(const DataLines& lines) {
  std::optional<NodeRows> plain = read_plain_nodes(lines.text);
  NodeRows rows = plain ? std::move(*plain) : read_any_nodes(lines);
  if (!rows.labels.empty()) rows.highest_label = std::ranges::max(rows.labels);
  return rows;
}

constexpr bool parts_labels(char c) { return static_cast<int>(io::is_space(c)) + (c == ',') != 0; }

std::size_t count_labels(std::string_view text) {
  return (parts_labels(text.front()) ? 0 : 1) + io::count_words(text.substr(1), ',');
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
  if (const auto grid = io::read_grid<std::uint64_t>(lines.text, io::Parting::commas);
      grid && grid->width == width && filled == 0) {
    std::uint64_t bits = 0;
    std::uint32_t most = 0;
    for (std::size_t i = 0; i < grid->values.size(); ++i) {
      bits |= grid->values[i];
      most = std::max(most, out[i] = static_cast<std::uint32_t>(grid->values[i]));
    }
    if (bits >> 32 == 0) return most;
  }
  const char* const end = lines.text.data() + lines.text.size();
  for (const char* at = lines.text.data(); at != end;) {
    if (parts_labels(*at)) {
      if (filled == width && io::ends_line(*at)) filled = 0;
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

std::optional<Block> view_elements(const ElementRows& table, const ListingOrder& order,
                                   const msh::NodeTags& nodes) {
  if (!nodes.consecutive()) return std::nullopt;
  Buffer<ElementId> ids(table.size());
  std::atomic<bool> sound = true;
  parallel_for(ids.size(), 1 << 13, [&](std::size_t begin, std::size_t end) {
    const auto first = static_cast<std::uint32_t>(nodes.tag(0));
    const std::size_t width = table.width;
    std::uint32_t highest = 0;  // a label below the first wraps round
    for (std::size_t i = begin; i < end; ++i) {
      const std::uint32_t* const row = table.row(i);
      ids[i] = ElementId{row[0]};
      for (std::size_t k = 1; k < width; ++k) highest = std::max(highest, row[k] - first);
    }
    if (highest >= nodes.size()) sound = false;
  });
  if (!sound) return std::nullopt;
  const Connectivity::Layout layout{4 * table.width, 4, nodes.tag(0), order.columns};
  return Block{.type = order.type,
               .nodes = {table.row(0) + 1, table.size(), layout, table.labels.owner()},
               .ids = std::move(ids)};
}

}  // namespace meshcheck::abaqus
