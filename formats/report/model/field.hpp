// What `bounds` found out about a field, and what `limit` did to it.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/report/model/labels.hpp"
#include "meshcheck/field.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::report {

[[nodiscard]] std::string_view name(Containment containment);

/// One component's range on every element, and on the whole mesh.
struct ComponentRanges {
  std::size_t component = 0;
  Buffer<FieldRange> ranges{};  ///< by element index
  FieldRange whole{};           ///< its points lie in the next two elements
  std::size_t min_element = 0;
  std::size_t max_element = 0;
  std::array<std::size_t, 3> counts{};  ///< by Containment

  ComponentRanges(std::size_t number, Buffer<FieldRange> by_element);
};

/// Those of det J's reports, and then the point of the maximum and the nodal range.
inline constexpr auto field_column_names = std::to_array<std::string_view>(
    {"min_lower", "min_upper", "max_lower", "max_upper", "u", "v", "w", "x", "y", "z", "max_u",
     "max_v", "max_w", "max_x", "max_y", "max_z", "nodal_min", "nodal_max"});
using FieldColumns = std::array<double, field_column_names.size()>;

/// Names and places a mesh's elements by their indices.
class ElementFinder {
 public:
  explicit ElementFinder(const MeshFile& file);

  [[nodiscard]] ElementPlace place(std::size_t index) const { return indexer_.place(index); }
  [[nodiscard]] std::uint64_t id(std::size_t index) const;
  [[nodiscard]] std::string label(std::size_t index) const;
  [[nodiscard]] std::string_view group(std::size_t index) const;
  [[nodiscard]] Point position(std::size_t index, const Point& reference) const;
  /// Of a range whose extremes lie in these elements.
  [[nodiscard]] FieldColumns columns(const FieldRange& range, std::size_t min_element,
                                     std::size_t max_element) const;
  /// Every index, by ascending id.
  [[nodiscard]] std::vector<std::size_t> in_order() const;

 private:
  const Mesh* mesh_;
  IdScopes scopes_;
  ElementIndexer indexer_;
  std::vector<std::string> groups_;  // by region
};

/// What `limit --clamp` did to one component.
struct Clamping {
  std::size_t component = 0;
  std::size_t elements = 0;
  double integral = 0;  ///< over the mesh, before
  double change = 0;
};

struct FieldResults {
  MeshFile file;
  Field field;
  std::optional<Interval> limits{};
  std::vector<ComponentRanges> components{};
  std::optional<std::vector<std::string>> lost{};  ///< if the field was written: what that lacks
  std::vector<Clamping> clamped{};                 ///< for each component, if that was allowed
  std::string
      options{};  ///< those that advice must repeat to mean the same field, each after a blank

  /// The first component that is not proved inside the limits on an element; null if all are.
  [[nodiscard]] const ComponentRanges* offender(std::size_t element) const;
  /// The elements that have one, ascending.
  [[nodiscard]] std::vector<std::size_t> offending() const;
};

struct Limiting {
  Interval limits{};
  std::vector<ComponentRanges> before{};
  bool was_continuous = false;
  std::size_t squeezed = 0;  ///< elements, in any component
  std::string output{};
};

}  // namespace meshcheck::report
