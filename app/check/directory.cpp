#include "app/check/directory.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "formats/formats.hpp"
#include "formats/unread_formats.hpp"

namespace meshcheck::app {
namespace {

namespace fs = std::filesystem;

bool matches(std::string glob, const fs::path& path, const fs::path& directory) {
  if (glob.ends_with('/')) glob.pop_back();
  if (glob.starts_with("./")) glob.erase(0, 2);
  const auto fits = [&](const fs::path& name) {
    // "**/old" is also "old" itself.
    return ::fnmatch(glob.c_str(), name.c_str(), 0) == 0 ||
           (glob.starts_with("**/") && ::fnmatch(glob.substr(3).c_str(), name.c_str(), 0) == 0);
  };
  return fits(path.filename()) || fits(path.lexically_normal()) ||
         fits(path.lexically_relative(directory));
}

std::vector<std::string> files_under(const std::string& directory,
                                     std::span<const std::string> excluded) {
  std::vector<std::string> paths;
  try {
    for (fs::recursive_directory_iterator entry(directory); entry != end(entry); ++entry) {
      const fs::path& path = entry->path();
      const auto excludes = [&](const std::string& glob) { return matches(glob, path, directory); };
      std::error_code broken_link;
      if (path.filename().string().starts_with('.') || std::ranges::any_of(excluded, excludes)) {
        entry.disable_recursion_pending();
      } else if (entry->is_regular_file(broken_link) || broken_link) {
        paths.push_back(path);
      }
    }
  } catch (const fs::filesystem_error& error) {
    throw FileError(
        directory, "",
        fmt::format("this directory or one in it cannot be listed: {}", error.code().message()));
  }
  std::ranges::sort(paths);
  return paths;
}

/// A mesh that may be spread over several files.
struct Whole {
  FoundMesh mesh;
  std::vector<std::string> pieces{};
};

Whole whole_mesh(const std::string& path, const FormatEntry& format) {
  if (!format.format) return {{path, fmt::format("{}: {}", path, refusal(format, path))}};
  Whole whole{{path}};
  try {
    if (format.pieces.listed != nullptr) whole.pieces = format.pieces.listed(io::Input::open(path));
    if (format.pieces.numbered != nullptr && path.ends_with(".000000")) {
      const std::string prefix = fs::path(path).replace_extension();
      if (std::error_code absent; fs::exists(prefix, absent)) return whole;
      whole.mesh.path = prefix;
      whole.pieces = format.pieces.numbered(prefix);
    }
  } catch (const FileError&) {
    return whole;  // reading it will say what is wrong
  }
  return whole;
}

}  // namespace

std::vector<FoundMesh> meshes_under(const std::string& directory,
                                    std::span<const std::string> excluded) {
  std::vector<Whole> wholes;
  for (const std::string& path : files_under(directory, excluded)) {
    if (const FormatEntry* format = likely_format(path))
      wholes.push_back(whole_mesh(path, *format));
  }
  if (wholes.empty()) throw FileError(directory, "", "this directory holds no mesh");

  // A file that has been passed over as a piece hides no others, so files that list each other, or
  // themselves, leave one to be checked. Those that list the most come first.
  std::ranges::stable_sort(wholes, std::greater{}, [](const Whole& w) { return w.pieces.size(); });
  std::set<fs::path> pieces;
  std::vector<FoundMesh> meshes;
  for (const auto& [mesh, its_pieces] : wholes) {
    if (pieces.contains(fs::path(mesh.path).lexically_normal())) continue;
    meshes.push_back(mesh);
    for (const fs::path piece : its_pieces) pieces.insert(piece.lexically_normal());
  }
  std::ranges::sort(meshes, {}, &FoundMesh::path);
  return meshes;
}

}  // namespace meshcheck::app
