// An MSH file as the reader found it, kept to find its fields and to write it again.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "formats/gmsh/element_types.hpp"
#include "formats/gmsh/node_tags.hpp"
#include "formats/gmsh/variant.hpp"
#include "formats/io/input.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::msh {

/// (dimension, tag)
using EntityKey = std::pair<int, int>;

struct Entity {
  /// Where the entity is the share of another that lies in some partitions.
  struct Share {
    EntityKey parent{};
    std::vector<int> partitions{};
  };

  std::array<double, 6> box{};
  std::vector<int> groups{};  ///< negative where the group takes the entity reversed
  std::vector<int> bounds{};  ///< the entities of the next lower dimension around it
  std::optional<Share> share{};
};

struct PeriodicLink {
  EntityKey entity{};
  int source = 0;
  std::vector<double> transform{};                    ///< 4 x 4, or empty
  std::vector<std::array<std::uint64_t, 2>> nodes{};  ///< tags: a node, then its source
};

/// From "$Name" to "$EndName". Its views are of Source::input.
struct Section {
  Variant variant{};
  std::string_view name{};  ///< without the '$'
  std::string_view body{};
  std::string_view whole{};  ///< with both marks and their line ends
  bool of_mesh = false;      ///< it is no view, comment or unknown section
  bool repeated = false;     ///< an earlier section of the mesh has the same bytes
};

/// Nodes that one thread reads.
struct NodeRun {
  EntityKey entity{};
  std::size_t rows = 0;
  std::size_t tags_at = 0;
  std::size_t points_at = 0;  ///< in 4.1; before, a node's coordinates follow its tag
  Row trailing{};             ///< what follows each node's coordinates
};

/// Elements of one type and region that one thread reads.
struct ElementRun {
  const Kind* kind = nullptr;
  std::size_t offset = 0;
  std::size_t rows = 0;
  std::uint32_t region = 0;
  std::uint32_t skipped = 0;  ///< numbers between an element's tag and its nodes
  std::uint32_t gap = 0;      ///< numbers between one row and the next
  EntityKey entity{};         ///< of its block, in version 4

  [[nodiscard]] Row row() const { return {1 + kind->nodes(), std::size_t{skipped} + gap}; }
};

/// Gives each distinct region of a dimension one index.
class RegionTable {
 public:
  std::uint32_t index(int dimension, const Region& region);
  [[nodiscard]] const std::vector<Region>& regions() const { return regions_; }

 private:
  std::vector<Region> regions_;
  std::map<std::tuple<int, int, std::vector<int>>, std::uint32_t> indices_;
};

struct Partitioning {
  std::size_t count = 0;                ///< as version 4 states it; for version 2, at least this
  std::set<int> present{};              ///< the partitions that have elements in this file
  std::map<int, int> ghost_entities{};  ///< the partition of each
  std::size_t ghosts = 0;               ///< elements that belong to another file
};

/// Before version 4, an element is listed once more for each further group: the tag of such a
/// listing, and that of the first. Ascending.
using Relistings = std::vector<std::array<std::uint64_t, 2>>;

struct Source : Origin {
  // What the first pass finds.
  io::Input input{};
  std::string version{};          ///< as in "4.1"
  std::size_t format_offset = 0;  ///< of the section that told the version
  Variant variant{};              ///< of the mesh
  std::vector<Section> sections{};
  std::map<std::pair<int, int>, std::string_view> group_names{};  ///< byte for byte
  bool names_volumes = false;
  std::map<EntityKey, Entity> entities{};
  Partitioning partitioning{};
  std::vector<PeriodicLink> periodic{};
  RegionTable regions{};
  std::vector<NodeRun> nodes{};
  std::map<ElementType, std::vector<ElementRun>> elements{};
  std::vector<ElementRun> passed_over{};  ///< ghosts, and what partitioning adds along its cuts

  // What the second pass finds.
  NodeTags tags{};
  bool level = false;  ///< the mesh is 2D, and all its nodes have the same z
  Relistings relistings{};
  Mesh mesh{};

  [[nodiscard]] bool partitioned() const { return partitioning.count > 0; }
  /// Whether nodes have coordinates on their curves and surfaces.
  [[nodiscard]] bool parametric() const;
  /// The entity itself, or the one that it is a share of.
  [[nodiscard]] EntityKey model_entity(const EntityKey& key) const;
  /// Every run of elements, passed over or not, in the order of the file.
  [[nodiscard]] std::vector<ElementRun> listed_runs() const;
  /// Where a view of the input starts.
  [[nodiscard]] std::size_t offset(std::string_view text) const {
    return text.data() - input.bytes().data();
  }
};

/// Null if the mesh came from elsewhere.
[[nodiscard]] inline const Source* source_of(const MeshFile& file) {
  return dynamic_cast<const Source*>(file.origin.get());
}

// The ledger's items that only MSH holds.
inline constexpr const char* entities_item = "geometric entities";
[[nodiscard]] std::string section_item(const Section& section);

}  // namespace meshcheck::msh
