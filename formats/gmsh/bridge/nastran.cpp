// Nastran bulk data: cards of fields, in columns of 8 or 16 or between commas.
#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <vector>

#include "formats/gmsh/bridge/tidy.hpp"
#include "formats/io/cursor.hpp"

namespace meshcheck::msh::bridge {
namespace {

struct Card {
  std::size_t offset = 0;
  std::string name{};
  std::vector<std::string> fields{};  // after the name, without continuation marks

  [[nodiscard]] std::string_view field(std::size_t i) const {
    return i < fields.size() ? std::string_view(fields[i]) : "";
  }
};

struct ElementCard {
  std::string_view name;
  std::size_t corners;
  std::size_t nodes;           // at most; later fields mean something else
  std::string_view as_linear;  // the card that the SDK reads for the corners alone
  std::string_view as_curved;  // and for all nodes, if any
};

constexpr auto element_cards = std::to_array<ElementCard>({
    {"CBAR", 2, 2, "CBAR", ""},
    {"CBEAM", 2, 2, "CBAR", ""},
    {"CROD", 2, 2, "CBAR", ""},
    {"CTRIA3", 3, 3, "CTRIA3", ""},
    {"CTRIAR", 3, 3, "CTRIA3", ""},
    {"CTRIA6", 3, 6, "CTRIA3", "CTRIA6"},
    {"CQUAD4", 4, 4, "CQUAD4", ""},
    {"CQUADR", 4, 4, "CQUAD4", ""},
    {"CSHEAR", 4, 4, "CQUAD4", ""},
    {"CQUAD8", 4, 8, "CQUAD4", "CQUAD8"},
    {"CQUAD9", 4, 9, "CQUAD4", "CQUAD"},
    {"CQUAD", 4, 9, "CQUAD4", "CQUAD"},
    {"CTETRA", 4, 10, "CTETRA", "CTETRA"},
    {"CPENTA", 6, 15, "CPENTA", "CPENTA"},
    {"CHEXA", 8, 20, "CHEXA", "CHEXA"},
    {"CPYRAM", 5, 13, "CPYRAM", ""},
    {"CPYRA", 5, 13, "CPYRAM", ""},
});

/// In upper case, without blanks.
std::string squeezed(std::string_view text) {
  std::string kept;
  for (const char c : text) {
    if (!io::is_space(c)) kept += c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  }
  return kept;
}

/// Takes the next line, without its comment and with tabs stopping every 8 columns.
std::string take_line(std::string_view& text) {
  const std::string_view whole = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), whole.size() + 1));
  std::string line;
  for (const char c : whole.substr(0, whole.find('$'))) {
    line.append(c == '\t' ? 8 - line.size() % 8 : 1, c == '\t' ? ' ' : c);
  }
  return line;
}

/// A line's first field, then its 8 data fields, or 4 if they are large.
std::vector<std::string> split_fields(std::string_view line) {
  const bool free = line.substr(0, 10).find(',') != std::string_view::npos;
  const auto take = [&](std::size_t width) {
    const std::string_view field = line.substr(0, free ? line.find(',') : width);
    line.remove_prefix(std::min(line.size(), field.size() + (free ? 1 : 0)));
    return squeezed(field);
  };
  std::vector<std::string> fields{take(8)};
  const bool large = fields[0].starts_with('*') || fields[0].ends_with('*');
  for (int i = 0; i < (large ? 4 : 8); ++i) fields.push_back(take(large ? 16 : 8));
  // A line of free fields may simply go on, in place of a continuation mark.
  const bool goes_on = line.find(',') != std::string_view::npos ||
                       squeezed(line).find_first_not_of("0123456789") == std::string::npos;
  while (free && goes_on && !squeezed(line.substr(0, 80)).empty()) fields.push_back(take(0));
  return fields;
}

class CardTidier {
 public:
  explicit CardTidier(const io::Input& input) : input_(input) {}

  void add(const Card& card) {
    const auto* element = std::ranges::find(element_cards, card.name, &ElementCard::name);
    if (element != element_cards.end()) return add_element(card, *element);
    if (card.name == "GRID" || card.name == "GRDSET") return add_grid(card);
    if (card.name.starts_with("INCLUDE")) {
      input_.fail(card.offset,
                  "INCLUDE is not followed, and elements might go unchecked; put the "
                  "included bulk data into this file");
    }
    constexpr auto others = std::to_array<std::string_view>(
        {"CTRIA", "CTRAX", "CQUAD", "CTETR", "CPENT", "CHEX", "CPYR", "CPLST", "CIF", "="});
    if (std::ranges::any_of(others, [&](auto stem) { return card.name.starts_with(stem); })) {
      input_.fail(card.offset,
                  fmt::format("the Gmsh SDK does not read {} cards", io::excerpt(card.name)));
    }
  }

  TidyFile finish() {
    tidy_.text += "ENDDATA\n";
    return std::move(tidy_);
  }

 private:
  [[noreturn]] void fail_field(const Card& card, std::size_t i, std::string_view what) const {
    input_.fail(card.offset, fmt::format("expected {} in this {} card, found {}", what, card.name,
                                         io::excerpt(card.field(i))));
  }

  /// A blank field is 0.
  [[nodiscard]] int id(const Card& card, std::size_t i) const {
    const std::string_view text = card.field(i);
    if (text.size() > 8 || text.find_first_not_of("0123456789") != std::string_view::npos) {
      fail_field(card, i, "a number of up to 8 digits");
    }
    int value = 0;
    std::from_chars(text.data(), text.data() + text.size(), value);
    return value;
  }

  /// Takes 1.5-3 and 1.5D-3 for 1.5E-3.
  [[nodiscard]] double coordinate(const Card& card, std::size_t i) const {
    std::string text(card.field(i).empty() ? "0" : card.field(i));
    if (text.starts_with('+')) text.erase(0, 1);
    std::ranges::replace(text, 'D', 'E');
    const std::size_t sign = text.find_first_of("+-", 1);
    if (sign != std::string::npos && text[sign - 1] != 'E') text.insert(sign, "E");
    double value = 0;
    const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) {
      fail_field(card, i, "a finite coordinate");
    }
    return value;
  }

  void add_grid(const Card& card) {
    if (id(card, 1) != 0) {
      input_.fail(card.offset,
                  "the Gmsh SDK ignores local coordinate systems; export the grid "
                  "points in the basic one");
    }
    if (card.name == "GRDSET") return;
    tidy_.text += fmt::format("GRID,{},0,{:.16E},{:.16E},{:.16E}\n", id(card, 0),
                              coordinate(card, 2), coordinate(card, 3), coordinate(card, 4));
  }

  void add_element(const Card& card, const ElementCard& kind) {
    std::vector<int> values{id(card, 0), id(card, 1)};
    for (std::size_t i = 0; i < kind.nodes; ++i) values.push_back(id(card, 2 + i));
    while (values.size() > 2 + kind.corners && values.back() == 0) values.pop_back();
    const std::size_t nodes = values.size() - 2;
    const bool whole = nodes == kind.nodes || (kind.nodes == 9 && nodes == 8);
    const std::string_view name = nodes == kind.corners ? kind.as_linear : kind.as_curved;
    if (std::count(values.begin() + 2, values.end(), 0) > 0 || (nodes != kind.corners && !whole)) {
      input_.fail(card.offset, fmt::format("element {} lacks some nodes; the Gmsh SDK reads either "
                                           "every mid-side node or none",
                                           values[0]));
    }
    if (name.empty()) {
      input_.fail(card.offset, fmt::format("the Gmsh SDK does not read the mid-side nodes of {} {}",
                                           card.name, values[0]));
    }
    tidy_.text += fmt::format("{:8}", name);
    for (std::size_t i = 0; i < values.size(); ++i) {
      tidy_.text += fmt::format("{}{:<8}", i > 0 && i % 8 == 0 ? "+\n+       " : "", values[i]);
    }
    tidy_.text += '\n';
    if (kind.corners > 2) tidy_.census.add(1, nodes);
  }

  const io::Input& input_;
  TidyFile tidy_;
};

}  // namespace

bool is_nastran(std::string_view bytes) {
  constexpr std::size_t searched = 1 << 20;
  for (std::string_view text = bytes.substr(0, searched); !text.empty();) {
    const std::string line = take_line(text);
    if (line.find('\0') != std::string::npos) return false;
    if (squeezed(line).starts_with("BEGINBULK")) return true;
    const std::vector<std::string> fields = split_fields(line);
    const std::string name = fields[0].substr(0, fields[0].find('*'));
    const bool known =
        name == "GRID" || std::ranges::count(element_cards, name, &ElementCard::name) > 0;
    if (known && !fields[1].empty() &&
        fields[1].find_first_not_of("0123456789") == std::string::npos) {
      return true;
    }
  }
  return false;
}

TidyFile tidy_nastran(const io::Input& input) {
  CardTidier tidier(input);
  Card card;
  for (std::string_view text = input.bytes(); card.name != "ENDDATA";) {
    const std::size_t offset = input.bytes().size() - text.size();
    if (text.empty()) {
      input.fail(offset, "the file ends without ENDDATA; if it is not cut short, add that line");
    }
    const std::string line = take_line(text);
    const std::string whole = squeezed(line);
    if (whole.empty()) continue;
    std::vector<std::string> fields = split_fields(line);
    if (whole.starts_with("INCLUDE")) fields[0] = "INCLUDE";  // it may be indented
    if (whole.starts_with("ENDDATA")) fields[0] = "ENDDATA";
    if (!fields[0].empty() && fields[0][0] != '+' && fields[0][0] != '*') {
      tidier.add(card);
      card = {offset, fields[0].substr(0, fields[0].find('*'))};
    }
    card.fields.insert(card.fields.end(), fields.begin() + 1, fields.end());
  }
  return tidier.finish();
}

}  // namespace meshcheck::msh::bridge
