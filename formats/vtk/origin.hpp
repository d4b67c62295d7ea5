// What the reader keeps of a VTK file, for its fields and for writing it again.
#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "formats/vtk/dataset.hpp"
#include "formats/vtk/vtk.hpp"

namespace meshcheck::vtk {

/// The words of a legacy file, outside its arrays, that a copy may have to change.
struct LegacyOutline {
  double version = 0;
  bool text = false;
  std::string_view kind{};                       ///< like POLYDATA
  std::string_view dimensions{};                 ///< that section
  std::vector<std::string_view> point_counts{};  ///< after each POINT_DATA
  std::optional<std::string_view> cell_data_end{};
};

/// One time step. Nodes and ids count on through the pieces.
struct Source : Origin {
  io::Input input;
  ReadOptions options;
  bool parallel = false;  ///< the pieces lie in other files, or in HDF5, so there is none to copy
  std::shared_ptr<const LegacyOutline> legacy;  ///< null for XML
  Inventory extras;                             ///< what no piece shows, such as lookup tables
  std::vector<double> times;                    ///< of all steps, if the file has any
  std::vector<Piece> pieces;
  bool mirrored_wedges = false;
  Census census;
  Mesh mesh;                   ///< as read
  std::vector<Block> skipped;  ///< ghost and hidden cells, which are in no block of the mesh
};

[[nodiscard]] inline const Source& source_of(const MeshFile& file) {
  return dynamic_cast<const Source&>(*file.origin);
}

}  // namespace meshcheck::vtk
