// Reading a long run of numbers from text. A Cursor finds each word only once it has read the one
// before. Here the ends of many words are found first, so their conversions overlap.
#pragma once

#include <span>
#include <string_view>

#include "formats/io/cursor.hpp"

namespace meshcheck::io {

/// Words are read backwards. Those within this many bytes of a file's ends take longer.
inline constexpr std::size_t look_back = 64;

/// Fills `values` on this thread, as the cursor's natural(), integer() or real() would, errors
/// included. T is std::uint64_t, std::int64_t or double. `ends`, if given, gets each word's end.
template <class T>
void read_run(Cursor& cursor, std::span<T> values, std::string_view what,
              const char** ends = nullptr);

}  // namespace meshcheck::io
