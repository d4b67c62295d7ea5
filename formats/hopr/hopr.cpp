#include "formats/hopr/hopr.hpp"

namespace meshcheck::hopr {
namespace {

bool recognises(const containers::Hdf5File& file) {
  return file.has("ElemInfo") && file.has("NodeCoords");
}

}  // namespace

// Solutions end in .h5 too, so that marks no file as a mesh.
FormatEntry entry() {
  return {.name = "HOPR",
          .extensions = {},
          .format = Format::hopr,
          .hdf5 = {recognises, read},
          .write = {.extensions = {".h5"}, .moved = write_moved},
          .ranges = {read_range},
          .conventions = {.periodic_by_faces = true}};
}

}  // namespace meshcheck::hopr
