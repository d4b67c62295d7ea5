#include "formats/nastran/cards.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <deque>
#include <filesystem>
#include <set>

#include "formats/identify.hpp"
#include "formats/io/cursor.hpp"

namespace meshcheck::nastran {
namespace {

namespace fs = std::filesystem;

/// In upper case, without blanks.
std::string squeezed(std::string_view text) {
  std::string kept;
  for (const char c : text) {
    if (!io::is_space(c)) kept += c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  }
  return kept;
}

bool is_number(std::string_view text) {
  return text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// The start of a statement such as BEGIN BULK, which may be indented and keeps to no columns.
std::string statement_of(std::string_view line) {
  return squeezed(io::trimmed(line).substr(0, 15));
}

/// One line of a card.
struct Line {
  std::string head{};                 // the card's name, or a continuation mark
  std::vector<std::string> fields{};  // 8, or 4 if they are large
  std::string tail{};                 // the mark of the continuation
};

void split_fields(std::string_view text, Line& line) {
  text = text.substr(0, text.find('$'));
  std::string expanded;
  if (text.find('\t') != std::string_view::npos) {
    for (const char c : text) expanded.append(c == '\t' ? 8 - expanded.size() % 8 : 1, c);
    text = expanded;
  }
  const bool free = text.substr(0, 10).find(',') != std::string_view::npos;
  const auto take = [&](std::size_t width) {
    const std::string_view field = text.substr(0, free ? text.find(',') : width);
    text.remove_prefix(std::min(text.size(), field.size() + (free ? 1 : 0)));
    return squeezed(field);
  };
  line.head = take(8);
  const std::size_t width = line.head.starts_with('*') || line.head.ends_with('*') ? 16 : 8;
  line.fields.resize(64 / width);
  for (std::string& field : line.fields) field = take(width);

  // In place of a continuation mark, a line may simply go on with more fields.
  const std::string rest = squeezed(text);
  const bool goes_on = free ? rest.find(',') != std::string::npos || is_number(rest)
                            : is_number(rest) && io::trimmed(text).size() > width;
  line.tail = goes_on ? "" : rest;
  while (goes_on && !io::trimmed(text).empty()) line.fields.push_back(take(width));
}

/// The text after the executive and case control sections, if it has them.
std::string_view bulk_data_of(std::string_view text) {
  bool in_case_control = false;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string statement = statement_of(io::take_line(rest));
    if (statement.starts_with("BEGINBULK")) return in_case_control ? rest : text;
    if (statement.starts_with("CEND")) in_case_control = true;
    if (statement.starts_with("GRID") && !in_case_control) break;
  }
  return text;
}

/// The name after INCLUDE. In quotes it may go on over several lines, which are taken from `rest`.
std::string take_file_name(std::string_view line, std::string_view& rest) {
  line = io::trimmed(io::trimmed(line).substr(std::string_view("INCLUDE").size()));
  if (!line.starts_with('\'') && !line.starts_with('"')) {
    return std::string(io::trimmed(line.substr(0, line.find('$'))));
  }
  constexpr std::size_t longest = 4096;
  const char quote = line[0];
  std::string name(line.substr(1));
  while (name.find(quote) == std::string::npos && name.size() < longest && !rest.empty()) {
    name += io::trimmed(io::take_line(rest));
  }
  return name.substr(0, name.find(quote));
}

class DeckReader {
 public:
  DeckReader(const io::Input& input, const std::function<void(const Card&)>& on_card,
             const std::function<void(std::string_view)>& on_comment)
      : main_(input), on_card_(on_card), on_comment_(on_comment) {}

  Deck read() {
    is_new(main_.name());
    read_file(main_, 0);
    end_card();
    return std::move(deck_);
  }

 private:
  /// ENDDATA ends only the file that has it, so that one in an include hides no element.
  void read_file(const io::Input& input, int depth) {
    for (std::string_view rest = bulk_data_of(input.bytes()); !rest.empty();) {
      const std::size_t offset = input.bytes().size() - rest.size();
      const std::string_view text = io::take_line(rest);
      const std::string statement = statement_of(text);
      if (statement.starts_with('$')) {
        on_comment_(io::trimmed(text).substr(1));
      } else if (statement.starts_with("ENDDATA")) {
        deck_.closed = true;
        return;
      } else if (lower_case(io::trimmed(text).substr(0, 7)) == "include") {
        include(take_file_name(text, rest), input, offset, depth + 1);
      } else if (!statement.empty() && !statement.starts_with("BEGINBULK")) {
        add_line(text, input, offset);
      }
    }
  }

  void add_line(std::string_view text, const io::Input& input, std::size_t offset) {
    const std::string awaited = mark_of(line_.tail);
    split_fields(text, line_);
    const bool continues = line_.head.empty() || line_.head[0] == '+' || line_.head[0] == '*';
    const std::string mark = mark_of(line_.head);
    if (mark != awaited && unanswered_.contains(mark)) {
      input.fail(offset, "this continuation lies apart from its card; move it to follow the card");
    }
    if (!continues) {
      if (!awaited.empty()) unanswered_.insert(awaited);
      end_card();
      card_.input = &input;
      card_.offset = offset;
      card_.name = line_.head.substr(0, line_.head.find_first_of("*_"));  // meshio has CHEXA_
    }
    card_.fields.insert(card_.fields.end(), line_.fields.begin(), line_.fields.end());
  }

  static std::string mark_of(const std::string& field) {
    return field.starts_with('+') || field.starts_with('*') ? field.substr(1) : "";
  }

  void end_card() {
    if (card_.input != nullptr) on_card_(card_);
    card_.fields.clear();
  }

  bool is_new(const std::string& path) {
    std::error_code absent;
    return seen_.insert(fs::weakly_canonical(path, absent)).second;
  }

  /// Programs differ in whether a name starts from the file that has it or from the main one.
  [[nodiscard]] std::string find(std::string name, const io::Input& from) const {
    std::ranges::replace(name, '\\', '/');
    for (const io::Input* base : {&from, &main_}) {
      const fs::path path = fs::path(base->name()).parent_path() / name;
      if (std::error_code absent; fs::is_regular_file(path, absent)) return path;
    }
    return {};
  }

  /// A file is read once, since a second time could only repeat its cards.
  void include(const std::string& name, const io::Input& from, std::size_t offset, int depth) {
    constexpr int deepest = 64;
    if (depth > deepest) from.fail(offset, fmt::format("INCLUDE is nested over {} deep", deepest));
    const std::string path = find(name, from);
    if (path.empty()) {
      from.fail(offset, fmt::format("INCLUDE names {}, which is missing or is not a regular file; "
                                    "its elements would go unchecked",
                                    io::excerpt(name)));
    }
    if (!is_new(path)) return;
    deck_.included.push_back(path);
    const io::Input& part = parts_.emplace_back(from.open_part(path));
    // Unknown cards are passed over, so a file of something else would pass for an empty one.
    if (part.bytes().find('\0') != std::string_view::npos ||
        part.bytes().starts_with("version https://git-lfs")) {
      part.fail("this is included as bulk data, but " + describe_unreadable(part.bytes()));
    }
    read_file(part, depth);
  }

  const io::Input& main_;
  const std::function<void(const Card&)>& on_card_;
  const std::function<void(std::string_view)>& on_comment_;
  std::deque<io::Input> parts_;
  std::set<fs::path> seen_;
  std::set<std::string> unanswered_;  // continuation marks that no line followed
  Deck deck_;
  Line line_;
  Card card_;
};

[[noreturn]] void fail_field(const Card& card, std::size_t i, std::string_view what) {
  card.fail(fmt::format("expected {} in this {} card, found {}", what, card.name,
                        io::excerpt(card.field(i))));
}

double real(const Card& card, std::size_t i) {
  std::string text(card.field(i).empty() ? "0" : card.field(i));
  if (text.starts_with('+')) text.erase(0, 1);
  std::ranges::replace(text, 'D', 'E');
  const std::size_t sign = text.find_first_of("+-", 1);
  if (sign != std::string::npos && text[sign - 1] != 'E') text.insert(sign, 1, 'E');
  double value = 0;
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc::invalid_argument || end != text.data() + text.size() ||
      !std::isfinite(value)) {
    fail_field(card, i, "a finite coordinate");
  }
  return value;
}

}  // namespace

std::uint32_t Card::id(std::size_t i) const {
  const std::string_view text = field(i);
  if (text.size() > 9 || !is_number(text)) fail_field(*this, i, "a number of up to 9 digits");
  std::uint32_t value = 0;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

Point Card::point(std::size_t first) const {
  return {real(*this, first), real(*this, first + 1), real(*this, first + 2)};
}

bool has_bulk_data(std::string_view text, bool (*is_known)(std::string_view)) {
  constexpr std::size_t searched = 1 << 20;
  Line line;
  for (text = text.substr(0, searched); !text.empty();) {
    const std::string_view next = io::take_line(text);
    if (next.find('\0') != std::string_view::npos) return false;
    if (statement_of(next).starts_with("BEGINBULK")) return true;
    if (!is_known(squeezed(next.substr(0, next.substr(0, 8).find_first_of(",*\t")).substr(0, 8)))) {
      continue;
    }
    split_fields(next, line);
    if (!line.fields[0].empty() && is_number(line.fields[0])) return true;
  }
  return false;
}

Deck read_cards(const io::Input& input, const std::function<void(const Card&)>& on_card,
                const std::function<void(std::string_view)>& on_comment) {
  return DeckReader(input, on_card, on_comment).read();
}

}  // namespace meshcheck::nastran
