// An entry of an HDF5 group, as both meshcheck and its bridge see it.
#pragma once

#include <cstdint>
#include <string>

namespace meshcheck::containers::hdf5 {

struct Child {
  enum class Kind : std::uint8_t { group, dataset, link, other };

  std::string name{};
  Kind kind = Kind::other;
  std::string target{};  ///< of a soft link

  void fields(auto& visit) { visit(name, kind, target); }
};

}  // namespace meshcheck::containers::hdf5
