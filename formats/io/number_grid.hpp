// Lines of text that each hold equally many numbers, as nearly all of a large table's do.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "meshcheck/array.hpp"

namespace meshcheck::io {

/// Cuts text into pieces of whole lines, for one thread each. A line that ends in a comma stays
/// with the next.
[[nodiscard]] std::vector<std::string_view> cut_at_lines(std::string_view text);

template <class T>
struct NumberGrid {
  Buffer<T> values{};          ///< [row][width]
  Buffer<const char*> ends{};  ///< of each number, in the text
  std::size_t rows = 0;
  std::size_t width = 0;
  bool wrapped = false;  ///< some row goes on after a comma and a line end

  [[nodiscard]] const T* row(std::size_t i) const { return &values[i * width]; }
};

enum class Parting : bool { blanks, commas };

/// Reads rows as wide as the first, quickly and on this thread. Gives nothing for a text with
/// anything else in it, such as a comment, an empty field or a mistake. T is std::uint64_t or
/// double.
template <class T>
[[nodiscard]] std::optional<NumberGrid<T>> read_grid(std::string_view lines, Parting parting);

}  // namespace meshcheck::io
