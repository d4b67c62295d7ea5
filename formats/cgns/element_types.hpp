// CGNS's element type codes, and the order in which it lists each type's nodes.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "meshcheck/element.hpp"

namespace meshcheck::cgns {

struct Kind {
  ElementType type{};
  std::vector<int> columns{};  ///< for each canonical node, its place in CGNS's order
};

/// The code of a section in which each element has its own code before its nodes.
inline constexpr std::int64_t mixed_code = 20;

/// What a code is today, in a file of this version of the library.
[[nodiscard]] std::int64_t current_code(std::int64_t code, double version);

/// Null unless such an element can be checked. The result lives for good.
[[nodiscard]] const Kind* find_kind(std::int64_t code);
[[nodiscard]] const Kind* find_kind(const ElementType& type);

/// Why find_kind(code) is null, for the user.
[[nodiscard]] std::string unsupported_kind(std::int64_t code);

}  // namespace meshcheck::cgns
