// HOHQMesh's files, which Trixi and HORSES3D read: ISM, and Abaqus decks with curves in comments.
#pragma once

#include <string_view>

#include "formats/catalogue.hpp"

namespace meshcheck::hohqmesh {

[[nodiscard]] FormatEntry entry();

[[nodiscard]] bool is_ism(std::string_view bytes);
[[nodiscard]] MeshFile read_ism(const io::Input& input);

[[nodiscard]] bool is_inp(std::string_view bytes);
[[nodiscard]] MeshFile read_inp(const io::Input& input);

}  // namespace meshcheck::hohqmesh
