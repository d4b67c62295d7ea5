#include "formats/io/words.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "formats/io/cursor.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::io {
namespace {

constexpr std::size_t stretch_bytes = 1024;

bool starts_word(const char* at) {
  return static_cast<int>(is_space(at[-1])) > static_cast<int>(is_space(at[0]));
}

}  // namespace

std::size_t count_words(std::string_view text) {
  // With a fixed length and a count that fits in a byte, the inner loop becomes vector code.
  constexpr std::size_t step = 256;
  std::size_t words = 0;
  for (; text.size() >= step; text.remove_prefix(step)) {
    std::uint8_t some = 0;
    for (std::size_t i = 0; i < step; ++i) some += starts_word(text.data() + i);
    words += some;
  }
  for (const char& c : text) words += starts_word(&c);
  return words;
}

WordIndex::WordIndex(std::string_view text)
    : text_(text), before_(text.size() / stretch_bytes + 2) {
  parallel_for(before_.size() - 1, 512, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      before_[i + 1] = count_words(text.substr(i * stretch_bytes, stretch_bytes));
    }
  });
  std::partial_sum(before_.begin(), before_.end(), before_.begin());
}

std::size_t WordIndex::count_before(const char* at) const {
  const std::size_t stretch = (at - text_.data()) / stretch_bytes;
  return before_[stretch] + count_words({text_.data() + stretch * stretch_bytes, at});
}

const char* WordIndex::find(std::size_t word) const {
  if (word >= size()) return text_.data() + text_.size();
  const std::size_t stretch = std::ranges::upper_bound(before_, word) - before_.begin() - 1;
  const char* at = text_.data() + stretch * stretch_bytes;
  for (std::size_t left = word - before_[stretch] + 1;; ++at) {
    left -= starts_word(at);
    if (left == 0) return at;
  }
}

}  // namespace meshcheck::io
