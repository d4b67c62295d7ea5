#include "formats/report/model/field.hpp"

#include <algorithm>
#include <numeric>

#include "formats/report/model/results.hpp"
#include "lib/mesh/evaluate.hpp"

namespace meshcheck::report {

std::string_view name(Containment containment) {
  constexpr std::array<std::string_view, 3> names{"inside", "undecided", "outside"};
  return names.at(static_cast<std::size_t>(containment));
}

ComponentRanges::ComponentRanges(std::size_t number, Buffer<FieldRange> by_element)
    : component(number), ranges(std::move(by_element)), whole(ranges[0]) {
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    const FieldRange& range = ranges[i];
    if (range.min.upper < whole.min.upper) min_element = i;
    if (range.max.lower > whole.max.lower) max_element = i;
    whole = {.min = {std::min(whole.min.lower, range.min.lower), ranges[min_element].min.upper},
             .max = {ranges[max_element].max.lower, std::max(whole.max.upper, range.max.upper)},
             .at_min = ranges[min_element].at_min,
             .at_max = ranges[max_element].at_max,
             .nodal = {std::min(whole.nodal.lower, range.nodal.lower),
                       std::max(whole.nodal.upper, range.nodal.upper)},
             .containment = std::max(whole.containment, range.containment)};
    ++counts[static_cast<std::size_t>(range.containment)];
  }
}

ElementFinder::ElementFinder(const MeshFile& file)
    : mesh_(&file.mesh), scopes_(file.id_scopes), indexer_(file.mesh.blocks) {
  for (const Region& region : mesh_->regions) groups_.push_back(group_label(*mesh_, region));
}

std::uint64_t ElementFinder::id(std::size_t index) const {
  const auto [block, row] = place(index);
  return static_cast<std::uint64_t>(mesh_->blocks[block].id(row));
}

std::string ElementFinder::label(std::size_t index) const {
  return report::label(ElementId{id(index)}, scopes_);
}

std::string_view ElementFinder::group(std::size_t index) const {
  const auto [block, row] = place(index);
  const Column<std::uint32_t>& regions = mesh_->blocks[block].regions;
  return regions.empty() ? std::string_view() : groups_[regions[row]];
}

Point ElementFinder::position(std::size_t index, const Point& reference) const {
  return meshcheck::position(*mesh_, place(index), reference);
}

FieldColumns ElementFinder::columns(const FieldRange& range, std::size_t min_element,
                                    std::size_t max_element) const {
  FieldColumns values{range.min.lower, range.min.upper, range.max.lower, range.max.upper};
  std::size_t next = 4;
  for (const Point& point : {range.at_min, position(min_element, range.at_min), range.at_max,
                             position(max_element, range.at_max)}) {
    for (const double coordinate : point) values[next++] = coordinate;
  }
  values[next] = range.nodal.lower;
  values[next + 1] = range.nodal.upper;
  return values;
}

std::vector<std::size_t> ElementFinder::in_order() const {
  std::vector<std::size_t> indices(indexer_.size());
  std::iota(indices.begin(), indices.end(), 0);
  const auto id_of = [this](std::size_t index) { return id(index); };
  if (!std::ranges::is_sorted(indices, {}, id_of)) std::ranges::sort(indices, {}, id_of);
  return indices;
}

const ComponentRanges* FieldResults::offender(std::size_t element) const {
  const auto found = std::ranges::find_if(components, [&](const ComponentRanges& component) {
    return component.ranges[element].containment != Containment::inside;
  });
  return found == components.end() ? nullptr : &*found;
}

std::vector<std::size_t> FieldResults::offending() const {
  std::vector<std::size_t> elements;
  for (std::size_t i = 0; i < components.front().ranges.size(); ++i) {
    if (offender(i) != nullptr) elements.push_back(i);
  }
  return elements;
}

}  // namespace meshcheck::report
