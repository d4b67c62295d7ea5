// A diagnosis in words.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/report/model/summary.hpp"
#include "lib/diagnosis/diagnosis.hpp"

namespace meshcheck::report {

/// One conclusion. Commands in its remedy are between backquotes, and can be pasted into a shell.
struct Advice {
  std::string_view kind;  ///< for programs; docs/diagnosis.md lists them
  std::string finding;    ///< a sentence
  std::string remedy;     ///< another
};

[[nodiscard]] Advice on_node_order(const LikelyOrder& likely);

/// What the evidence about a whole mesh supports, the likeliest cause first.
[[nodiscard]] std::vector<Advice> advise(const Summary& summary);

/// Like "prism stored as a hexahedron" or "valid when straight-sided"; may be empty.
[[nodiscard]] std::string describe(const Finding& finding, Shape shape);

}  // namespace meshcheck::report
