// A diagnosis in words.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "lib/diagnosis/diagnosis.hpp"

namespace meshcheck::report {

/// One conclusion. It holds no text from the user's file.
struct Advice {
  std::string_view kind;  ///< for programs; docs/diagnosis.md lists them
  std::string finding;    ///< a sentence
  std::string remedy;     ///< another
};

/// What the evidence about a whole mesh supports, the likeliest cause first.
[[nodiscard]] std::vector<Advice> advise(const Evidence& evidence);

/// Like "prism stored as a hexahedron" or "valid when straight-sided"; may be empty.
[[nodiscard]] std::string describe(const Finding& finding, Shape shape);

}  // namespace meshcheck::report
