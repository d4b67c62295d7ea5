// Gmsh's MSH format, versions 1, 2, 4.0 and 4.1. Every function throws FileError on bad input.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/inventory.hpp"
#include "formats/io/input.hpp"
#include "formats/io/output.hpp"
#include "formats/ranges.hpp"
#include "formats/tags.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::msh {

[[nodiscard]] bool recognises(std::string_view bytes);

/// Elements come ordered by type, and within a type as in the file. Nodes come in tag order.
[[nodiscard]] MeshFile read(const io::Input& input, const ReadOptions& options = {});

[[nodiscard]] bool is_binary(const io::Input& start);

/// Always gives a share, whose nodes are numbered by their tags. The boundary elements are shared
/// out like the others. From binary MSH 4.1 only the share's rows and nodes are read and validated.
/// Any other variant is read whole and then cut.
[[nodiscard]] std::optional<MeshShare> read_range(const io::Input& input,
                                                  const RangeRequest& request);

/// Writes a mesh from any source, with each of Tags::arrays as a view and the marked elements in a
/// physical group of their own. An MSH source is copied, with only what has changed replaced.
Written write(io::Output& out, const MeshFile& file, const Tags& tags = {});

/// The names of the file's views. One with several time steps is "name@step" for each.
[[nodiscard]] std::vector<std::string> field_names(const MeshFile& file);

/// $NodeData is continuous, $ElementNodeData is not, and $ElementData has degree 0.
/// The field fits the mesh as it is now, even if elements were mirrored.
[[nodiscard]] Field read_field(const MeshFile& file, const std::string& name);

/// Writes the file again, with this field in place of the one with its name.
Written write_field(io::Output& out, const MeshFile& file, const Field& field);

}  // namespace meshcheck::msh
