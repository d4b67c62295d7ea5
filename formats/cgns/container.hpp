// The two ways in which a CGNS file stores its tree of nodes: ADF and HDF5.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/containers/hdf5.hpp"

namespace meshcheck::cgns {

using containers::StoredArray;

/// Readers go through Node, which follows links. Every failure is a FileError.
class Container {
 public:
  /// A node as it is stored. The default is the root.
  struct Entry {
    std::string name{};
    std::string label{};  ///< what kind of node it is, like "Zone_t"
    std::string type{};   ///< of its array, like "R8"; "MT" for none, and "LK" for a link
    std::string path{};
    std::size_t offset = 0;  ///< of its header in an ADF file
  };

  struct Link {
    std::string file{};  ///< empty for this one
    std::string path{};
  };

  struct Change {
    Entry entry{};
    Column<double> values{};
  };

  virtual ~Container() = default;

  [[nodiscard]] virtual const io::Input& input() const = 0;
  [[nodiscard]] virtual std::vector<Entry> children(const Entry& parent) const = 0;
  /// Its axes are in C's order, so the reverse of the standard's.
  [[nodiscard]] virtual StoredArray array(const Entry& entry) const = 0;
  [[nodiscard]] virtual Link link(const Entry& entry) const = 0;
  /// Writes the file with new values in some arrays of reals.
  virtual void write_copy(io::Output& out, std::span<const Change> changes) const = 0;
};

[[nodiscard]] bool is_adf(std::string_view bytes);
[[nodiscard]] std::shared_ptr<const Container> open_adf(io::Input input);
[[nodiscard]] std::shared_ptr<const Container> open_hdf5(containers::Hdf5File file);

}  // namespace meshcheck::cgns
