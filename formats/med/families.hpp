// MED's families. An element has one, and is in all of that family's groups.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "formats/containers/hdf5.hpp"

namespace meshcheck::med {

/// Groups have only names. They are numbered from 1 as they are met, through all meshes of a file.
using GroupNumbers = std::map<std::string, int>;

class Families {
 public:
  /// `path` is the group with the families of one mesh. It need not exist.
  Families(const containers::Hdf5File& file, const std::string& path, GroupNumbers& numbers);

  /// Adds the regions of elements of one dimension to a mesh, with their groups' names, and returns
  /// each element's. A family that is not defined has no groups.
  [[nodiscard]] Column<std::uint32_t> add_regions(const Column<std::int64_t>& families,
                                                  int dimension, Mesh& mesh) const;

 private:
  std::map<std::int64_t, std::map<int, std::string>> groups_;
};

}  // namespace meshcheck::med
