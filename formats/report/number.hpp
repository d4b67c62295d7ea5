// Numbers as text that reads back exactly, fast enough for a billion rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace meshcheck::report {

/// The bytes that put_real() and put_integer() may touch, which is more than they keep.
inline constexpr std::size_t number_room = 48;

/// Writes the shortest decimal that reads back as `value`, or "inf" or "nan", as fmt's "{}" does
/// but for the sign of zero. Returns its end.
[[nodiscard]] char* put_real(char* at, double value);
[[nodiscard]] char* put_integer(char* at, std::uint64_t value);

void append_real(std::string& text, double value);

}  // namespace meshcheck::report
