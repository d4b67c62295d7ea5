#include "formats/hohqmesh/hohqmesh.hpp"

namespace meshcheck::hohqmesh {

FormatEntry entry() {
  return {.name = "HOHQMesh",
          .extensions = {},
          .recognises = [](std::string_view bytes) { return is_ism(bytes) || is_inp(bytes); },
          .format = Format::hohqmesh,
          .read =
              [](const io::Input& input, const ReadOptions&) {
                return is_ism(input.bytes()) ? read_ism(input) : read_inp(input);
              }};
}

}  // namespace meshcheck::hohqmesh
