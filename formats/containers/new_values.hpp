// Writing a binary file again, with other values in some of its arrays.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "formats/containers/stored_array.hpp"
#include "formats/io/output.hpp"

namespace meshcheck::containers {

/// Values to take the place of those in an array. They are rounded if it holds floats, and
/// must be whole if it holds integers.
struct NewValues {
  StoredArray array{};
  Column<double> values{};  ///< as many as the array has

  /// Stores one value as the array would.
  void encode(std::size_t index, char* at) const;
  /// Overwrites the array, which must lie in its file, in a copy of that file.
  void patch(std::string& copy) const;
};

/// Writes the file that the arrays lie in, with no other byte changed.
void write_patched(io::Output& out, const io::Input& input, std::span<const NewValues> changes);

}  // namespace meshcheck::containers
