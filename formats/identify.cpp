#include "formats/identify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "formats/catalogue.hpp"
#include "formats/io/cursor.hpp"

namespace meshcheck {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view start;
  std::string_view kind;
  std::string_view advice;
};

constexpr std::string_view unpack_it =
    "unpack it first (of compressed files, gzip and xz are read directly)";
constexpr std::string_view name_it = "name the mesh file";
constexpr std::string_view mesh_it = "mesh it first, for instance with Gmsh";
constexpr std::string_view download_it = "download the raw file, not the page that shows it";

constexpr auto binary_signatures = std::to_array<Signature>({
    {"PK\x03\x04", "a zip archive", unpack_it},
    {"\xFD"
     "7zXZ",
     "compressed twice, with xz inside", "unpack it once"},
    {"BZh", "compressed with bzip2", unpack_it},
    {"\x28\xB5\x2F\xFD", "compressed with zstd", unpack_it},
    {"\x04\x22\x4D\x18", "compressed with lz4", unpack_it},
    {"\x1F\x8B", "compressed with gzip twice", "run gunzip on it once"},
    {"7z\xBC\xAF", "a 7-Zip archive", unpack_it},
    {"Rar!", "a RAR archive", unpack_it},
    {"CDF", "a NetCDF file with no mesh that meshcheck knows", name_it},
    {"\x89HDF", "an HDF5 file whose line ends were changed", "copy it again, as binary data"},
    {"\x00\x05\x16\x07"sv, "the metadata that macOS keeps beside a file",
     "name the file without '._'"},
    {"\x89PNG", "a PNG image", name_it},
    {"%PDF", "a PDF document", name_it},
    {"\x7F"
     "ELF",
     "a program", name_it},
});

// In lower case, after leading white space.
constexpr auto text_signatures = std::to_array<Signature>({
    {"version https://git-lfs", "a Git LFS pointer, not the mesh itself", "run `git lfs pull`"},
    {"/annex/objects/", "a git-annex pointer, not the mesh itself", "run `git annex get` on it"},
    {"404: not found", "a web server's error message, not a mesh",
     "check the address and download it again"},
    {"{\\rtf", "a rich text document", "save it as plain text"},
    {"finiteelementspace", "an MFEM grid function, not a mesh", "name the mesh that it belongs to"},
    {"iso-10303-21", "STEP geometry, not a mesh", mesh_it},
    {"dbrep_drawableshape", "OpenCASCADE geometry, not a mesh", mesh_it},
    {"cascade topology", "OpenCASCADE geometry, not a mesh", mesh_it},
    {"view \"", "a Gmsh post-processing view, not a mesh", name_it},
});

// In lower case, anywhere near the start.
constexpr auto text_marks = std::to_array<Signature>({
    {"<!doctype html", "a saved web page, not a mesh", download_it},
    {"<html", "a saved web page, not a mesh", download_it},
    {"foamfile", "an OpenFOAM file", "convert the case with foamToVTK"},
    {"<<<<<<< ", "a file with an unresolved merge conflict", "resolve it, or make the mesh again"},
});

// Statements of Gmsh's scripting language, in lower case and without white space.
constexpr auto script_marks = std::to_array<std::string_view>({
    "point(",      "line(",    "circle(",   "surface(",   "volume(",
    "box(",        "sphere(",  "cylinder(", "rectangle(", "disk(",
    "setfactory(", "extrude{", "merge\"",   "include\"",  "defineconstant[",
    "systemcall",  "printf(",  ";mesh.",    ";general.",  ";geometry.",
});

bool is_script(std::string text) {
  std::erase_if(text, io::is_space);
  if (text.find(';') == std::string::npos) return false;
  text.insert(text.begin(), ';');
  return std::ranges::any_of(
      script_marks, [&](std::string_view mark) { return text.find(mark) != std::string::npos; });
}

bool is_tar(std::string_view bytes) {
  constexpr std::size_t magic_offset = 257;
  return bytes.size() > magic_offset && bytes.substr(magic_offset).starts_with("ustar");
}

std::string described(const Signature& signature) {
  return fmt::format("this is {}; {}", signature.kind, signature.advice);
}

}  // namespace

std::string describe_unreadable(std::string_view bytes) {
  constexpr std::size_t searched = 16 << 10;
  for (const Signature& signature : binary_signatures) {
    if (bytes.starts_with(signature.start)) return described(signature);
  }
  if (is_tar(bytes)) return described({"", "a tar archive", "unpack it first"});

  const std::string_view rest(std::ranges::find_if_not(bytes, io::is_space), bytes.end());
  if (rest.empty()) return "the file is empty; did the program that wrote it finish?";
  const std::string_view head = rest.substr(0, searched);
  if (head.find_first_not_of('\0') == std::string_view::npos) {
    return "the file starts with nothing but zero bytes; its copy or download did not finish";
  }

  const std::string lower = lower_case(head);
  for (const Signature& signature : text_signatures) {
    if (lower.starts_with(signature.start)) return described(signature);
  }
  for (const Signature& signature : text_marks) {
    if (lower.find(signature.start) != std::string::npos) return described(signature);
  }
  if (is_script(lower)) {
    return "this is a Gmsh .geo script, not a mesh, and meshcheck runs no scripts; "
           "make the mesh with `gmsh -3 FILE.geo` and check the .msh file";
  }
  return fmt::format("not a mesh in a known format ({}): it starts with {}", readable_formats(),
                     io::excerpt(head.substr(0, head.find_first_of("\r\n"))));
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string extension_of(std::string_view path) {
  const std::size_t dot = path.find_last_of("./");
  return dot == std::string_view::npos || path[dot] == '/' ? "" : lower_case(path.substr(dot));
}

}  // namespace meshcheck
