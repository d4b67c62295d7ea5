// What Medit's keywords mean, and the codes that stand for them in a binary file.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "meshcheck/element.hpp"

namespace meshcheck::medit {

[[nodiscard]] std::string keyword_of(int code);
/// Like "TrianglesP2".
[[nodiscard]] std::string keyword_of(const ElementType& type);

/// What a keyword like "TrianglesP2" or "TrianglesP2Ordering" is about.
struct ElementKeyword {
  ElementType type{};
  bool is_ordering = false;
};

[[nodiscard]] std::optional<ElementKeyword> element_keyword(std::string_view keyword);

/// Whether a keyword gives 2D or 3D elements, and not something about them.
[[nodiscard]] bool lists_cells(std::string_view keyword);

/// The node order in use where the file has no table. Empty if none is known.
[[nodiscard]] std::vector<int> usual_columns(const ElementType& type);

}  // namespace meshcheck::medit
