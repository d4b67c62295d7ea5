// The groups of a Nektar++ file, and the elements that it solves on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/nektar/entities.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck::nektar {

struct Composite {
  int dimension = 0;
  std::string name{};
  std::vector<std::uint32_t> members{};  ///< indices in that level, as listed
};

class Composites {
 public:
  /// Throws FileError, as does all below.
  Composites(const Geometry& geometry, std::vector<std::string>& notes);

  /// By their IDs.
  [[nodiscard]] const std::map<int, Composite>& all() const { return all_; }
  /// Those that a text of the file names, like "C[1,4-6]", in its order.
  [[nodiscard]] std::vector<const Composite*> named_in(std::string_view text) const;
  /// The elements of the domain, ascending; all if the file has none.
  [[nodiscard]] std::vector<std::uint32_t> domain() const;
  /// For each entity of a level, its region, which is added to the mesh with the names of its
  /// groups. Region 0 is that of those in no composite.
  [[nodiscard]] std::vector<std::uint32_t> add_regions(int dimension, Mesh& mesh) const;

 private:
  const Geometry* geometry_;
  std::map<int, Composite> all_;
};

}  // namespace meshcheck::nektar
