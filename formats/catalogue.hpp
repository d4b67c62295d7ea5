// Every mesh format that meshcheck knows, whether it reads it or not. Reading, writing, the search
// of a directory, the help and the message for a format that is not read all follow from here.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/containers/hdf5.hpp"
#include "formats/inventory.hpp"
#include "formats/io/input.hpp"
#include "formats/io/output.hpp"
#include "formats/ranges.hpp"
#include "formats/tags.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck {

/// One row of the catalogue. What a format cannot do is left out.
struct FormatEntry {
  using Extensions = std::vector<std::string_view>;  ///< in lower case, with the dot
  using Names = std::vector<std::string>;

  struct Writing {
    Extensions extensions{};
    Written (*mesh)(io::Output&, const MeshFile&, const Tags&, io::Output* companion) = nullptr;
    /// Several time steps of a file that was read in this format.
    Written (*steps)(io::Output&, std::span<const Step>) = nullptr;
    /// In place of `mesh`: the file that was read in this format, with its nodes where they now
    /// are and nothing else changed. It loses nothing, and returns notes.
    Names (*moved)(io::Output&, const MeshFile&) = nullptr;
  };

  /// A format that is stored in HDF5, always or sometimes, is told by what its root holds.
  struct InHdf5 {
    bool (*recognises)(const containers::Hdf5File&) = nullptr;
    MeshFile (*read)(const containers::Hdf5File&, const ReadOptions&) = nullptr;
  };

  struct Fields {
    std::string_view extension{};  ///< if they have files of their own
    Names (*names)(const MeshFile&) = nullptr;
    Field (*read)(const MeshFile&, const std::string& name) = nullptr;
    Written (*write)(io::Output&, const MeshFile&, const Field&) = nullptr;
  };

  /// A mesh may be spread over several files, in either of two ways.
  struct Pieces {
    /// The paths that a file names, as its pieces or includes.
    Names (*listed)(const io::Input&) = nullptr;
    /// The files prefix.000000, prefix.000001 and so on, and their mesh.
    Names (*numbered)(const std::string& prefix) = nullptr;
    MeshFile (*read_numbered)(const std::string& prefix) = nullptr;
    /// Whether another file lists this one among several pieces.
    bool (*has_siblings)(const MeshFile&) = nullptr;
  };

  /// A large file may be read in ranges of its elements, one for each rank.
  struct Ranges {
    /// Nothing, if the file proves to be one that must be read whole.
    std::optional<MeshShare> (*read)(const io::Input&, const RangeRequest&) = nullptr;
    /// Whether to try a file that starts so. Without this, all are tried.
    bool (*suit)(const io::Input& start) = nullptr;
  };

  /// How the format's users mean a mesh. FitOptions explains each.
  struct Conventions {
    bool closed_means_solid = false;
    bool periodic_by_faces = false;
  };

  std::string_view name;
  Extensions extensions;  ///< those that mark a file as this format, even a damaged one
  bool (*recognises)(std::string_view bytes) = nullptr;

  std::optional<Format> format{};  ///< given if it is read
  MeshFile (*read)(const io::Input&, const ReadOptions&) = nullptr;
  InHdf5 hdf5{};
  std::string_view advice{};  ///< if it is not read: how to convert it
  Writing write{};
  Fields fields{};
  Pieces pieces{};
  Ranges ranges{};
  Conventions conventions{};
};

/// In the order in which they are tried on a file's content.
[[nodiscard]] std::span<const FormatEntry> catalogue();
[[nodiscard]] const FormatEntry& entry_of(Format format);

/// For help and messages: "Gmsh, MFEM or VTK", and ".msh, .mesh, .vtu or .vtk".
[[nodiscard]] std::string readable_formats();
[[nodiscard]] std::string writable_extensions();

}  // namespace meshcheck
