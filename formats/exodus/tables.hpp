// The arrays of one Exodus file, found and measured, but not yet converted.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "formats/containers/netcdf.hpp"
#include "formats/exodus/element_types.hpp"
#include "formats/inventory.hpp"

namespace meshcheck::exodus {

using containers::StoredArray;

/// What the user calls a block or a set.
struct Label {
  std::int64_t id = 0;
  std::string name{};
};

struct ElementBlock {
  Label label{};
  ElementKind kind{};
  std::size_t first = 0;  ///< the position of its first element among those of all blocks
  StoredArray nodes{};    ///< [element][listed node], positions from 1

  [[nodiscard]] Shape shape() const { return kind.order.type.shape; }
};

struct SideSet {
  Label label{};
  StoredArray elements{};  ///< positions from 1
  StoredArray sides{};     ///< from 1
};

/// Any range of elements or nodes is a slice of these arrays.
struct Tables {
  io::Input input{};
  std::string description{};
  std::size_t nodes = 0;
  std::size_t elements = 0;
  std::size_t processors = 0;          ///< among which the mesh was divided, if the file says
  std::vector<StoredArray> axes{};     ///< the coordinates
  std::vector<ElementBlock> blocks{};  ///< those with elements
  std::vector<SideSet> side_sets{};    ///< those with sides
  /// The numbers that users see, unless they are just the positions.
  std::optional<StoredArray> element_ids{};
  std::optional<StoredArray> node_ids{};
  bool has_displacements = false;
  Inventory inventory{};
};

[[nodiscard]] Tables read_tables(const containers::NetcdfFile& file);

/// The variables that hold the coordinates: one for each axis, or one of [axis][node].
[[nodiscard]] std::vector<StoredArray> coordinate_variables(const containers::NetcdfFile& file);

}  // namespace meshcheck::exodus
