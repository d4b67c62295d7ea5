#include "formats/cgns/sections.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <map>

#include "formats/cgns/element_types.hpp"
#include "lib/mesh/fill.hpp"

namespace meshcheck::cgns {
namespace {

/// Low enough that the ids of all zones can be added up.
constexpr std::int64_t highest_element_id = std::int64_t{1} << 40;

class SectionReader {
 public:
  SectionReader(const Node& node, std::size_t nodes, double version)
      : node_(&node), nodes_(nodes), version_(version) {}

  Section read() {
    const StoredArray range = node_->child("ElementRange").array().reshaped({2});
    const std::int64_t first = range.integer(0), last = range.integer(1);
    if (first >= 0 && (last == first - 1 || last == 0)) return {};
    if (first < 1 || last < first || last > highest_element_id) {
      range.fail(fmt::format("elements cannot be numbered from {} to {}", first, last));
    }
    section_ = {node_->name(), node_->text_of("FamilyName", ""), static_cast<std::uint64_t>(first),
                static_cast<std::size_t>(last - first + 1)};

    const std::int64_t code = node_->array().integer(0);
    const Kind* kind = current_code(code, version_) == mixed_code ? nullptr : &kind_of(code);
    list_ = node_->child("ElementConnectivity").array().reshaped({StoredArray::any});
    if (kind == nullptr) {
      read_mixed();
    } else {
      expect_values(section_.count * kind->columns.size());
      add_all(*kind, list_.reshaped({section_.count, kind->columns.size()}));
    }
    return std::move(section_);
  }

 private:
  [[nodiscard]] const Kind& kind_of(std::int64_t code) const {
    const Kind* kind = find_kind(current_code(code, version_));
    if (kind == nullptr) node_->fail(unsupported_kind(current_code(code, version_)));
    return *kind;
  }

  void expect_values(std::size_t count) const {
    if (list_.size() == count) return;
    list_.fail(fmt::format("it has {} values, but its {} elements take {}", list_.size(),
                           section_.count, count));
  }

  void add_all(const Kind& kind, const StoredArray& rows) {
    section_.blocks.push_back({.type = kind.type,
                               .nodes = rows.connectivity(kind.columns, 1, nodes_),
                               .first_id = ElementId{section_.first}});
  }

  void read_mixed() {
    // A writer that works in parts may have reserved more than it filled.
    if (const Node* offsets = node_->find("ElementStartOffset")) {
      const StoredArray starts = offsets->array();
      if (starts.size() == section_.count + 1) {
        const auto used = static_cast<std::size_t>(starts.integer(section_.count));
        if (used > 0 && used < list_.size()) list_ = list_.slice(0, used);
      }
    }
    const Kind& first = kind_of(list_.integer(0));
    const std::size_t width = first.columns.size() + 1;
    if (list_.size() == section_.count * width) {
      const StoredArray rows = list_.reshaped({section_.count, width});
      if (is_constant(rows.columns(0).integers()))
        return add_all(first, rows.columns(1, width - 1));
    }
    sort_by_type();
  }

  static bool is_constant(const Column<std::int64_t>& values) {
    std::atomic<bool> same = true;
    parallel_for(values.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
      while (begin < end && values[begin] == values[0]) ++begin;
      if (begin < end) same = false;
    });
    return same;
  }

  struct OfOneType {
    const Kind* kind = nullptr;
    std::vector<std::size_t> starts{};  // of each element's nodes in the list
    std::vector<ElementId> ids{};
  };

  /// Only an element's code tells where the next one starts, so the codes are walked in turn.
  void sort_by_type() {
    const Column<std::int64_t> values = list_.integers();
    std::map<std::int64_t, OfOneType> by_code;
    auto same = by_code.end();
    std::size_t at = 0;
    for (std::uint64_t id = section_.first; id < section_.end(); ++id) {
      if (at >= values.size()) list_.fail(fmt::format("it ends before element {}", id));
      if (same == by_code.end() || same->first != values[at]) {
        same = by_code.try_emplace(values[at]).first;
        if (same->second.kind == nullptr) same->second.kind = &kind_of(values[at]);
      }
      same->second.starts.push_back(at + 1);
      same->second.ids.push_back(ElementId{id});
      at += 1 + same->second.kind->columns.size();
    }
    expect_values(at);
    for (auto& [code, some] : by_code) {
      Connectivity nodes = gathered(values, some);
      section_.blocks.push_back({some.kind->type, std::move(nodes), std::move(some.ids)});
    }
  }

  [[nodiscard]] Connectivity gathered(const Column<std::int64_t>& values,
                                      const OfOneType& some) const {
    const std::vector<int>& columns = some.kind->columns;
    return make_connectivity(some.ids.size(), columns.size(), [&](std::size_t row, std::size_t i) {
      const std::int64_t node = values[some.starts[row] + columns[i]];
      if (node < 1 || static_cast<std::size_t>(node) > nodes_) {
        list_.fail(fmt::format("element {} lists node {}, but the zone has {} nodes",
                               static_cast<std::uint64_t>(some.ids[row]), node, nodes_));
      }
      return static_cast<std::size_t>(node - 1);
    });
  }

  const Node* node_;
  std::size_t nodes_;
  double version_;
  Section section_;
  StoredArray list_;
};

}  // namespace

std::vector<Section> read_sections(const Node& zone, std::size_t nodes, double version) {
  std::map<std::uint64_t, Section> by_id;
  for (const Node& node : zone.labelled("Elements_t")) {
    Section section = SectionReader(node, nodes, version).read();
    if (section.count == 0) continue;
    // Of those that start before its end, the last reaches farthest.
    if (auto other = by_id.lower_bound(section.end());
        other != by_id.begin() && (--other)->second.end() > section.first) {
      node.fail(fmt::format("element {} is in the section {} too",
                            std::max(section.first, other->first),
                            io::excerpt(other->second.name)));
    }
    const std::uint64_t first = section.first;
    by_id.emplace(first, std::move(section));
  }
  std::vector<Section> sections;
  sections.reserve(by_id.size());
  for (auto& [first, section] : by_id) sections.push_back(std::move(section));
  return sections;
}

}  // namespace meshcheck::cgns
