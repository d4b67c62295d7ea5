// An HDF5 file in memory. The library is given no file, so it needs no right to open one.
#pragma once

#include <string_view>

#include "app/hdf5-bridge/handle.hpp"

namespace meshcheck::containers::hdf5 {

class Image {
 public:
  /// Views the bytes, or copies them if they are to be edited.
  Image(std::string_view bytes, bool editable);
  Image(const Image&) = delete;
  Image& operator=(const Image&) = delete;

  [[nodiscard]] hid_t file() const { return file_; }
  /// Closes the file, and returns its bytes.
  [[nodiscard]] std::string_view finish();

 private:
  void* first_;  // never freed: the program ends with its one file
  std::size_t size_;
  Handle file_;
};

}  // namespace meshcheck::containers::hdf5
