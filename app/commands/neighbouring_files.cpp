#include "app/commands/neighbouring_files.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "formats/formats.hpp"
#include "formats/identify.hpp"
#include "lib/mesh/convert.hpp"

namespace meshcheck::app {
namespace {

namespace fs = std::filesystem;
using Names = std::vector<std::string>;

constexpr std::size_t most_listed = 8;

// In order of name. A folder that cannot be listed has none.
Names files_in(const fs::path& folder) {
  Names paths;
  std::error_code error;
  for (fs::directory_iterator entry(folder / ".", error); !error && entry != end(entry);
       entry.increment(error)) {
    if (std::error_code broken; entry->is_regular_file(broken))
      paths.push_back(folder / entry->path().filename());
  }
  std::ranges::sort(paths);
  return paths;
}

// Values at shared corners, or one for each element, are found again after renumbering.
bool outlives_renumbering(const Field& field) {
  const int most = shares_nodes(field) ? 1 : 0;
  return std::ranges::all_of(field.parts,
                             [&](const auto& part) { return order(part.type) <= most; });
}

// A file of the mesh's name counts unread. Another counts if it fits the mesh.
Names stale_field_files(const MeshFile& file, bool moved) {
  const std::string_view own = entry_of(file.format).fields.extension;
  const fs::path mesh = file.name;
  Names stale;
  for (const std::string& path : files_in(mesh.parent_path())) {
    const std::string extension = extension_of(path);
    if (extension == ".pos" || extension == ".sol" || extension == ".solb") {
      if (fs::path(path).stem() == mesh.stem()) stale.push_back(path);
    } else if (!own.empty() && extension == own && stale.size() <= most_listed) {
      try {
        const Field field = read_field(file, path);
        if (moved || !outlives_renumbering(field)) stale.push_back(path);
      } catch (const FileError&) {
        if (fs::path(path).stem() == mesh.stem()) stale.push_back(path);
      }
    }
  }
  return stale;
}

std::string short_list(Names names) {
  if (names.size() > most_listed) {
    names.resize(most_listed);
    names.emplace_back("and others");
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

}  // namespace

bool is_piece(const MeshFile& file) {
  if (file.is_piece) return true;
  const fs::path path = file.name;
  const auto numbered = entry_of(file.format).pieces.numbered;
  if (numbered != nullptr) {
    const Names ranks = numbered(fs::path(path).replace_extension());
    if (ranks.size() > 1 && std::ranges::count(ranks, file.name) > 0) return true;
  }
  const auto has_siblings = entry_of(file.format).pieces.has_siblings;
  return has_siblings != nullptr && has_siblings(file);
}

Names stale_fields(const MeshFile& file, bool moved, bool renumbered) {
  Names sentences;
  if (!moved && !renumbered) return sentences;
  Names inside = moved ? field_names(file) : Names{};
  for (std::string& name : inside) name = item::field(name);
  if (!inside.empty()) {
    sentences.push_back(
        "nodes moved and values were not interpolated, so these may no longer be true: " +
        short_list(inside));
  }
  if (const Names beside = stale_field_files(file, moved); !beside.empty()) {
    sentences.push_back(fmt::format("{}, so these files no longer fit the mesh: {}",
                                    renumbered ? "elements were renumbered" : "nodes moved",
                                    short_list(beside)));
  }
  return sentences;
}

}  // namespace meshcheck::app
