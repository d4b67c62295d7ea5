#include "formats/cgns/point_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace meshcheck::cgns {
namespace {

/// The axis that a range of faces is normal to. Where the location does not name it, it is one on
/// which the range is flat: beyond the last cell, or else at the start of the longest such axis.
std::optional<std::size_t> normal_axis(std::string_view location, const IndexBox& box,
                                       const Zone& zone) {
  if (location == "CellCenter") return std::nullopt;
  std::optional<std::size_t> normal;
  for (std::size_t axis = 0; axis < zone.rank; ++axis) {
    if (location.ends_with("FaceCenter") && location[0] == "IJK"[axis]) return axis;
  }
  for (std::size_t axis = 0; axis < zone.rank; ++axis) {
    if (box.low[axis] != box.high[axis] || zone.extent[axis] == 1) continue;
    if (box.low[axis] + 1 == zone.extent[axis]) return axis;
    if (box.low[axis] == 0 && (!normal || zone.extent[axis] > zone.extent[*normal])) normal = axis;
  }
  return normal;
}

}  // namespace

std::optional<PointSet> PointSet::of(const Node& owner, const Zone& zone, std::string_view suffix) {
  // Version 2 named ranges and lists of elements so, whatever the location.
  for (const std::string_view name : {"PointRange", "PointList", "ElementRange", "ElementList"}) {
    const Node* node = owner.find(fmt::format("{}{}", name, suffix));
    if (node == nullptr || node->entry().type == "MT") continue;
    std::string location = owner.text_of("GridLocation", "Vertex");
    if (name.starts_with("Element") && location == "Vertex") location = "FaceCenter";
    return PointSet(*node, zone, std::move(location), name.ends_with("Range"));
  }
  return std::nullopt;
}

PointSet::PointSet(const Node& node, const Zone& zone, std::string location, bool is_range)
    : zone_(&zone),
      location_(std::move(location)),
      is_range_(is_range),
      values_(node.array().reshaped({is_range ? 2 : StoredArray::any, zone.rank}).integers()) {}

std::optional<IndexBox> PointSet::box() const {
  IndexBox box;
  for (std::size_t axis = 0; axis < zone_->rank; ++axis) {
    const auto [low, high] = std::minmax({start(axis), end(axis)});
    if (low < 1 || std::cmp_greater(high, zone_->extent[axis])) return std::nullopt;
    box.low[axis] = low - 1;
    box.high[axis] = high - 1;
  }
  if (counts_nodes()) return box;

  // Faces are counted by nodes along their normal, and by cells along the other axes.
  const std::optional<std::size_t> normal = normal_axis(location_, box, *zone_);
  for (std::size_t axis = 0; axis < zone_->rank; ++axis) {
    if (axis != normal) box.high[axis] = std::min(box.high[axis] + 1, zone_->extent[axis] - 1);
  }
  return box;
}

std::optional<std::vector<std::size_t>> PointSet::nodes() const {
  std::vector<std::size_t> all;
  if (!is_range_) {
    for (std::size_t first = 0; first < values_.size(); first += zone_->rank) {
      Index at{};
      for (std::size_t axis = 0; axis < zone_->rank; ++axis) {
        at[axis] = static_cast<std::size_t>(values_[first + axis]) - 1;
        if (at[axis] >= zone_->extent[axis]) return std::nullopt;
      }
      all.push_back(zone_->node_at(at));
    }
    return all;
  }
  const std::optional<IndexBox> range = box();
  if (!range) return std::nullopt;
  const auto& [low, high] = *range;
  for (std::size_t k = low[2]; k <= high[2]; ++k) {
    for (std::size_t j = low[1]; j <= high[1]; ++j) {
      for (std::size_t i = low[0]; i <= high[0]; ++i) all.push_back(zone_->node_at({i, j, k}));
    }
  }
  zone_->node.spend(all.size() * sizeof(std::size_t));
  return all;
}

std::optional<std::vector<PointSet::Run>> PointSet::elements() const {
  std::vector<Run> runs;
  for (std::size_t i = 0; i < (is_range_ ? 1 : values_.size()); ++i) {
    const std::int64_t last = values_[is_range_ ? 1 : i];
    for (std::int64_t id = values_[i]; id <= last;) {
      const Section* section = zone_->section_of(id);
      if (section == nullptr) return std::nullopt;
      const std::size_t count = std::min<std::uint64_t>(section->end() - 1, last) - id + 1;
      zone_->node.spend(count);
      runs.push_back({section, static_cast<std::uint64_t>(id), count});
      id += static_cast<std::int64_t>(count);
    }
  }
  return runs;
}

}  // namespace meshcheck::cgns
