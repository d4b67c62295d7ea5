#include "lib/topology/marked_faces.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <optional>
#include <stdexcept>
#include <vector>

#include "lib/support/vectors.hpp"
#include "lib/topology/face_traces.hpp"

namespace meshcheck {
namespace {

ElementType type_on_side(const ElementType& type, const Side& side) {
  const auto degree_towards = [&](int corner) {
    const std::span<const LatticePoint> at = corners(type.shape);
    const auto& from = at[side.corners[0]];
    return type.degree[std::ranges::mismatch(from, at[corner]).in1 - from.begin()];
  };
  if (side.shape == Shape::segment) {
    return element_type(side.shape, degree_towards(side.corners[1]), type.basis);
  }
  ElementType face{side.shape,
                   {degree_towards(side.corners[1]), degree_towards(side.corners.back()), 0},
                   type.basis};
  const std::size_t nodes = nodes_along(type, side).size();
  const std::size_t complete = node_lattice(face).size();
  if (nodes != complete) face.space = nodes < complete ? Space::serendipity : Space::bubble;
  return face;
}

/// The corners of a face.
struct Rim {
  Face face{};
  Turn turn = 0;  // from the order in faces()
  unsigned count = 0;
  std::array<std::size_t, 4> nodes{};
  std::array<Point, 4> offsets{};  // from the centre
  Point centre{};

  /// For a rim that has not been turned.
  [[nodiscard]] Rim turned(Turn by) const {
    Rim other = *this;
    other.turn = by;
    for (unsigned i = 0; i < count; ++i) {
      other.nodes[i] = nodes[turned_corner(by, i, count)];
      other.offsets[i] = offsets[turned_corner(by, i, count)];
    }
    return other;
  }
};

/// How far two rims are from being translates, corner by corner.
double shift_misfit(const Rim& a, const Rim& b) {
  double sum = 0;
  for (unsigned i = 0; i < a.count; ++i) {
    const Point gap = a.offsets[i] - b.offsets[i];
    sum += dot(gap, gap);
  }
  return std::sqrt(sum);
}

/// How far they are from being congruent.
double shape_misfit(const Rim& a, const Rim& b) {
  double most = 0;
  for (unsigned i = 0; i < a.count; ++i) {
    for (unsigned j = 0; j < i; ++j) {
      most = std::max(most, std::abs(length(a.offsets[i] - a.offsets[j]) -
                                     length(b.offsets[i] - b.offsets[j])));
    }
  }
  return most;
}

enum class Paired : bool { corners, all_nodes };

class PeriodicLinker {
 public:
  PeriodicLinker(Mesh& mesh, std::size_t most_maps)
      : mesh_(&mesh),
        indexer_(mesh.blocks),
        first_map_(mesh.periodic_maps.size()),
        most_maps_(most_maps) {
    for (const Block& block : mesh.blocks) {
      corners_.push_back(block.nodes.select(corner_nodes(block.type)));
    }
  }

  void link(const PeriodicFaces& pair, Paired paired) {
    Rim image = rim(pair.first);
    Rim source = rim(pair.second);
    if (pair.meeting && image.count == source.count) {
      image = image.turned(turn_from(pair.first, (*pair.meeting)[0]));
      source = source.turned(turn_from(pair.second, (*pair.meeting)[1]) + 1);
    }
    // Every pair is to point the same way.
    const Point apart = image.centre - source.centre;
    const auto counts = [&](double x) { return std::abs(x) >= 1e-3 * length(apart); };
    if (const auto* x = std::ranges::find_if(apart, counts); x != apart.end() && *x < 0) {
      std::swap(image, source);
    }
    if (image.count != source.count) return link_unlike(image, source);
    const Rim listed = source;
    for (Turn turn = 1; turn < 2 * listed.count && !pair.meeting; ++turn) {
      const Rim turned = listed.turned(turn);
      if (shift_misfit(image, turned) < shift_misfit(image, source)) source = turned;
    }

    const double size = length(image.offsets[0]) + length(image.offsets[1]);
    const double slack = std::max(
        1e-5 * size, 8 * mesh_->precision * (length(image.centre) + length(source.centre) + size));
    const bool is_turned =
        shift_misfit(image, source) > slack && shape_misfit(image, source) <= slack;
    std::optional<std::size_t> map;
    if (!is_turned) map = translation(image.centre - source.centre, 0.3 * size);
    const auto add = [&](std::size_t node, std::size_t from) {
      if (node != from) mesh_->periodic.push_back({node, from, map});
    };
    const Trace& own = trace(image);
    const Trace& other = trace(source);
    if (paired == Paired::corners || own.kind != other.kind || own.kind == Trace::unmatchable) {
      for (unsigned i = 0; i < image.count; ++i) add(image.nodes[i], source.nodes[i]);
      return;
    }
    for (std::size_t i = 0; i < own.nodes.size(); ++i) {
      add(node_of(image.face, own.nodes[i]), node_of(source.face, other.nodes[i]));
    }
  }

  /// Neighbouring faces have made the same pairs.
  void drop_repeats() {
    const auto key = [](const PeriodicPair& pair) {
      return std::array{pair.node, pair.source, pair.map.value_or(~std::size_t{0})};
    };
    std::vector<PeriodicPair>& all = mesh_->periodic;
    std::ranges::sort(all, {}, key);
    const auto same = [&](const PeriodicPair& a, const PeriodicPair& b) {
      return key(a) == key(b);
    };
    all.erase(std::unique(all.begin(), all.end(), same), all.end());
  }

 private:
  [[nodiscard]] const ElementType& type_of(Face face) const {
    return mesh_->blocks[indexer_.place(face.element).block].type;
  }

  /// A triangle and a quadrilateral: no translation fits these pairs, so they show as mismatched.
  void link_unlike(const Rim& image, const Rim& source) {
    const std::size_t map = translation(image.centre - source.centre, length(image.offsets[0]));
    for (unsigned i = 0; i < 4; ++i) {
      const std::size_t node = image.nodes[i % image.count];
      const std::size_t from = source.nodes[i % source.count];
      if (node != from) mesh_->periodic.push_back({node, from, map});
    }
  }

  [[nodiscard]] const Trace& trace(const Rim& of) const {
    return face_traces(type_of(of.face))[of.face.side][of.turn];
  }

  [[nodiscard]] std::size_t node_of(Face face, int own) const {
    const auto [block, row] = indexer_.place(face.element);
    return mesh_->blocks[block].nodes(row, own);
  }

  [[nodiscard]] Turn turn_from(Face face, int corner) const {
    const std::vector<int>& around = faces(type_of(face).shape)[face.side].corners;
    return static_cast<Turn>(2 * (std::ranges::find(around, corner) - around.begin()));
  }

  [[nodiscard]] Rim rim(Face face) const {
    const auto [block, row] = indexer_.place(face.element);
    Rim found{face};
    const std::vector<int>& listed = faces(mesh_->blocks[block].type.shape)[face.side].corners;
    for (const int corner : listed) {
      found.nodes[found.count++] = corners_[block](row, corner);
      found.centre += 1.0 / listed.size() * mesh_->nodes[corners_[block](row, corner)];
    }
    for (unsigned i = 0; i < found.count; ++i) {
      found.offsets[i] = mesh_->nodes[found.nodes[i]] - found.centre;
    }
    return found;
  }

  std::size_t translation(const Point& by, double within) {
    std::vector<AffineMap>& maps = mesh_->periodic_maps;
    std::size_t nearest = first_map_;
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t i = first_map_; i < maps.size(); ++i) {
      const double distance = length(Point{maps[i][3], maps[i][7], maps[i][11]} - by);
      if (distance < least) std::tie(nearest, least) = std::pair(i, distance);
    }
    const std::size_t made = maps.size() - first_map_;
    if (made > 0 && (least <= within || made >= most_maps_)) return nearest;
    maps.push_back({1, 0, 0, by[0], 0, 1, 0, by[1], 0, 0, 1, by[2]});
    return maps.size() - 1;
  }

  Mesh* mesh_;
  ElementIndexer indexer_;
  std::vector<Connectivity> corners_;
  std::size_t first_map_;
  std::size_t most_maps_;
};

}  // namespace

int side_with(Shape shape, std::string_view corners) {
  const auto is_listed = [&](int corner) {
    return corners.find(static_cast<char>('0' + corner)) != std::string_view::npos;
  };
  const std::span<const Side> sides = faces(shape);
  const auto found = std::ranges::find_if(
      sides, [&](const Side& side) { return std::ranges::all_of(side.corners, is_listed); });
  if (found == sides.end()) throw std::logic_error("no face has these corners");
  return static_cast<int>(found - sides.begin());
}

void add_boundary_faces(Mesh& mesh, std::span<const MarkedFace> marked) {
  struct Rows {
    std::vector<std::uint32_t> nodes, regions, vertices;
    std::vector<ElementId> ids;
  };
  struct SideRows {
    std::vector<int> nodes;
    Rows* rows;
  };
  std::map<ElementType, Rows> by_type;
  std::vector<std::vector<SideRows>> sides;  // [block][side]
  for (const Block& block : mesh.blocks) {
    sides.emplace_back();
    for (const Side& side : faces(block.type.shape)) {
      sides.back().push_back(
          {nodes_along(block.type, side), &by_type[type_on_side(block.type, side)]});
    }
  }
  const ElementIndexer indexer(mesh.blocks);
  for (const auto& [face, id, region] : marked) {
    const auto [block, row] = indexer.place(face.element);
    const auto& [nodes, rows] = sides[block][face.side];
    for (const int node : nodes) {
      rows->nodes.push_back(static_cast<std::uint32_t>(mesh.blocks[block].nodes(row, node)));
    }
    if (const Block& own = mesh.blocks[block]; !own.vertices.empty()) {
      for (const int corner : faces(own.type.shape)[face.side].corners) {
        rows->vertices.push_back(static_cast<std::uint32_t>(own.vertices(row, corner)));
      }
    }
    rows->ids.push_back(id);
    rows->regions.push_back(region);
  }
  for (auto& [type, rows] : by_type) {
    mesh.add({.type = type,
              .nodes = {std::move(rows.nodes), node_lattice(type).size()},
              .ids = std::move(rows.ids),
              .regions = std::move(rows.regions),
              .vertices = rows.vertices.empty() ? Connectivity()
                                                : Connectivity(std::move(rows.vertices),
                                                               corners(type.shape).size())});
  }
}

void link_periodic_faces(Mesh& mesh, std::span<const std::array<Face, 2>> pairs,
                         std::size_t most_maps) {
  PeriodicLinker linker(mesh, most_maps);
  for (const auto& [first, second] : pairs) linker.link({first, second}, Paired::corners);
  linker.drop_repeats();
}

void link_periodic_nodes(Mesh& mesh, std::span<const PeriodicFaces> pairs, std::size_t most_maps) {
  PeriodicLinker linker(mesh, most_maps);
  for (const PeriodicFaces& pair : pairs) linker.link(pair, Paired::all_nodes);
  linker.drop_repeats();
}

}  // namespace meshcheck
