// Meshes in a caller's arrays, which are viewed and not copied. They must outlive the mesh.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "formats/containers/scalar.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::python {

/// [row][column] numbers. Each row is packed.
struct Table {
  const char* first = nullptr;
  containers::Scalar type{};
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::size_t stride = 0;  ///< bytes from one row to the next
};

/// Elements of one type.
struct CellTable {
  std::string name{};  ///< for errors
  Table nodes{};       ///< integers of 4 or 8 bytes
  std::string shape{};
  std::optional<int> order{};  ///< without it, the number of nodes tells
  std::string node_order{};    ///< "gmsh", "vtk" or "lexicographic"
  std::string basis{};
  std::optional<Table> groups{};  ///< one int32 for each element; 0 is none
};

/// Elements are numbered from 0, through the tables.
struct BlockArrays {
  Table points{};  ///< three doubles each
  double precision = 0;
  std::vector<CellTable> cells{};
  std::map<std::pair<int, int>, std::string> group_names{};
};

/// A vtkUnstructuredGrid. All its tables are packed.
struct GridArrays {
  Table points{};
  Table connectivity{};
  Table ends{};  ///< of each cell's run in the connectivity
  Table types{};
  std::map<std::string, Table> point_data{};
  std::map<std::string, Table> cell_data{};
};

/// Each throws FileError, with `name` as the file, unless the arrays are a mesh to check.
[[nodiscard]] MeshFile mesh_of(const std::string& name, const BlockArrays& arrays,
                               const ReadOptions& options);
[[nodiscard]] MeshFile mesh_of(const std::string& name, const GridArrays& arrays,
                               const ReadOptions& options);

}  // namespace meshcheck::python
