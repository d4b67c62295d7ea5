// Finding the grids that make up one time step.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "formats/inventory.hpp"
#include "formats/xdmf/items.hpp"

namespace meshcheck::xdmf {

struct Grid {
  Element topology{};
  Element geometry{};
  std::vector<Element> attributes{};
};

struct Grids {
  std::vector<Grid> uniform{};  ///< no two are written alike
  std::vector<double> times{};  ///< of all steps; none if they have one mesh
  Inventory inventory{};
};

[[nodiscard]] Grids find_grids(const Document& document, Items& items, std::size_t step);

/// What is written of a Topology or a Geometry. Equal ones mean equal numbers.
using Spelling = std::vector<std::string_view>;
[[nodiscard]] Spelling spelling_of(const Document& document, Element element);

}  // namespace meshcheck::xdmf
