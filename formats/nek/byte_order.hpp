// The number by which Nek's binary files show their byte order.
#pragma once

#include <bit>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string_view>

#include "formats/io/cursor.hpp"

namespace meshcheck::nek {

/// The order in which the four bytes after a header are the float 6.54321, if either.
[[nodiscard]] inline std::optional<std::endian> byte_order(std::string_view bytes,
                                                           std::size_t header) {
  if (bytes.size() < header + sizeof(float)) return std::nullopt;
  for (const std::endian order : {std::endian::little, std::endian::big}) {
    if (std::abs(io::load<float>(&bytes[header], order) - 6.54321F) < 2e-4F) return order;
  }
  return std::nullopt;
}

/// Fails where there is none.
[[nodiscard]] inline std::endian byte_order(const io::Input& input, std::size_t header) {
  if (const std::optional<std::endian> order = byte_order(input.bytes(), header)) return *order;
  input.fail(
      "the header is not followed by the number 6.54321; the file is cut short, or was "
      "copied as text");
}

}  // namespace meshcheck::nek
