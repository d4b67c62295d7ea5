// The rows that a dataset has at one time step, which a grid's partitions take in turn.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "formats/containers/hdf5.hpp"
#include "formats/vtk/data_array.hpp"

namespace meshcheck::vtkhdf {

/// The rows are read all at once, when the values of any partition are first wanted.
class Run {
 public:
  /// A structured grid's arrays have several `axes` of tuples, and are taken whole. Throws
  /// FileError if the dataset is too short.
  Run(const containers::Hdf5File& file, const std::string& path, std::size_t first,
      std::size_t tuples, std::size_t axes = 1);

  [[nodiscard]] std::size_t components() const { return components_; }
  [[nodiscard]] std::size_t tuple_size() const { return components_ * size_of(type_); }

  /// The next tuples.
  [[nodiscard]] vtk::Array take(std::size_t tuples);

 private:
  struct State;

  std::shared_ptr<State> state_;
  containers::Scalar type_{};
  std::size_t components_ = 1;
  std::size_t taken_ = 0;
};

}  // namespace meshcheck::vtkhdf
