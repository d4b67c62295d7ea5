// The groups and links of an HDF5 file.
#pragma once

#include <string>
#include <vector>

#include "app/hdf5-bridge/handle.hpp"

namespace meshcheck::containers::hdf5 {

/// Follows soft links. Throws for a link to another file, or if there is no such object.
[[nodiscard]] Handle open_object(hid_t file, const std::string& path);

[[nodiscard]] bool exists(hid_t file, const Source& source);
[[nodiscard]] std::vector<Child> children(hid_t file, const std::string& path);
[[nodiscard]] std::vector<std::string> attribute_names(hid_t file, const std::string& path);

}  // namespace meshcheck::containers::hdf5
