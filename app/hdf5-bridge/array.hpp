// A dataset or an attribute, whose items are read and written as they are stored.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "app/hdf5-bridge/handle.hpp"

namespace meshcheck::containers::hdf5 {

class Array {
 public:
  /// Throws for a dataset whose values lie in other files.
  Array(hid_t file, const Source& source);

  [[nodiscard]] std::vector<std::uint64_t> shape() const;
  [[nodiscard]] std::vector<std::string> members() const;
  /// `member` is like "faces.cidx", or empty if the items are no records.
  [[nodiscard]] Storage storage(std::string_view member) const;

  /// `size` is that of the rows, in bytes.
  [[nodiscard]] std::string fetch(std::uint64_t first, std::uint64_t rows, std::size_t size) const;
  void store(std::string_view items) const;

 private:
  [[nodiscard]] std::size_t count() const;
  void read(void* out, hid_t wanted = H5S_ALL, hid_t selected = H5S_ALL) const;
  /// Strings of varying length, padded to one size.
  [[nodiscard]] std::string padded_strings() const;

  Handle object_;
  Handle attribute_;
  Handle type_;
  Handle space_;
};

}  // namespace meshcheck::containers::hdf5
