#include "app/hdf5-bridge/image.hpp"

#include <cstdlib>
#include <cstring>
#include <new>

namespace meshcheck::containers::hdf5 {

Image::Image(std::string_view bytes, bool editable)
    : first_(editable ? std::malloc(bytes.size()) : const_cast<char*>(bytes.data())),
      size_(bytes.size()) {
  if (first_ == nullptr) throw std::bad_alloc();
  if (editable) std::memcpy(first_, bytes.data(), size_);

  // Whenever the library wants a copy of the image, it gets the image.
  using Use = H5FD_file_image_op_t;
  H5FD_file_image_callbacks_t sharing{};
  sharing.image_malloc = [](std::size_t, Use, void* self) {
    return static_cast<Image*>(self)->first_;
  };
  sharing.image_memcpy = [](void* to, const void*, std::size_t, Use, void*) { return to; };
  sharing.image_free = [](void*, Use, void*) -> herr_t { return 0; };
  sharing.udata_copy = [](void* self) { return self; };
  sharing.udata_free = [](void*) -> herr_t { return 0; };
  sharing.udata = this;
  sharing.image_realloc = [](void*, std::size_t, Use, void*) -> void* { return nullptr; };
  if (editable) {
    sharing.image_realloc = [](void* old, std::size_t size, Use, void* self) {
      void* const grown = std::realloc(old, size);
      if (grown != nullptr) {
        static_cast<Image*>(self)->first_ = grown;
        static_cast<Image*>(self)->size_ = size;
      }
      return grown;
    };
  }

  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  ok(H5Pset_fapl_core(access, /*increment=*/1, /*backing_store=*/false));
  ok(H5Pset_file_image_callbacks(access, &sharing));
  ok(H5Pset_file_image(access, first_, size_));
  // The name must be that of no file.
  file_ = Handle(H5Fopen("/dev/null/image", editable ? H5F_ACC_RDWR : H5F_ACC_RDONLY, access));
}

std::string_view Image::finish() {
  ok(H5Fflush(file_, H5F_SCOPE_GLOBAL));
  file_ = Handle();
  return {static_cast<const char*>(first_), size_};
}

}  // namespace meshcheck::containers::hdf5
