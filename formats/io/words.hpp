// Random access to the words of a long text, so that threads can start in its middle.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace meshcheck::io {

class WordIndex {
 public:
  /// A byte must precede `text` in memory, and is taken for part of it.
  /// The text ends before the first `stop`, if one is given.
  explicit WordIndex(std::string_view text, std::optional<char> stop = {});

  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] std::size_t size() const { return before_.back(); }
  /// The number of words that start before `at`.
  [[nodiscard]] std::size_t count_before(const char* at) const;
  /// Where a word starts; the end of the text for size().
  [[nodiscard]] const char* find(std::size_t word) const;

 private:
  std::string_view text_;
  std::vector<std::size_t> before_;  // the words before each stretch of the text, then all
};

/// The number of words that start in `text`, which a byte must precede.
[[nodiscard]] std::size_t count_words(std::string_view text);
/// The same where `separator` parts words too.
[[nodiscard]] std::size_t count_words(std::string_view text, char separator);

[[nodiscard]] std::size_t count_bytes(std::string_view text, char byte);

/// text.find(byte, from), on all threads once it is far.
[[nodiscard]] std::size_t find_far(std::string_view text, char byte, std::size_t from = 0);

}  // namespace meshcheck::io
