#include "formats/io/words.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <numeric>
#include <utility>

#include "formats/io/best_instructions.hpp"
#include "formats/io/cursor.hpp"
#include "formats/io/streams.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::io {
namespace {

constexpr std::size_t stretch_bytes = 1024;

bool starts_word(const char* at) {
  return static_cast<int>(is_space(at[-1])) > static_cast<int>(is_space(at[0]));
}

/// The number of places in a text that pass a test.
template <class Test>
std::size_t count_places(std::string_view text, const Test& test) {
  return with_best_instructions([text, test] {
    // With a fixed length and a count that fits in a byte, the inner loop becomes vector code.
    constexpr std::size_t step = 128;
    std::size_t count = 0;
    in_four_streams(text.size() / step, [&](std::size_t k) {
      std::uint8_t some = 0;
      for (std::size_t i = 0; i < step; ++i) some += test(text.data() + k * step + i);
      count += some;
    });
    for (const char& c : text.substr(text.size() / step * step)) count += test(&c);
    return count;
  });
}

}  // namespace

std::size_t count_words(std::string_view text) {
  return count_places(text, [](const char* at) { return starts_word(at); });
}

std::size_t count_words(std::string_view text, char separator) {
  const auto parts = [separator](char c) {
    return static_cast<int>(is_space(c)) | (c == separator);
  };
  return count_places(text, [parts](const char* at) { return parts(at[-1]) > parts(at[0]); });
}

std::size_t count_bytes(std::string_view text, char byte) {
  return count_places(text, [byte](const char* at) { return *at == byte; });
}

std::size_t find_far(std::string_view text, char byte, std::size_t from) {
  constexpr std::size_t piece_bytes = 256 << 10;
  constexpr std::size_t none = std::string_view::npos;
  std::size_t found = text.substr(0, from + piece_bytes).find(byte, from);
  for (std::size_t done = from + piece_bytes; found == none && done < text.size();) {
    // The windows grow with the distance, which bounds the bytes that are searched in vain.
    const std::string_view window =
        text.substr(done, std::max((done - from) / 4, piece_bytes * thread_count()));
    std::vector<std::size_t> places(window.size() / piece_bytes + 1, none);
    parallel_for(window.size(), piece_bytes, [&](std::size_t begin, std::size_t end) {
      if (count_bytes(window.substr(begin, end - begin), byte) > 0)  // quicker than finding none
        places[begin / piece_bytes] = done + window.find(byte, begin);
    });
    found = std::ranges::min(places);
    done += window.size();
  }
  return found;
}

WordIndex::WordIndex(std::string_view text, std::optional<char> stop) : text_(text), before_(1) {
  // The text may go on far past the stop, so it is taken in growing windows.
  constexpr std::size_t grain = 128;
  const std::size_t first_window = grain * thread_count();
  for (std::size_t done = 0; done * stretch_bytes <= text_.size(); done = before_.size() - 1) {
    const std::size_t window = std::max(first_window, done / 2);
    before_.resize(1 + std::min(done + window, text.size() / stretch_bytes + 1));
    std::atomic<std::size_t> size = text.size();
    parallel_for(before_.size() - 1 - done, grain, [&](std::size_t begin, std::size_t end) {
      in_four_streams(end - begin, [&](std::size_t k) {
        const std::size_t i = done + begin + k;
        if (i * stretch_bytes >= size) return;
        std::string_view stretch = text.substr(i * stretch_bytes, stretch_bytes);
        if (const std::size_t at = stop ? stretch.find(*stop) : stretch.size();
            at < stretch.size()) {
          stretch = stretch.substr(0, at);
          for (std::size_t known = size; i * stretch_bytes + at < known;) {
            size.compare_exchange_weak(known, i * stretch_bytes + at);
            known = size;
          }
        }
        before_[i + 1] = count_words(stretch);
      });
    });
    text_ = text.substr(0, size);
  }
  before_.resize(text_.size() / stretch_bytes + 2);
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
  std::size_t left = word - before_[stretch] + 1;
  for (constexpr std::size_t step = 128; std::cmp_less(step, text_.data() + text_.size() - at);
       at += step) {
    const std::size_t passed = count_words({at, step});
    if (passed >= left) break;
    left -= passed;
  }
  for (;; ++at) {
    left -= starts_word(at);
    if (left == 0) return at;
  }
}

}  // namespace meshcheck::io
