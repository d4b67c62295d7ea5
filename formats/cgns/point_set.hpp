// The part of a zone that a boundary condition or a join is about.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "formats/cgns/zone.hpp"

namespace meshcheck::cgns {

/// A PointRange or a PointList, and what its GridLocation says that it counts.
class PointSet {
 public:
  /// `suffix` is "Donor" for the other side of a join. Nothing, if `owner` has no such child.
  [[nodiscard]] static std::optional<PointSet> of(const Node& owner, const Zone& zone,
                                                  std::string_view suffix = "");

  /// Else it counts faces or cells.
  [[nodiscard]] bool counts_nodes() const { return location_ == "Vertex"; }
  [[nodiscard]] bool is_range() const { return is_range_; }
  /// Of a range: where it starts and ends along an axis, from 1 and in either order.
  [[nodiscard]] std::int64_t start(std::size_t axis) const { return values_[axis]; }
  [[nodiscard]] std::int64_t end(std::size_t axis) const { return values_[zone_->rank + axis]; }

  // Each of these gives nothing if the zone does not have all that is listed.

  /// Of a range in a structured zone: the nodes that it spans.
  [[nodiscard]] std::optional<IndexBox> box() const;
  /// Of a set of nodes: their positions in the zone, as listed, and a range with i fastest.
  [[nodiscard]] std::optional<std::vector<std::size_t>> nodes() const;
  /// Of another set in an unstructured zone: runs of ids, each within one section.
  struct Run {
    const Section* section;
    std::uint64_t first;
    std::size_t count;
  };
  [[nodiscard]] std::optional<std::vector<Run>> elements() const;

 private:
  PointSet(const Node& node, const Zone& zone, std::string location, bool is_range);

  const Zone* zone_;
  std::string location_;
  bool is_range_;
  Column<std::int64_t> values_;  // [index][axis]
};

}  // namespace meshcheck::cgns
