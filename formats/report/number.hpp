// Numbers as text that reads back exactly, fast enough for a billion rows.
#pragma once

#include <cstdint>
#include <string>

namespace meshcheck::report {

/// Appends the shortest decimal that reads back as `value`, or "inf", "-inf" or "nan".
void append_real(std::string& text, double value);
void append_integer(std::string& text, std::uint64_t value);

}  // namespace meshcheck::report
