// Gmsh's MSH format, versions 2.0 to 4.1. Every function throws FileError on bad input.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "formats/io/input.hpp"
#include "formats/io/output.hpp"
#include "formats/tags.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::msh {

[[nodiscard]] bool recognises(std::string_view bytes);

/// Elements come ordered by type, and within a type as in the file. Nodes come in tag order.
[[nodiscard]] MeshFile read(const io::Input& input, const ReadOptions& options = {});

/// One of several shares of a file's elements.
struct Part {
  MeshFile file{};        ///< for checking only; it may have no elements
  std::size_t first = 0;  ///< the index that its first element has in the whole mesh
  std::size_t total = 0;  ///< the number of elements in the whole mesh
};

/// Share `index` of `count`. Laid end to end, the shares' elements are those of read(), and so
/// are their boundary elements; all have its regions and notes. From binary MSH 4.1 only the
/// share's rows and nodes are read and validated. Any other variant is read whole and then cut.
[[nodiscard]] Part read_part(const io::Input& input, std::size_t index, std::size_t count);

}  // namespace meshcheck::msh
