#include "formats/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <stdexcept>

#include "formats/abaqus/abaqus.hpp"
#include "formats/cgns/cgns.hpp"
#include "formats/exodus/exodus.hpp"
#include "formats/gmsh/gmsh.hpp"
#include "formats/hohqmesh/hohqmesh.hpp"
#include "formats/hopr/hopr.hpp"
#include "formats/med/med.hpp"
#include "formats/medit/medit.hpp"
#include "formats/mfem/mfem.hpp"
#include "formats/nastran/nastran.hpp"
#include "formats/nek/nek.hpp"
#include "formats/nektar/nektar.hpp"
#include "formats/pyfr/pyfr.hpp"
#include "formats/su2/su2.hpp"
#include "formats/unread_formats.hpp"
#include "formats/unv/unv.hpp"
#include "formats/vtk/read/range.hpp"
#include "formats/vtk/vtk.hpp"
#include "formats/vtkhdf/vtkhdf.hpp"
#include "formats/xdmf/xdmf.hpp"

namespace meshcheck {
namespace {

/// "a, b or c"
std::string alternatives(const std::vector<std::string_view>& words) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 < words.size() ? ", " : " or ";
    text += words[i];
  }
  return text;
}

std::vector<FormatEntry> formats_that_are_read() {
  return {
      {.name = "Gmsh",
       .extensions = {".msh", ".msh1", ".msh2", ".msh4"},
       .recognises = msh::recognises,
       .format = Format::gmsh,
       .read = msh::read,
       .write = {.extensions = {".msh"},
                 .mesh = [](io::Output& out, const MeshFile& file, const Tags& tags,
                            io::Output*) { return msh::write(out, file, tags); }},
       .fields = {.names = msh::field_names, .read = msh::read_field, .write = msh::write_field},
       .ranges = {msh::read_range, msh::is_binary},
       .conventions = {.closed_means_solid = true}},

      {.name = "MFEM",
       .extensions = {".mesh"},
       .recognises = mfem::recognises,
       .format = Format::mfem,
       .read = mfem::read,
       .write = {.extensions = {".mesh"}, .mesh = mfem::write, .steps = mfem::write_steps},
       .fields = {.extension = ".gf",
                  .names = mfem::field_names,
                  .read = mfem::read_field,
                  .write = mfem::write_field},
       .pieces = {.numbered = mfem::piece_paths, .read_numbered = mfem::read_pieces}},

      {.name = "VTK",
       .extensions = {".vtk", ".vtu", ".vtp", ".vts", ".pvtu", ".pvtp", ".pvts"},
       .recognises = vtk::recognises,
       .format = Format::vtk,
       .read = vtk::read,
       .write = {.extensions = {".vtu", ".vtk", ".vtp", ".vts"},
                 .mesh = [](io::Output& out, const MeshFile& file, const Tags& tags,
                            io::Output*) { return vtk::write(out, file, tags); },
                 .steps = vtk::write_steps},
       .fields = {.names = vtk::field_names, .read = vtk::read_field, .write = vtk::write_field},
       .pieces = {.listed = vtk::piece_paths, .has_siblings = vtk::is_listed_piece},
       .ranges = {vtk::read_range, vtk::is_raw_grid}},

      {"UNV", {".unv"}, unv::recognises, Format::unv, unv::read},
      {"Medit", {".meshb"}, medit::recognises, Format::medit, medit::read},

      exodus::entry(),
      cgns::entry(),
      hopr::entry(),
      pyfr::entry(),
      vtkhdf::entry(),
      xdmf::entry(),
      med::entry(),
      nek::re2_entry(),
      nek::field_entry(),
      hohqmesh::entry(),
      abaqus::entry(),
      su2::entry(),
      nektar::entry(),

      // Last, since it searches far for its first card.
      {.name = "Nastran",
       .extensions = {".bdf", ".nas"},
       .recognises = nastran::recognises,
       .format = Format::nastran,
       .read = nastran::read,
       .pieces = {.listed = nastran::included_paths}},
  };
}

}  // namespace

std::span<const FormatEntry> catalogue() {
  static const std::vector<FormatEntry> entries = [] {
    std::vector<FormatEntry> all = formats_that_are_read();
    std::ranges::move(unread_formats(), std::back_inserter(all));
    return all;
  }();
  return entries;
}

const FormatEntry& entry_of(Format format) {
  for (const FormatEntry& entry : catalogue()) {
    if (entry.format == format) return entry;
  }
  throw std::invalid_argument("the catalogue has no such format");
}

std::string readable_formats() {
  std::vector<std::string_view> names;
  for (const FormatEntry& entry : catalogue()) {
    if (entry.format) names.push_back(entry.name);
  }
  return alternatives(names);
}

std::string writable_extensions() {
  FormatEntry::Extensions all;
  for (const FormatEntry& entry : catalogue()) {
    if (entry.write.mesh == nullptr) continue;
    all.insert(all.end(), entry.write.extensions.begin(), entry.write.extensions.end());
  }
  return alternatives(all);
}

}  // namespace meshcheck
