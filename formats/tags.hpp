// Per-element data that a mesh writer can attach to the mesh.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "meshcheck/array.hpp"

namespace meshcheck {

/// One value for each element of Mesh::blocks, by element index.
struct CellArray {
  std::string name;
  std::variant<Column<double>, Column<std::int64_t>> values;
};

struct Tags {
  std::vector<CellArray> arrays{};    ///< a viewer opens on the first
  std::vector<std::size_t> marked{};  ///< element indices, ascending, to get a group of their own
  std::string marked_name{};          ///< that group's name
};

}  // namespace meshcheck
