#include "formats/unread_formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "formats/identify.hpp"
#include "formats/io/cursor.hpp"
#include "formats/report/escape.hpp"

namespace meshcheck {
namespace {

using Bytes = std::string_view;

/// Whether a file starts with one of these, in any case and after any white space.
bool starts(Bytes bytes, std::initializer_list<std::string_view> marks) {
  bytes = io::without_leading_space(bytes);
  return std::ranges::any_of(marks, [&](std::string_view mark) {
    return lower_case(bytes.substr(0, mark.size())) == lower_case(mark);
  });
}

/// Whether this stands near the start of a file.
bool has(Bytes bytes, std::string_view mark) {
  return bytes.substr(0, 64 << 10).find(mark) != std::string_view::npos;
}

/// Takes the next line that is neither blank nor a comment.
std::string_view take_data_line(Bytes& bytes) {
  while (true) {
    bytes = io::without_leading_space(bytes);
    const std::string_view line = io::take_line(bytes);
    if (!line.starts_with('#')) return line;
  }
}

/// Whether the first lines hold just so many numbers each.
bool starts_with_numbers(Bytes bytes, std::initializer_list<int> counts) {
  bytes = bytes.substr(0, 4096);
  return std::ranges::all_of(counts, [&](int count) {
    const std::string_view line = take_data_line(bytes);
    for (std::size_t i = 0; i < line.size(); ++i) {
      if (!io::is_space(line[i]) && (i == 0 || io::is_space(line[i - 1]))) --count;
    }
    return count == 0 && line.find_first_not_of("0123456789+-.eE \t\r") == std::string_view::npos;
  });
}

bool is_libmesh(Bytes bytes) {
  // The binary form starts with the length of the same text.
  if (bytes.size() > 4 && bytes[0] == '\0') bytes.remove_prefix(4);
  return bytes.starts_with("libMesh-") || bytes.starts_with("DEAL 003") ||
         bytes.starts_with("LIBM ");
}

bool is_netgen(Bytes bytes) {
  bytes = bytes.substr(0, 4096);
  return take_data_line(bytes).starts_with("mesh3d");
}

bool is_fluent(Bytes bytes) { return starts(bytes, {"(0 ", "(1 ", "(2 "}); }

/// Five counts, and then the nodes.
bool is_ucd(Bytes bytes) { return starts_with_numbers(bytes, {5, 4, 4, 4}); }

/// Three counts, the number of element types, and the first of those.
bool is_elmer_header(Bytes bytes) {
  return bytes.size() < 400 && starts_with_numbers(bytes, {3, 1, 2});
}

bool is_nek_rea(Bytes bytes) {
  return has(bytes.substr(0, 200), "PARAMETERS") && has(bytes, "NEKTON VERSION");
}

bool is_stl(Bytes bytes) { return starts(bytes, {"solid"}) && has(bytes, "facet"); }

bool is_ply(Bytes bytes) { return starts(bytes, {"ply\n", "ply\r"}); }

bool is_openfoam(Bytes bytes) {
  return has(bytes, "\nFoamFile") && (has(bytes, "faceList;") || has(bytes, "faceCompactList;"));
}

FormatEntry unread(std::string_view name, FormatEntry::Extensions extensions,
                   bool (*recognises)(Bytes), std::string_view advice) {
  return {.name = name,
          .extensions = std::move(extensions),
          .recognises = recognises,
          .advice = advice};
}

}  // namespace

// In the advice, {0} is the file and {1} its folder.
std::vector<FormatEntry> unread_formats() {
  constexpr std::string_view by_meshio = "convert it with `meshio convert {0} mesh.vtu`";
  return {
      unread("libMesh", {".xda", ".xdr"}, is_libmesh,
             "convert it with libMesh's `meshtool-opt -i {0} -o mesh.e`"),
      unread("Netgen", {".vol"}, is_netgen,
             "convert it with `meshio convert {0} mesh.vtu`, which keeps second-order nodes but "
             "not the curves that Netgen computes from the geometry"),
      unread("Fluent", {}, is_fluent,
             "have Fluent export it as CGNS, or in an OpenFOAM case run `fluentMeshToFoam {0} && "
             "foamToVTK`"),
      unread("AVS UCD", {".ucd"}, is_ucd,
             "convert it with `meshio convert --input-format avsucd {0} mesh.vtu`"),
      unread("Elmer", {}, is_elmer_header,
             "convert its folder with `ElmerGrid 2 5 {1} -out mesh.vtu`"),
      unread("Nek .rea", {".rea"}, is_nek_rea,
             "check the .re2 file of its case, or make one with Nek5000's `reatore2`"),
      unread("STL", {".stl"}, is_stl, by_meshio),
      unread("PLY", {".ply"}, is_ply, by_meshio),
      unread("OpenFOAM", {}, is_openfoam, "convert the case with foamToVTK"),
  };
}

std::string refusal(const FormatEntry& entry, const std::string& path) {
  const std::string folder = std::filesystem::path(path).parent_path();
  return fmt::format("meshcheck does not read the {} format; {}", entry.name,
                     fmt::format(fmt::runtime(entry.advice), report::escape::shell(path),
                                 report::escape::shell(folder.empty() ? "." : folder)));
}

}  // namespace meshcheck
