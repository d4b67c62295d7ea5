#include "lib/motion/tied_nodes.hpp"

#include <algorithm>
#include <optional>

#include "lib/support/disjoint_sets.hpp"

namespace meshcheck::opt {
namespace {

/// Faces fit if their nodes agree to this share of the smaller element's size.
constexpr double fit_tolerance = 1e-4;

/// A node of a face, named in a way that all elements around it agree on: by the vertices of
/// which it is a blend, each with its share.
struct NamedNode {
  std::array<std::pair<Vertex, long>, 4> name{};
  std::size_t slot = 0;
  std::size_t element = 0;  // in the patch
};

/// Orthonormal axes that turn with a face, spanned by two of its chords.
Columns frame(const Point& first, const Point& second) {
  const Point along = unit(first);
  const Point normal = unit(cross(first, second));
  return {along, cross(normal, along), normal};
}

/// The rotation that takes the chords `from` to the chords `to`, if there is one.
std::optional<Columns> fit_rotation(int dimension, std::span<const Point> from,
                                    std::span<const Point> to, double tolerance) {
  const auto fits = [&](const Columns& rotation) {
    return std::ranges::equal(from, to, [&](const Point& a, const Point& b) {
      return length(rotation * a - b) <= tolerance;
    });
  };
  if (fits(identity_matrix)) return identity_matrix;

  const auto i = std::ranges::max_element(from, {}, length) - from.begin();
  const auto spread = [&](const Point& chord) { return length(cross(from[i], chord)); };
  const auto j = std::ranges::max_element(from, {}, spread) - from.begin();
  const auto axes = [&](std::span<const Point> chords) {
    return frame(chords[i], dimension == 2 ? cross(identity_matrix[2], chords[i]) : chords[j]);
  };
  const Columns rotation = axes(to) * transposed(axes(from));
  return fits(rotation) ? std::optional(rotation) : std::nullopt;
}

class TieFinder {
 public:
  TieFinder(const Adjacency& adjacency, const Patch& patch)
      : adjacency_(adjacency), patch_(patch), same_(patch.rest().size()) {}

  TiedNodes find() && {
    join_shared_nodes();
    for (std::size_t e = 0; e < patch_.elements().size(); ++e) {
      hold_rim(e);
      for (std::size_t side = 0; side < element(e).working->face_nodes.size(); ++side) {
        tie_face(e, static_cast<int>(side));
      }
    }
    join_loose_ends();
    ties_.joints.resize(patch_.rest().size());
    for (std::size_t slot = 0; slot < ties_.joints.size(); ++slot) {
      const std::size_t least = same_.find(slot);
      ties_.joints[slot] = least == slot ? ties_.joint_count++ : ties_.joints[least];
    }
    return std::move(ties_);
  }

 private:
  [[nodiscard]] const Patch::Element& element(std::size_t e) const { return patch_.elements()[e]; }

  /// Sorted by name. Periodic partners have one name only if `wrapped`: where one element spans a
  /// period, they can be corners of one face.
  [[nodiscard]] std::vector<NamedNode> named_nodes(std::size_t e, int side, bool wrapped) const {
    const WorkingType& working = *element(e).working;
    const std::span<const Vertex> vertices = adjacency_.vertices(element(e).index);
    const std::vector<int>& own = faces(working.type.shape)[side].corners;
    std::vector<NamedNode> nodes;
    for (const int n : working.face_nodes[side]) {
      NamedNode node{.slot = element(e).first + n, .element = e};
      for (std::size_t c = 0; c < own.size(); ++c) {
        const long share =
            std::lround(0x1p20 * working.corner_shares[n * vertices.size() + own[c]]);
        const Vertex vertex = wrapped ? adjacency_.orbit(vertices[own[c]]) : vertices[own[c]];
        if (share != 0) node.name.at(c) = {vertex, share};
      }
      std::ranges::sort(node.name);
      nodes.push_back(node);
    }
    std::ranges::stable_sort(nodes, {}, &NamedNode::name);
    return nodes;
  }

  void join_shared_nodes() {
    const std::vector<std::uint32_t>& nodes = patch_.slot_nodes();
    std::vector<std::size_t> first(patch_.file_nodes().size(), nodes.size());
    for (std::size_t slot = 0; slot < nodes.size(); ++slot) {
      first[nodes[slot]] = std::min(first[nodes[slot]], slot);
      same_.unite(first[nodes[slot]], slot);
    }
  }

  void hold_face(std::size_t e, int side) {
    for (const int n : element(e).working->face_nodes[side]) {
      ties_.held.push_back(element(e).first + n);
    }
  }

  /// Holds each node that is a blend of vertices which elements outside the patch have too.
  void hold_rim(std::size_t e) {
    const std::span<const Vertex> vertices = adjacency_.vertices(element(e).index);
    const auto is_outside = [&](std::size_t other) { return !patch_.find(other); };
    std::vector<bool> pinned;

    for (const Vertex vertex : vertices) {
      pinned.push_back(adjacency_.is_locked(vertex) ||
                       std::ranges::any_of(adjacency_.elements_at(vertex), is_outside));
    }
    const WorkingType& working = *element(e).working;
    for (const std::vector<int>& nodes : working.face_nodes) {
      for (const int n : nodes) {
        bool held = true;
        for (std::size_t c = 0; c < vertices.size() && held; ++c) {
          held = pinned[c] || working.corner_shares[n * vertices.size() + c] == 0;
        }
        if (held) ties_.held.push_back(element(e).first + n);
      }
    }
  }

  void tie_face(std::size_t e, int side) {
    const Face face{element(e).index, side};
    if (adjacency_.is_locked(face)) hold_face(e, side);
    std::optional<Face> other = adjacency_.across(face);
    const bool wrapped = !other;
    if (wrapped) {
      other = adjacency_.twin(face);
      const std::vector<NamedNode> nodes = named_nodes(e, side, wrapped);
      loose_.insert(loose_.end(), nodes.begin(), nodes.end());
    }
    if (other && *other < face) {
      if (const auto partner = patch_.find(other->element))
        join(e, side, *partner, other->side, wrapped);
    }
    for (const Hanging& link : adjacency_.hanging(face)) {
      const auto relative = patch_.find((link.child == face ? link.parent : link.child).element);

      if (!relative || order(element(*relative).working->type) != order(element(e).working->type)) {
        hold_face(e, side);
      } else if (link.child == face) {
        hang(e, *relative, link);
      }
    }
  }

  /// Joins two faces with the same vertices, node by node.
  void join(std::size_t a, int side_a, std::size_t b, int side_b, bool wrapped) {
    const std::vector<NamedNode> from = named_nodes(a, side_a, wrapped);
    const std::vector<NamedNode> to = named_nodes(b, side_b, wrapped);
    const auto chords = [&](std::span<const NamedNode> nodes) {
      std::vector<Point> found;
      for (const NamedNode& node : nodes) {
        found.push_back(patch_.rest()[node.slot] - patch_.rest()[nodes.front().slot]);
      }
      return found;
    };
    std::optional<Columns> rotation;
    if (std::ranges::equal(from, to, {}, &NamedNode::name, &NamedNode::name)) {
      rotation = fit_rotation(element(a).working->dimension, chords(from), chords(to),
                              fit_tolerance * std::min(element(a).size, element(b).size));
    }
    if (!rotation) {
      hold_face(a, side_a);
      hold_face(b, side_b);
      return;
    }
    for (std::size_t i = 0; i < from.size(); ++i) {
      if (*rotation == identity_matrix) {
        same_.unite(from[i].slot, to[i].slot);
      } else {
        ties_.turns.push_back({from[i].slot, to[i].slot, *rotation});
      }
    }
  }

  /// Makes each node of the child face follow the parent face at its own place there.
  void hang(std::size_t child, std::size_t parent, const Hanging& link) {
    const WorkingType& fine = *element(child).working;
    const WorkingType& coarse = *element(parent).working;
    const std::vector<int>& own = adjacency_.side(link.child).corners;
    for (const int n : fine.face_nodes[link.child.side]) {
      Point at{};
      for (std::size_t c = 0; c < own.size(); ++c) {
        at += fine.corner_shares[n * fine.corner_nodes.size() + own[c]] * link.corners[c];
      }
      at = from_side(coarse.type.shape, adjacency_.side(link.parent), at);
      const std::vector<double> weights = tabulate(coarse.type, std::span(&at, 1)).values;
      TiedNodes::Dependent node{element(child).first + n, {}};
      for (const int m : coarse.face_nodes[link.parent.side]) {
        if (std::abs(weights[m]) > 1e-11)
          node.parents.emplace_back(element(parent).first + m, weights[m]);
      }
      if (node.parents.size() == 1) {
        same_.unite(node.slot, node.parents.front().first);
      } else {
        ties_.dependents.push_back(std::move(node));
      }
    }
  }

  [[nodiscard]] Point position_of(const NamedNode& node) const {
    const std::size_t origin =
        patch_.file_nodes()[patch_.slot_nodes()[element(node.element).first]];
    return adjacency_.mesh().nodes[origin] + patch_.rest()[node.slot];
  }

  /// Elements can meet at an edge or a corner with no chain of whole faces between them. Beside a
  /// rotation, equal names mean equal displacements only at equal places.
  void join_loose_ends() {
    std::ranges::stable_sort(loose_, {}, &NamedNode::name);
    for (auto a = loose_.begin(); a != loose_.end(); ++a) {
      for (auto b = a + 1; b != loose_.end() && b->name == a->name; ++b) {
        const double apart = length(position_of(*a) - position_of(*b));
        const bool translated = ties_.turns.empty() && adjacency_.mesh().periodic.empty();
        if (translated || apart <= fit_tolerance * element(a->element).size) {
          same_.unite(a->slot, b->slot);
        }
      }
    }
  }

  const Adjacency& adjacency_;
  const Patch& patch_;
  DisjointSets same_;
  std::vector<NamedNode> loose_;  // the nodes of faces that no other has the vertices of
  TiedNodes ties_;
};

}  // namespace

TiedNodes find_tied_nodes(const Adjacency& adjacency, const Patch& patch) {
  return TieFinder(adjacency, patch).find();
}

}  // namespace meshcheck::opt
