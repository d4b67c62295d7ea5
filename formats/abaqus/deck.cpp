#include "formats/abaqus/deck.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <map>
#include <set>

#include "formats/abaqus/abaqus.hpp"
#include "formats/identify.hpp"
#include "formats/io/cursor.hpp"
#include "formats/io/words.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::abaqus {
namespace {

namespace fs = std::filesystem;

/// The length of the first field. A comma within quotes does not end it.
std::size_t field_length(std::string_view text) {
  bool quoted = false;
  std::size_t length = 0;
  for (; length < text.size() && (quoted || text[length] != ','); ++length) {
    quoted ^= text[length] == '"';
  }
  return length;
}

/// Where a star is the first thing on its line, ascending.
std::vector<std::size_t> find_stars(std::string_view text) {
  constexpr std::size_t grain = 1 << 20;
  std::vector<std::vector<std::size_t>> found(text.size() / grain + 1);
  parallel_for(text.size(), grain, [&](std::size_t begin, std::size_t end) {
    if (io::count_bytes(text.substr(begin, end - begin), '*') == 0) return;
    const std::string_view so_far = text.substr(0, end);
    for (std::size_t at = so_far.find('*', begin); at < end; at = so_far.find('*', at + 1)) {
      std::size_t start = at;
      while (start > 0 && io::is_space(text[start - 1]) && !io::ends_line(text[start - 1])) --start;
      if (start == 0 || io::ends_line(text[start - 1])) found[begin / grain].push_back(at);
    }
  });
  std::vector<std::size_t> all;
  for (const std::vector<std::size_t>& some : found)
    all.insert(all.end(), some.begin(), some.end());
  return all;
}

/// A final comma alone does not tell: CalculiX's decks have them before data.
bool holds_parameters(std::string_view line) {
  const std::string text = squeezed(line);
  if (text.empty() || text[0] < 'A' || text[0] > 'Z') return false;
  const std::string first = text.substr(0, text.find(','));
  return text.find('=') != std::string::npos || first == "GENERATE" || first == "INTERNAL";
}

/// Removes a keyword line, with its continuations, from the front of `rest`.
Keyword take_keyword(const DeckFile& file, std::string_view& rest) {
  Keyword keyword{.file = &file, .text = io::trimmed(io::take_line(rest))};
  while (keyword.text.ends_with(',')) {
    std::string_view after = io::without_leading_space(rest);
    if (after.empty() || is_digit(after[0])) break;
    const std::string_view line = io::trimmed(io::take_line(after));
    if (!holds_parameters(line)) break;
    keyword.text = {keyword.text.data(), line.data() + line.size()};
    rest = after;
  }

  std::string_view left = keyword.text.substr(1);
  keyword.name = squeezed(left.substr(0, field_length(left)));
  if (keyword.name == "NODES" || keyword.name == "ELEMENTS") keyword.name.pop_back();  // CalculiX
  for (left.remove_prefix(field_length(left)); !left.empty();) {
    const std::string_view text = left.substr(0, 1 + field_length(left.substr(1)));
    left.remove_prefix(text.size());
    const std::size_t equals = std::min(text.find('='), text.size());
    std::string_view value = io::trimmed(text.substr(std::min(equals + 1, text.size())));
    if (value.size() > 1 && value.starts_with('"') && value.ends_with('"')) {
      value = value.substr(1, value.size() - 2);
    }
    keyword.parameters.push_back({squeezed(text.substr(1, equals - 1)), value, text});
  }
  return keyword;
}

class DeckScanner {
 public:
  explicit DeckScanner(MissingFiles missing) : missing_(missing) {}

  Deck scan_main(const io::Input& input, std::string_view text) {
    std::error_code absent;
    open_.push_back(fs::weakly_canonical(input.name(), absent));
    deck_.bytes = text.size();
    scan(deck_.files.emplace_back(DeckFile{input}), text);
    return std::move(deck_);
  }

 private:
  void scan(const DeckFile& file, std::string_view text) {
    std::string_view rest = text;
    for (const std::size_t star : find_stars(text)) {
      add_data(file, {rest.data(), text.data() + star});
      rest = text.substr(star);
      if (!rest.starts_with("**")) {
        add_keyword(take_keyword(file, rest));
      } else if (io::take_line(rest).find(curves_mark) != std::string_view::npos) {
        file.fail(&text[star], "HOHQMesh's curves are read only if this file is checked by itself");
      }
    }
    add_data(file, rest);
  }

  void add_data(const DeckFile& file, std::string_view text) {
    text = io::trimmed(text);
    if (text.empty() || deck_.keywords.empty()) return;
    spend(file, text, sizeof(DataLines));
    deck_.keywords.back().data.push_back({&file, text});
  }

  void add_keyword(const Keyword& keyword) {
    spend(*keyword.file, keyword.text,
          sizeof(Keyword) + keyword.parameters.size() * sizeof(Keyword::Parameter));
    if (keyword.name.starts_with("ELEMENTTYPE=") || keyword.name.starts_with("INCLUDEINPUT=")) {
      keyword.fail("a comma must follow the keyword");
    }
    if (keyword.name == "INCLUDE") return include(keyword, keyword.text);
    deck_.keywords.push_back(keyword);
    // What follows the first step defines no nodes or elements.
    if (keyword.name == "STEP") missing_ = MissingFiles::passed_over;
    if ((keyword.name == "NODE" || keyword.name == "ELEMENT") && keyword.has("INPUT")) {
      include(keyword, keyword.find("INPUT")->text);
    }
  }

  /// Files that each include the next several times would grow beyond any memory.
  void spend(const DeckFile& file, std::string_view text, std::size_t more) {
    spent_ += text.size() + more;
    if (spent_ > io::unpacked_limit(deck_.bytes)) {
      file.fail(text.data(), "the same files are included too many times over");
    }
  }

  /// The solvers start a name from the job's folder, and other programs from the file that has it.
  [[nodiscard]] std::string locate(std::string name, const DeckFile& from) const {
    std::ranges::replace(name, '\\', '/');
    for (const DeckFile* base : {&deck_.files.front(), &from}) {
      const fs::path path = fs::path(base->input.name()).parent_path() / name;
      if (std::error_code absent; fs::is_regular_file(path, absent)) return path;
    }
    return {};
  }

  void include(const Keyword& keyword, std::string_view naming) {
    constexpr std::size_t deepest = 32;
    constexpr std::size_t cost_of_opening = 4096;
    const std::string_view name = keyword.required("INPUT");
    spend(*keyword.file, keyword.text, cost_of_opening);
    const std::string path = locate(std::string(name), *keyword.file);
    if (path.empty()) {
      if (missing_ == MissingFiles::passed_over) return;
      keyword.fail(fmt::format(
          "INPUT names {}, which is missing or is not a regular file; it may hold part of the mesh",
          io::excerpt(name)));
    }
    std::error_code absent;
    const std::string identity = fs::weakly_canonical(path, absent);
    if (std::ranges::count(open_, identity) > 0) {
      keyword.fail(fmt::format("{} includes itself", io::excerpt(name)));
    }
    if (open_.size() > deepest) keyword.fail(fmt::format("files are nested over {} deep", deepest));

    const auto [known, is_new] = inputs_.try_emplace(identity);
    if (is_new) known->second = open(path, *keyword.file);
    const DeckFile& file =
        deck_.files.emplace_back(DeckFile{known->second, keyword.file, keyword.text, naming, name});
    if (!is_new) spend(file, file.input.bytes(), 0);
    open_.push_back(identity);
    scan(file, file.input.bytes());
    open_.pop_back();
  }

  io::Input open(const std::string& path, const DeckFile& from) {
    io::Input input = from.input.open_part(path);
    // Most data is passed over, so a file of something else would pass for an empty one.
    const std::string_view start = input.bytes().substr(0, 4096);
    if (start.find('\0') != std::string_view::npos ||
        start.starts_with("version https://git-lfs")) {
      input.fail("this is included in a deck, but " + describe_unreadable(input.bytes()));
    }
    deck_.bytes += input.bytes().size();
    return input;
  }

  MissingFiles missing_;
  Deck deck_;
  std::map<std::string, io::Input> inputs_;  // by canonical path
  std::vector<std::string> open_;            // those being read
  std::size_t spent_ = 0;
};

}  // namespace

std::string squeezed(std::string_view text) {
  std::string kept;
  for (const char c : text) {
    if (io::is_space(c) || c == '"') continue;
    kept += c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  }
  return kept;
}

std::optional<std::uint32_t> as_label(std::string_view text) {
  std::uint32_t label = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), label);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return label;
}

void DeckFile::fail(const char* at, std::string_view cause) const {
  input.fail(at - input.bytes().data(), cause);
}

std::string_view Fields::text() {
  const std::string_view field = rest_.substr(0, field_length(rest_));
  rest_.remove_prefix(std::min(rest_.size(), field.size() + 1));
  return io::trimmed(field);
}

std::uint32_t Fields::label(std::string_view what) {
  const std::string_view field = text();
  const std::optional<std::uint32_t> value = as_label(field);
  if (!value) fail(fmt::format("expected {}, found {}", what, io::excerpt(field)));
  return *value;
}

double Fields::real(std::string_view what) {
  const std::string_view field = text();
  if (field.empty()) return 0;
  if (field.starts_with('<')) {
    fail(
        fmt::format("{} is set by *PARAMETER, which meshcheck does not run; check the .pes file "
                    "that Abaqus makes of this deck",
                    io::excerpt(field)));
  }
  io::Cursor cursor(file_->input, field);
  const double value = cursor.real(what);
  if (!cursor.at_end()) fail(fmt::format("expected {}, found {}", what, io::excerpt(field)));
  return value;
}

Point Fields::point() { return {real("a coordinate"), real("a coordinate"), real("a coordinate")}; }

const Keyword::Parameter* Keyword::find(std::string_view parameter) const {
  const auto found = std::ranges::find(parameters, parameter, &Parameter::name);
  return found == parameters.end() ? nullptr : &*found;
}

std::string_view Keyword::value(std::string_view parameter) const {
  const Parameter* found = find(parameter);
  return found != nullptr ? found->value : std::string_view();
}

std::string_view Keyword::required(std::string_view parameter) const {
  if (value(parameter).empty()) fail(fmt::format("*{} needs {}=", name, parameter));
  return value(parameter);
}

void Keyword::for_each_line(const std::function<void(Fields)>& visit) const {
  for (const DataLines& lines : data) {
    for (std::string_view rest = lines.text; !rest.empty();) {
      if (const std::string_view line = io::trimmed(io::take_line(rest)); !line.empty())
        visit({*lines.file, line});
    }
  }
}

std::vector<std::string> Deck::included_paths() const {
  std::set<std::string> paths;
  for (const DeckFile& file : files) {
    if (file.parent != nullptr) paths.insert(file.input.name());
  }
  return {paths.begin(), paths.end()};
}

Deck read_deck(const io::Input& input, std::string_view text, MissingFiles missing) {
  return DeckScanner(missing).scan_main(input, text);
}

}  // namespace meshcheck::abaqus
