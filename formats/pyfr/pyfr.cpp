#include "formats/pyfr/pyfr.hpp"

namespace meshcheck::pyfr {
namespace {

bool has_new_layout(const containers::Hdf5File& file) {
  return file.has("eles") && file.has("nodes");
}

bool recognises(const containers::Hdf5File& file) {
  return has_new_layout(file) || has_old_layout(file);
}

MeshFile read(const containers::Hdf5File& file, const ReadOptions&) {
  return has_new_layout(file) ? read_new_layout(file) : read_old_layout(file);
}

}  // namespace

FormatEntry entry() {
  return {.name = "PyFR",
          .extensions = {".pyfrm"},
          .format = Format::pyfr,
          .hdf5 = {recognises, read},
          .write = {.extensions = {".pyfrm"}, .moved = write_moved},
          .conventions = {.periodic_by_faces = true}};
}

}  // namespace meshcheck::pyfr
