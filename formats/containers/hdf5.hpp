// HDF5 files. libhdf5 runs in a program of its own, meshcheck-hdf5, so that other formats do not
// wait for it to load, and a file that crashes or hangs it is an ordinary error.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/containers/hdf5_child.hpp"
#include "formats/containers/new_values.hpp"
#include "formats/containers/stored_array.hpp"
#include "formats/io/input.hpp"
#include "formats/io/output.hpp"

namespace meshcheck::containers {

[[nodiscard]] bool is_hdf5(std::string_view bytes);

/// The bridge's HDF5 is too old for one dataset. The others can still be read.
class NeedsNewerHdf5 : public FileError {
 public:
  using FileError::FileError;
};

/// Copies share the open file. Paths are like "eles/hex", and "" or "/" is the root. Soft links are
/// followed; links to other files, external storage and plugins are errors. Every failure is a
/// FileError with the path as its place.
class Hdf5File {
 public:
  using Child = hdf5::Child;
  using Kind = Child::Kind;

  /// Which part of a dataset to read.
  struct Selection {
    std::string member{};  ///< of records, like "nodes" or "faces.cidx"
    std::size_t first = 0;
    std::size_t rows = StoredArray::any;
  };

  explicit Hdf5File(io::Input input);

  [[nodiscard]] const io::Input& input() const;

  /// Whether something has this name. Nothing is opened but the groups on the way.
  [[nodiscard]] bool has(const std::string& path) const;
  /// In the order of their creation where the file records that, else by name.
  [[nodiscard]] std::vector<Child> children(const std::string& group) const;
  [[nodiscard]] StoredArray::Shape shape(const std::string& dataset) const;
  /// The names in a dataset's records.
  [[nodiscard]] std::vector<std::string> members(const std::string& dataset) const;

  /// An array type adds its axes to the shape. Strings are bytes, with one more axis, and enums are
  /// integers. An unfiltered dataset in one run is viewed where it lies, at no cost.
  [[nodiscard]] StoredArray read(const std::string& dataset) const;
  [[nodiscard]] StoredArray read(const std::string& dataset, const Selection& selection) const;

  [[nodiscard]] std::vector<std::string> attributes(const std::string& path) const;
  [[nodiscard]] std::optional<StoredArray> attribute(const std::string& path,
                                                     const std::string& name) const;
  /// Empty if there is no such attribute.
  [[nodiscard]] std::string text(const std::string& path, const std::string& attribute) const;
  /// An attribute that must be there, with one value.
  [[nodiscard]] std::int64_t integer(const std::string& path, const std::string& attribute) const;

  /// Writes the file with new values in some arrays, each as read() or attribute() gave it for all
  /// rows.
  void write_copy(io::Output& out, std::span<const NewValues> changes) const;

  [[noreturn]] void fail(std::string_view path, std::string_view cause) const;

 private:
  class State;
  std::shared_ptr<State> state_;
};

}  // namespace meshcheck::containers
