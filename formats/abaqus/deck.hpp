// The syntax of a deck: keyword lines, the data lines of each, and the files that it includes.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/io/input.hpp"
#include "formats/io/lines.hpp"

namespace meshcheck::abaqus {

/// Neither solver reads a longer number whole.
inline constexpr std::size_t widest_number = 20;

[[nodiscard]] constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
/// As keywords and names are compared: in upper case, without blanks and quotes.
[[nodiscard]] std::string squeezed(std::string_view text);
/// Nothing unless the whole text is a node's or element's number.
[[nodiscard]] std::optional<std::uint32_t> as_label(std::string_view text);

/// The main file, or one use of an included one.
struct DeckFile {
  io::Input input{};
  const DeckFile* parent = nullptr;
  std::string_view statement{};  ///< the parent's keyword line that names it
  std::string_view naming{};     ///< what of that would go, if the file's text followed it
  std::string_view name{};       ///< the name in it

  [[noreturn]] void fail(const char* at, std::string_view cause) const;
};

/// Whole lines of one file, with no keyword or comment among them.
struct DataLines {
  const DeckFile* file = nullptr;
  std::string_view text{};
};

/// What is left of one line, as fields between commas.
class Fields {
 public:
  Fields(const DeckFile& file, std::string_view line) : file_(&file), rest_(line) {}

  [[nodiscard]] bool empty() const { return rest_.empty(); }
  /// The next field without surrounding blanks. It is empty past the last.
  std::string_view text();
  std::uint32_t label(std::string_view what);
  /// An empty field is 0.
  double real(std::string_view what);
  Point point();
  [[noreturn]] void fail(std::string_view cause) const { file_->fail(rest_.data(), cause); }

 private:
  const DeckFile* file_;
  std::string_view rest_;
};

struct Keyword {
  struct Parameter {
    std::string name{};        ///< squeezed
    std::string_view value{};  ///< without quotes
    std::string_view text{};   ///< all of it, from the comma before
  };

  std::string name{};  ///< squeezed, without the star
  std::vector<Parameter> parameters{};
  const DeckFile* file = nullptr;
  std::string_view text{};
  std::vector<DataLines> data{};

  [[nodiscard]] const Parameter* find(std::string_view parameter) const;
  [[nodiscard]] bool has(std::string_view parameter) const { return find(parameter) != nullptr; }
  /// Empty if it is not given.
  [[nodiscard]] std::string_view value(std::string_view parameter) const;
  [[nodiscard]] std::string_view required(std::string_view parameter) const;
  /// Blank lines are left out.
  void for_each_line(const std::function<void(Fields)>& visit) const;
  [[noreturn]] void fail(std::string_view cause) const { file->fail(text.data(), cause); }
};

/// Keywords point into `files`, so a deck can be moved but not copied.
struct Deck {
  Deck() = default;
  Deck(Deck&&) = default;
  Deck& operator=(Deck&&) = default;

  std::deque<DeckFile> files;  ///< the main one first, and each before those that it includes
  std::vector<Keyword> keywords;
  std::size_t bytes = 0;  ///< of all files, each counted once

  [[nodiscard]] std::vector<std::string> included_paths() const;
};

enum class MissingFiles : bool { refused, passed_over };

/// Reads `text`, which is part of the input. *INCLUDE and INPUT= give way to what they name.
[[nodiscard]] Deck read_deck(const io::Input& input, std::string_view text,
                             MissingFiles missing = MissingFiles::refused);

}  // namespace meshcheck::abaqus
