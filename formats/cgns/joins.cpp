#include "formats/cgns/joins.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "formats/cgns/periodic_map.hpp"
#include "formats/cgns/point_set.hpp"
#include "formats/inventory.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::cgns {
namespace {

using NodeList = std::vector<std::size_t>;

/// The nodes of a range in another zone, in the order of the nodes of `own` that they meet. A step
/// along axis a is one along the donor's axis |transform[a]|, counted from 1, with its sign.
std::optional<NodeList> donor_nodes(const Node& join, const Zone& zone, const PointSet& own,
                                    const Zone& other, const PointSet& donor) {
  const std::optional<IndexBox> box = own.box();
  if (!box || !donor.box() || zone.rank != other.rank) return std::nullopt;
  std::array<std::int64_t, 3> transform{1, 2, 3};
  if (const Node* stated = join.find("Transform")) {
    for (std::size_t a = 0; a < zone.rank; ++a) transform[a] = stated->array().integer(a);
  }
  const auto rank = static_cast<std::int64_t>(zone.rank);
  if (std::any_of(transform.begin(), transform.begin() + rank,
                  [&](std::int64_t axis) { return axis < -rank || axis > rank; })) {
    return std::nullopt;
  }
  NodeList nodes = own.nodes().value_or(NodeList{});
  for (std::size_t& node : nodes) {
    Index there{};
    for (std::size_t a = 0; a < zone.rank; ++a) there[a] = donor.start(a) - 1;
    for (std::size_t a = 0; a < zone.rank; node /= zone.extent[a++]) {
      const std::size_t steps = node % zone.extent[a] + 1 - own.start(a);  // it may wrap round
      if (transform[a] > 0) there[transform[a] - 1] += steps;
      if (transform[a] < 0) there[-transform[a] - 1] -= steps;
    }
    for (std::size_t a = 0; a < 3; ++a) {
      if (there[a] >= other.extent[a]) return std::nullopt;
    }
    node = other.node_at(there);
  }
  return nodes;
}

/// The nodes of each element of a set.
std::vector<NodeList> nodes_of_elements(const PointSet& set) {
  std::vector<NodeList> all;
  for (const auto& [section, first, count] :
       set.elements().value_or(std::vector<PointSet::Run>{})) {
    for (std::uint64_t id = first; id < first + count; ++id) {
      for (const Block& block : section->blocks) {
        std::size_t row = 0;  // the first whose id is not less
        for (std::size_t end = block.size(); row < end;) {
          const std::size_t middle = (row + end) / 2;
          block.id(middle) < ElementId{id} ? row = middle + 1 : end = middle;
        }
        if (row == block.size() || block.id(row) != ElementId{id}) continue;
        NodeList& nodes = all.emplace_back(block.nodes.nodes_per_element());
        for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = block.nodes(row, i);
      }
    }
  }
  return all;
}

Point mean_of(const Zone& zone, const NodeList& nodes) {
  Point sum{};
  for (const std::size_t node : nodes) sum += zone.coordinates.points[node];
  return 1.0 / static_cast<double>(nodes.size()) * sum;
}

struct PairedNodes {
  NodeList own{};
  NodeList donor{};
};

/// Of paired faces, each node goes with the one that is nearest to its image.
PairedNodes pair_by_faces(const Node& periodic, const Zone& zone, const PointSet& own,
                          const Zone& other, const PointSet& donor) {
  const std::vector<NodeList> here = nodes_of_elements(own), there = nodes_of_elements(donor);
  if (here.empty() || here.size() != there.size()) return {};
  std::vector<PointPair> middles;
  for (std::size_t i = 0; i < here.size(); ++i) {
    zone.node.spend(64 * here[i].size());
    middles.push_back({mean_of(zone, here[i]), mean_of(other, there[i])});
  }
  const AffineMap map = periodic_map(periodic, middles);
  std::map<std::size_t, std::size_t> partners;
  for (std::size_t i = 0; i < here.size(); ++i) {
    for (const std::size_t node : here[i]) {
      const Point image = mapped(map, zone.coordinates.points[node]);
      partners[node] = std::ranges::min(there[i], {}, [&](std::size_t candidate) {
        return length(other.coordinates.points[candidate] - image);
      });
    }
  }
  PairedNodes paired;
  for (const auto& [node, partner] : partners) {
    paired.own.push_back(node);
    paired.donor.push_back(partner);
  }
  return paired;
}

/// None, unless the join says which node or face meets which.
PairedNodes paired_nodes(const Node& join, const Node& periodic, const Zone& zone,
                         const Zone& other) {
  const auto own = PointSet::of(join, zone), donor = PointSet::of(join, other, "Donor");
  if (!own || !donor) return {};
  if (!own->counts_nodes()) {
    if (zone.structured || other.structured) return {};
    return pair_by_faces(periodic, zone, *own, other, *donor);
  }
  const auto here = own->nodes();
  const auto there = own->is_range() && donor->is_range()
                         ? donor_nodes(join, zone, *own, other, *donor)
                         : donor->nodes();
  if (!here || !there || here->size() != there->size()) return {};
  return {*here, *there};
}

class JoinReader {
 public:
  JoinReader(std::span<const Zone> zones, MeshFile& file) : zones_(zones), file_(&file) {
    for (std::size_t i = 0, first = 0; i < zones.size(); first += zones[i++].size()) {
      first_nodes_.push_back(first);
      by_path_[zones[i].base + "/" + zones[i].node.name()] = i;
    }
  }

  void read(std::size_t zone, const Node& join) {
    const bool general = join.label() == "GridConnectivity_t";
    if (!general && join.label() != "GridConnectivity1to1_t") return;
    declare(file_->inventory, "the joins between zones");
    const std::string type =
        general ? join.text_of("GridConnectivityType", "Overset") : "Abutting1to1";
    const Node* properties = join.find("GridConnectivityProperty");
    const Node* periodic = properties != nullptr ? properties->find("Periodic") : nullptr;
    if (periodic != nullptr) {
      if (type == "Abutting1to1" && add_pairs(zone, join, *periodic)) return;
      declare(file_->notes, "periodic joins that do not pair nodes or faces are not checked");
    } else if (type == "Overset") {
      declare(file_->notes, "the file declares overset zones; --allow overlap excuses them");
    } else {
      file_->mesh.pieced = true;
      file_->mesh.hanging_nodes |= type == "Abutting";
    }
  }

 private:
  bool add_pairs(std::size_t zone, const Node& join, const Node& periodic) {
    const std::string donor = join.text();  // "zone" or "base/zone"
    auto found = by_path_.find(zones_[zone].base + "/" + donor);
    if (found == by_path_.end()) found = by_path_.find(donor);
    if (found == by_path_.end()) return false;
    const std::size_t other = found->second;
    const PairedNodes paired = paired_nodes(join, periodic, zones_[zone], zones_[other]);
    if (paired.own.empty()) return false;

    Mesh& mesh = file_->mesh;
    join.spend(paired.own.size() * sizeof(PeriodicPair));
    std::vector<PointPair> points;
    for (std::size_t i = 0; i < paired.own.size(); ++i) {
      const std::size_t source = first_nodes_[zone] + paired.own[i];
      const std::size_t image = first_nodes_[other] + paired.donor[i];
      points.push_back({mesh.nodes[source], mesh.nodes[image]});
      mesh.periodic.push_back({image, source, mesh.periodic_maps.size()});
    }
    mesh.periodic_maps.push_back(periodic_map(periodic, points));
    return true;
  }

  std::span<const Zone> zones_;
  MeshFile* file_;
  NodeList first_nodes_;
  std::map<std::string, std::size_t> by_path_;
};

}  // namespace

void read_joins(std::span<const Zone> zones, MeshFile& file) {
  JoinReader reader(zones, file);
  for (std::size_t zone = 0; zone < zones.size(); ++zone) {
    for (const Node& joins : zones[zone].node.labelled("ZoneGridConnectivity_t")) {
      for (const Node& join : joins.children()) reader.read(zone, join);
    }
  }
}

}  // namespace meshcheck::cgns
