#include "formats/io/precision.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/io/cursor.hpp"

namespace meshcheck::io {
namespace {

constexpr int fewest_digits = 6;
constexpr int full_digits = 16;

/// How many decimal fractions have each number of significant digits, up to full_digits.
std::array<int, full_digits + 1> count_lengths(std::string_view text, bool to_first_full) {
  std::array<int, full_digits + 1> counts{};
  int digits = 0;        // significant ones, in the present word
  bool decimal = false;  // integers may be tags
  bool exponent = false;
  for (const char c : text.substr(0, 64 << 10)) {
    if (is_space(c)) {
      if (decimal) ++counts[std::min(digits, full_digits)];
      if (to_first_full && counts[full_digits] > 0) break;
      digits = 0;
      decimal = exponent = false;
    }
    decimal |= c == '.';
    exponent |= c > '9';
    if (!exponent && c >= (digits == 0 ? '1' : '0')) ++digits;
  }
  return counts;
}

double precision_of(std::ptrdiff_t digits) { return 5 * std::pow(10.0, -digits); }

}  // namespace

double printed_precision(std::string_view text) {
  const auto counts = count_lengths(text, true);
  if (counts[full_digits] > 0) return 0;
  for (int digits = full_digits - 1; digits >= fewest_digits; --digits) {
    if (counts[digits] > 0) return precision_of(digits);
  }
  return 0;
}

double original_precision(std::string_view text) {
  const auto counts = count_lengths(text, false);
  if (counts[full_digits] == 0) return printed_precision(text);
  // Full doubles often end after 15 digits.
  const auto* const commonest = std::max_element(&counts[fewest_digits], &counts[full_digits - 1]);
  return *commonest == 0 ? 0 : precision_of(commonest - counts.data());
}

}  // namespace meshcheck::io
