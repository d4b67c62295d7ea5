// Mesh files in and out.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// A file could not be read or written. what() is "file: place: cause".
class FileError : public std::runtime_error {
 public:
  /// `place` is like "line 12" or "byte 3400", or empty for the file as a whole.
  FileError(std::string_view file, std::string_view place, std::string_view cause);
};

enum class Format : std::uint8_t {
  gmsh,
  mfem,
  vtk,
  unv,
  nastran,
  medit,
  exodus,
  cgns,
  hopr,
  pyfr,
  vtkhdf,
  xdmf,
  med,
  nek_re2,
  nek_field,
  abaqus,
  hohqmesh,
  su2,
  nektar
};

/// Which way round VTK's linear and quadratic wedges list their nodes.
enum class WedgeOrder : std::uint8_t {
  majority,    ///< as most of the file's wedges do
  parametric,  ///< as in Gmsh, MFEM, and VTK from 9.7
  mirrored     ///< as in VTK before 9.7
};

struct ReadOptions {
  bool through_gmsh = false;  ///< read MSH with the Gmsh SDK instead of the built-in reader
  WedgeOrder wedges = WedgeOrder::majority;
  std::size_t step = 0;  ///< which of MeshFile::steps to read
  int nek_order = 7;     ///< the solver's polynomial order, which a Nek .re2 file does not state
};

/// What a reader keeps beyond the mesh, to find the file's fields or write the same kind again.
struct Origin {
  virtual ~Origin() = default;
};

/// A name for several groups at once, like an MFEM attribute set.
struct GroupSet {
  int dimension = 0;
  std::string name{};
  std::vector<int> groups{};
};

/// A part of a file that numbers its elements afresh, like an Abaqus instance or a CGNS zone.
/// Its element n has the id `offset` + n, and reports call it "name.n".
struct IdScope {
  std::string name{};
  std::uint64_t offset = 0;
};

struct MeshFile {
  Mesh mesh{};
  std::string name{};  ///< as the user gave it
  Format format = Format::gmsh;
  std::string description{};          ///< like "Gmsh MSH 4.1, binary"
  std::vector<std::string> notes{};   ///< choices that the reader made and the user should know
  std::vector<std::string> inputs{};  ///< the path of every file read, pieces included
  std::shared_ptr<const Origin> origin{};
  std::vector<double> steps{};  ///< the time of each step, if the file has more than one
  std::size_t step = 0;         ///< the one that `mesh` belongs to
  /// What the file held beyond `mesh`, in words, like "field 'u'". Writing reports what it loses.
  std::vector<std::string> inventory{};
  bool is_piece = false;           ///< one part of a larger mesh, so its outer faces may be cuts
  bool describes_volumes = false;  ///< its model has volumes, whether or not they have elements
  std::vector<GroupSet> group_sets{};  ///< but for those that Mesh::group_names shows
  std::vector<IdScope> id_scopes{};  ///< by ascending offset; none if the file's numbers are unique
  std::vector<Block> blocks_as_read{};  ///< shows a writer whether more than nodes has changed
};

/// Reads a mesh, telling its format by content. "-" is standard input. Throws FileError.
[[nodiscard]] MeshFile read_mesh(const std::string& path, const ReadOptions& options = {});

/// Writes file.mesh in the format that the path's extension names. Nodes may have moved and
/// elements been renumbered since it was read. The file appears whole or not at all.
/// Returns what the user should know about the conversion, losses included. Throws FileError.
std::vector<std::string> write_mesh(const std::string& path, const MeshFile& file);

}  // namespace meshcheck
