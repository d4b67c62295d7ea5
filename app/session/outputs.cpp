#include "app/session/outputs.hpp"

#include <fmt/ranges.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <tuple>

#include "app/cli/command.hpp"
#include "app/session/log.hpp"
#include "formats/formats.hpp"
#include "formats/identify.hpp"

namespace meshcheck::app {
namespace {

std::string identity_of(const struct stat& status) {
  return fmt::format("{}:{}", status.st_dev, status.st_ino);
}

// The same for every name of a file, links included. `stream` is what "-" stands for.
std::string identity_of(const std::string& path, int stream) {
  struct stat status {};
  if (path == "-") return fstat(stream, &status) == 0 ? identity_of(status) : path;
  if (stat(path.c_str(), &status) == 0) return identity_of(status);
  const std::size_t name = path.rfind('/') + 1;  // 0 without a folder
  if (stat((path.substr(0, name) + '.').c_str(), &status) != 0) return path;
  return identity_of(status) + '/' + path.substr(name);
}

// A pipe or a device: writing to it overwrites nothing, and opening it may be noticed.
bool is_stream(const std::string& path, int stream) {
  struct stat status {};
  const int failed = path == "-" ? fstat(stream, &status) : stat(path.c_str(), &status);
  return failed == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

[[noreturn]] void refuse_to_overwrite(const std::string& output, const std::string& input) {
  throw UsageError(
      fmt::format("{}: this would overwrite the input {}; choose another name", output, input));
}

[[noreturn]] void refuse_unnamed(const std::string& path, const std::string& option) {
  throw UsageError(fmt::format(
      "{}: {} would overwrite this file too; move it, or choose another name", path, option));
}

bool has_content(const std::string& path) {
  std::error_code absent;
  return path != "-" && std::filesystem::is_regular_file(path, absent) &&
         std::filesystem::file_size(path, absent) > 0;
}

// Results are known by their arrays. MFEM keeps one number for each element in a second file.
bool holds_results(const std::string& path) {
  const std::string with_arrays = companion_path(path).value_or(path);
  if (!has_content(with_arrays)) return false;
  const io::Input input = io::Input::open(with_arrays);
  const std::string_view bytes = input.bytes();
  if (with_arrays != path) {
    return bytes.substr(0, 100).find("D_P0\nVDim: 1\n") != std::string_view::npos;
  }
  const auto has = [&](std::string_view array) {
    return bytes.find(array) != std::string_view::npos;
  };
  return (has("min_lower") && has("max_upper")) || has("finding_dimension");
}

void require_fitting_name(const Destination& to) {
  const std::string extension = extension_of(to.path);
  const bool stream = to.path == "-" || to.path.starts_with("/dev/");
  if (to.content == Content::cells && extension != ".vtu" && extension != ".vtk" && !stream) {
    throw UsageError(fmt::format("{}: {} writes VTK, so name the file .vtu", to.path, to.option));
  }
  if (to.content == Content::cells || to.content == Content::tagged)
    std::ignore = output_format(to.path);
}

// In `meshcheck --json *.msh`, the first mesh is taken for the report's name.
void require_replaceable(const Destination& to) {
  if (to.content == Content::product || !has_content(to.path)) return;
  if (to.content != Content::report && holds_results(to.path)) {
    if (!to.named)
      log::info(fmt::format("{}: {} replaces these earlier results", to.path, to.option));
  } else if (!to.named) {
    refuse_unnamed(to.path, to.option);
  } else if (looks_like_mesh(to.path)) {
    throw UsageError(fmt::format("{}: {} would overwrite this mesh; give the report its own name",
                                 to.path, to.option));
  }
}

}  // namespace

void Outputs::protect(const std::string& path) {
  if (is_stream(path, STDIN_FILENO)) return;
  const std::string identity = identity_of(path, STDIN_FILENO);
  if (claimed_.contains(identity)) refuse_to_overwrite(claimed_[identity], path);
  inputs_.emplace(identity, path);
}

void Outputs::claim(const std::string& path) {
  if (path == "/dev/null") return;
  const std::string identity = identity_of(path, STDOUT_FILENO);
  if (inputs_.contains(identity)) refuse_to_overwrite(path, inputs_[identity]);
  if (!claimed_.emplace(identity, path).second) {
    throw UsageError(fmt::format("{}: two outputs would go here; give each a file of its own",
                                 path == "-" ? "standard output" : path));
  }
}

void Outputs::reserve(const Destination& destination) {
  const std::string& path = destination.path;
  if (path.empty()) return;
  claim(path);
  require_fitting_name(destination);
  require_replaceable(destination);
  if (path != "-" && !is_stream(path, STDOUT_FILENO)) io::Output{path};

  const auto companion = companion_path(path);
  if (destination.content != Content::tagged || !companion) return;
  if (has_content(*companion) && !(has_content(path) && holds_results(path))) {
    refuse_unnamed(*companion, destination.option);
  }
  reserve({destination.option, *companion, Content::product});
  // A user's own field can look like ours.
  if (has_content(*companion))
    log::alert(fmt::format("{}: {} replaces this file too", *companion, destination.option));
}

std::vector<std::string> Outputs::write(const std::string& path, std::span<const Step> steps) {
  const auto companion = steps.front().tags.arrays.empty() ? std::nullopt : companion_path(path);
  io::Output& out = open(path);
  Conversion conversion = write_steps(out, steps, companion ? &open(*companion) : nullptr);
  for (const std::string& note : conversion.notes) log::warning(fmt::format("{}: {}", path, note));
  if (steps.front().file.name.empty()) return {};  // a selection, which stands in for no file
  if (!conversion.lost.empty()) {
    log::alert(fmt::format("{}: not written: {}", path, fmt::join(conversion.lost, "; ")));
  }
  return std::move(conversion.lost);
}

void Outputs::discard(const io::Output& output) {
  open_.remove_if([&](const io::Output& other) { return &other == &output; });
}

void Outputs::commit() {
  for (io::Output& output : open_) output.close();
  for (io::Output& output : open_) output.commit();
  open_.clear();
}

bool Outputs::use_standard_output() const {
  return claimed_.contains(identity_of("-", STDOUT_FILENO));
}

}  // namespace meshcheck::app
