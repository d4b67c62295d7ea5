// The Elements_t nodes of an unstructured zone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "formats/cgns/node.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck::cgns {

/// Elements with consecutive ids, which are the zone's own.
struct Section {
  std::string name{};
  std::string family{};
  std::uint64_t first = 1;
  std::size_t count = 0;
  std::vector<Block> blocks{};  ///< one for each type, with ascending ids

  [[nodiscard]] std::uint64_t end() const { return first + count; }
};

/// By ascending id. `version` is that of the library that wrote the file.
[[nodiscard]] std::vector<Section> read_sections(const Node& zone, std::size_t nodes,
                                                 double version);

}  // namespace meshcheck::cgns
