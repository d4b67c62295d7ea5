// The mesh model: nodes, and blocks of elements of one type.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "meshcheck/array.hpp"
#include "meshcheck/element.hpp"

namespace meshcheck {

/// An element's number in the user's own tools: the Gmsh tag, or the 0-based position in an MFEM
/// or VTK file.
enum class ElementId : std::uint64_t {};

/// Node indices, [element][canonical node]. It can present a file's own rows where they lie.
/// Whoever makes one has checked that every index is in range.
class Connectivity {
 public:
  /// How rows of unsigned native-endian integers lie in memory, at any alignment.
  struct Layout {
    std::size_t stride = 0;    ///< bytes from one row to the next
    std::size_t width = 4;     ///< bytes per integer: 4 or 8
    std::uint64_t base = 0;    ///< the integer that stands for node 0
    std::vector<int> columns;  ///< for each canonical node, its place in a row
  };

  Connectivity() = default;
  Connectivity(const void* first, std::size_t rows, Layout layout, Owner owner = {});
  /// Packed rows of `nodes` indices, already in canonical order.
  Connectivity(const Column<std::uint32_t>& indices, std::size_t nodes);

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] bool empty() const { return rows_.empty(); }
  [[nodiscard]] std::size_t nodes_per_element() const { return layout_.columns.size(); }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const std::byte* address(std::size_t row) const { return rows_.address(row); }

  [[nodiscard]] std::size_t operator()(std::size_t row, std::size_t node) const {
    const std::byte* at = address(row) + layout_.columns[node] * layout_.width;
    return (layout_.width == 4 ? load<std::uint32_t>(at) : load<std::uint64_t>(at)) - layout_.base;
  }
  [[nodiscard]] Connectivity slice(std::size_t first, std::size_t rows) const;
  /// The same rows, with node `nodes[i]` of each as its node i.
  [[nodiscard]] Connectivity select(std::span<const int> nodes) const;

 private:
  template <class T>
  static std::uint64_t load(const std::byte* at) {
    T value;
    std::memcpy(&value, at, sizeof value);
    return value;
  }

  Column<std::byte> rows_;  // the first byte of each row
  Layout layout_;
};

/// Elements of one type.
struct Block {
  ElementType type{};
  Connectivity nodes{};
  Column<ElementId> ids{};  ///< empty: counted up from first_id
  ElementId first_id{};
  Column<std::uint32_t> regions{};  ///< indices into Mesh::regions; empty: in no region
  /// Basis::bspline only: [element][axis][2 p] knots. The element spans the middle two of each.
  Column<double> knots{};
  /// Where elements share no nodes but the file says how they join: [element][corner] vertex
  /// numbers, which are not node indices.
  Connectivity vertices{};

  [[nodiscard]] std::size_t size() const { return nodes.size(); }
  [[nodiscard]] ElementId id(std::size_t row) const {
    return ids.empty() ? ElementId{static_cast<std::uint64_t>(first_id) + row} : ids[row];
  }
  [[nodiscard]] Block slice(std::size_t first, std::size_t rows) const;
};

/// What a set of elements belongs to.
struct Region {
  int entity = 0;             ///< the Gmsh entity, or 0
  std::vector<int> groups{};  ///< Gmsh physical groups, or the MFEM attribute or VTK material
};

/// A node that repeats another across a periodic boundary.
struct PeriodicPair {
  std::size_t node = 0;
  std::size_t source = 0;
  std::optional<std::size_t> map{};  ///< in Mesh::periodic_maps, if the file states one
};

/// x -> A x + b, as the three rows of (A b).
using AffineMap = std::array<double, 12>;

struct Mesh {
  Column<Point> nodes{};          ///< as read; z is 0 where the file has none
  Column<double> weights{};       ///< one per node, positive: makes control points rational
  std::vector<Block> blocks{};    ///< the elements of the highest dimension, which are checked
  std::vector<Block> boundary{};  ///< those of lower dimensions, which are only counted
  std::vector<Region> regions{};
  std::map<std::pair<int, int>, std::string> group_names{};  ///< by (dimension, group)
  std::vector<PeriodicPair> periodic{};
  std::vector<AffineMap> periodic_maps{};  ///< each takes a source to its node
  /// The relative error with which coordinates were stored: 2^-24 for floats, 0 for doubles.
  double precision = 0;
  bool pieced = false;         ///< joined from pieces, which meet without sharing nodes
  bool hanging_nodes = false;  ///< the file declares that faces meet parts of larger ones
  /// Its 2D elements have no wrong side, even in a plane. Beside solids, they need not be faces.
  bool shells = false;

  /// Files a block under `blocks` or `boundary` by its dimension. An empty one is dropped.
  void add(Block block);
  /// The dimension of the elements in `blocks`; 0 without any.
  [[nodiscard]] int dimension() const;
};

[[nodiscard]] std::size_t element_count(std::span<const Block> blocks);

/// Where an element is stored.
struct ElementPlace {
  std::size_t block = 0;
  std::size_t row = 0;
};

/// An element's index counts through Mesh::blocks in order. Results are stored by index.
class ElementIndexer {
 public:
  explicit ElementIndexer(std::span<const Block> blocks);

  [[nodiscard]] std::size_t size() const { return starts_.back(); }
  [[nodiscard]] std::size_t index(ElementPlace at) const { return starts_[at.block] + at.row; }
  [[nodiscard]] ElementPlace place(std::size_t index) const;

 private:
  std::vector<std::size_t> starts_;
};

/// A finite element function on a mesh.
struct Field {
  /// The function on the mesh block at the same position. Its type has that block's shape.
  struct Part {
    ElementType type{};
    Connectivity nodes{};
  };

  std::string name{};
  std::size_t components = 1;
  Column<double> values{};  ///< [node][component]
  std::vector<Part> parts{};
};

}  // namespace meshcheck
