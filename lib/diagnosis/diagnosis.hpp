// Why elements fail, as far as there is evidence. No verdict depends on this.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "lib/topology/corner_places.hpp"
#include "meshcheck/certify.hpp"

namespace meshcheck {

/// What an element is, if it is built so that det J is zero somewhere.
enum class Collapse : std::uint8_t {
  none,
  triangle,  ///< this and the next three: that shape, stored as one with more corners
  tetrahedron,
  pyramid,
  prism,
  coincident_corners,  ///< in no such pattern
  quarter_point,       ///< a mid-edge node lies a quarter of the way along, as at a crack tip
  cohesive,            ///< two opposite faces coincide
  flat                 ///< its corners differ, but it has no area or volume
};

/// Like "prism stored as a hexahedron"; empty for Collapse::none.
[[nodiscard]] std::string describe(Collapse collapse, Shape stored);

/// What was found about one failing element.
struct Finding {
  Collapse collapse = Collapse::none;
  /// The verdict on the linear element with the same corners; none if the element is linear.
  std::optional<Verdict> straight{};
  bool tangled = false;    ///< see Report::tangled
  bool bent = false;       ///< a regular surface, whose normal turns far from its mean
  bool undecided = false;  ///< see Report::undecided
};

struct Tally {
  std::array<std::size_t, 4> counts{};  ///< by Verdict
  std::size_t failing = 0;

  [[nodiscard]] std::size_t elements() const {
    return counts[0] + counts[1] + counts[2] + counts[3];
  }
  [[nodiscard]] std::size_t count(Verdict verdict) const {
    return counts[static_cast<std::size_t>(verdict)];
  }
  Tally& operator+=(const Tally& other);
  friend bool operator==(const Tally&, const Tally&) = default;
};

/// Why an element that is not collapsed fails.
enum class Cause : std::uint8_t {
  reversal,
  curving,      ///< the linear element on its corners is valid
  linear_mesh,  ///< that element is not valid either
  low_ratio,    ///< it is valid, and fails by its ratio or its shape
  tangle,
  bending
};

/// Plain counts. Those of a mesh's pieces add up to those of the whole.
struct Evidence {
  std::map<int, Tally> groups{};    ///< an element counts in each of its groups
  std::map<int, Tally> entities{};  ///< entity 0 is left out
  std::map<ElementType, Tally> types{};
  /// Failing elements by what they are, and by the shape they are stored as.
  std::map<std::pair<Collapse, Shape>, Tally> collapsed{};
  std::map<Cause, std::size_t> causes{};  ///< the other failing elements
  /// Failing elements that are proved valid when read in the named node order.
  std::map<std::pair<std::string, ElementType>, std::size_t> reordered{};
  /// Failing elements by the boundary that they lie along. These names come from the file.
  std::map<std::string, std::size_t> walls{};
  /// Failing elements with det J <= 0 where two of their faces meet that are curved boundary
  /// elements. No motion that keeps the nodes of those faces can mend them.
  std::size_t wedged = 0;

  [[nodiscard]] std::size_t count(Cause cause) const {
    return causes.contains(cause) ? causes.at(cause) : 0;
  }
  Evidence& operator+=(const Evidence& other);
  friend bool operator==(const Evidence&, const Evidence&) = default;
};

/// Another way to read an element's nodes: its node i would be what is now node `nodes[i]`.
struct NodeOrder {
  std::string name;
  std::vector<int> nodes;
};

/// The orders worth trying for a type. Several may have one name.
using NodeOrders = std::function<std::vector<NodeOrder>(const ElementType&)>;

struct Diagnosis {
  Evidence evidence{};
  std::vector<Finding> findings{};   ///< one for each of Report::failing
  std::vector<std::string> walls{};  ///< likewise: its names in Evidence::walls, joined by ';'
};

/// The same on any number of threads. If nothing fails, it only counts.
[[nodiscard]] Diagnosis diagnose(const Mesh& mesh, const Report& report,
                                 const NodeOrders& orders = {}, const FacePool& pool = add_up);

/// What a piece adds to a mesh of that dimension if it has only boundary elements. It asks the pool
/// what certify() and diagnose() ask for the other pieces.
[[nodiscard]] Evidence evidence_of_boundary(const Mesh& piece, int dimension, const FacePool& pool);

/// The entities whose elements are all reversed and fail for it, ascending.
[[nodiscard]] std::vector<int> reversed_entities(const Evidence& evidence);

struct LikelyOrder {
  std::string name;
  ElementType type;
  std::size_t valid;    ///< failing elements of the type that are valid in that order
  std::size_t failing;  ///< all failing elements of the type
};

/// For each type, the order that mends the most failing elements, if that is over half of them.
/// A tangled linear element often has a valid order by chance, so for a linear type it must be over
/// half of all its elements.
[[nodiscard]] std::vector<LikelyOrder> likely_orders(const Evidence& evidence);

}  // namespace meshcheck
