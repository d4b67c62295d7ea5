// A mesh file, one time step after another.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "formats/io/input.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::app {

/// Gives a mesh that a calling program holds, in place of reading a file.
using MeshSupply = std::function<MeshFile(const ReadOptions&)>;

class StepReader {
 public:
  StepReader(std::string path, const ReadOptions& options, MeshSupply supply = {})
      : path_(std::move(path)), options_(options), supply_(std::move(supply)) {}

  [[nodiscard]] const std::string& path() const { return path_; }
  /// Every file has at least one step.
  [[nodiscard]] bool has_next() const { return options_.step < steps_; }
  /// Throws FileError.
  [[nodiscard]] MeshFile next();

 private:
  [[nodiscard]] MeshFile read_step();

  std::string path_;
  ReadOptions options_;
  MeshSupply supply_;
  std::size_t steps_ = 1;
  std::optional<io::Input> input_;  // a pipe can be read only once
};

}  // namespace meshcheck::app
