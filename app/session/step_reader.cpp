#include "app/session/step_reader.hpp"

#include <algorithm>
#include <filesystem>

#include "formats/formats.hpp"

namespace meshcheck::app {

MeshFile StepReader::read_step() {
  if (supply_) return supply_(options_);
  std::error_code absent;
  if (!input_ && (path_ == "-" || std::filesystem::exists(path_, absent)))
    input_ = io::Input::open(path_);
  return input_ ? read_mesh(*input_, options_) : read_mesh(path_, options_);
}

MeshFile StepReader::next() {
  MeshFile file = read_step();
  steps_ = std::max(steps_, file.steps.size());
  ++options_.step;
  if (!has_next()) input_.reset();
  return file;
}

}  // namespace meshcheck::app
